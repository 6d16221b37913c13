package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RoundTripsTest {
    private final RoundTrips roundTrips = new RoundTrips();

    private void answerAfter(int... millis) {
        for (int sample : millis) {
            roundTrips.add(Spans.nanos(sample));
        }
    }

    private int timeoutMillis() {
        return Spans.millis(roundTrips.usualNanos() + roundTrips.marginNanos());
    }

    @Test
    void oneAnswerHeldUpStretchesNoTimeout() {
        answerAfter(45, 400, 44, 47, 46, 45, 48);
        assertThat(timeoutMillis()).isBetween(48, 65);
    }

    @Test
    void aJitteryPathIsGivenTimeForItsSlowAnswers() {
        answerAfter(45, 110, 60, 95, 50, 120, 80);
        assertThat(timeoutMillis()).isGreaterThan(120);
    }

    @Test
    void aPathThatSlowsDownIsFollowedFromItsSecondSlowAnswer() {
        answerAfter(45, 45, 45, 45, 45, 45, 45, 200, 200);
        assertThat(timeoutMillis()).isGreaterThan(200);
    }

    @Test
    void theMarginShrinksWithTheTimeLeft() {
        answerAfter(45, 110, 60, 95, 50, 120, 80);
        assertThat(roundTrips.marginNanos(Spans.nanos(2_000))).isEqualTo(roundTrips.marginNanos());
        assertThat(roundTrips.marginNanos(Spans.nanos(200))).isLessThan(Spans.nanos(30));
    }
}
