package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class AllowanceTest {
    private static final long LATER_NANOS = HOURS.toNanos(1);

    private final Allowance allowance = new Allowance(new SplittableRandom(1), 0);

    @Test
    void aMemberThatHasJustStartedCallsFreely() {
        for (int call = 0; call < 50; call++) {
            allowance.onCall(false, SECONDS.toNanos(call));
        }

        assertThat(allowance.hasSpare(SECONDS.toNanos(55))).isTrue();
        assertThat(allowance.hasSpare(MINUTES.toNanos(6))).isTrue();
    }

    @Test
    void aCallIsOwedUntilItIsPaidForAndIdleTimeSavesNothingUp() {
        allowance.onCall(true, LATER_NANOS);

        assertThat(allowance.hasSpare(LATER_NANOS + SECONDS.toNanos(200))).isFalse();
        assertThat(allowance.hasSpare(LATER_NANOS + SECONDS.toNanos(220))).isTrue();
    }

    @Test
    void debtIsBounded() {
        for (int call = 0; call < 1000; call++) {
            allowance.onCall(false, LATER_NANOS);
        }

        assertThat(allowance.hasSpare(LATER_NANOS + MINUTES.toNanos(30))).isTrue();
    }
}
