package org.mendcast.bridge.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class EngineLoopTest {
    private static final long MILLI = 1_000_000;

    @Test
    void failingTimerIsCountedAndStopsNoOther() {
        AtomicLong clock = new AtomicLong();
        List<Long> ticks = new ArrayList<>();
        try (EngineLoop loop = new EngineLoop(clock::get)) {
            loop.every(Duration.ofNanos(10), now -> {
                throw new IllegalStateException("a failure that this test causes");
            });
            loop.every(Duration.ofNanos(10), ticks::add);
            for (int step = 0; step < 5; step++) {
                clock.addAndGet(5);
                loop.fireDueTimers();
            }

            assertThat(ticks).containsExactly(10L, 20L);
            assertThat(loop.faults()).isEqualTo(2);
        }
    }

    @Test
    void timerWhoseIntervalChangesStaysOnTheGrid() {
        AtomicLong millis = new AtomicLong(30);
        List<Long> ticks = new ArrayList<>();
        try (EngineLoop loop = new EngineLoop(() -> millis.get() * MILLI)) {
            loop.every(
                    now -> now < 320 * MILLI ? Duration.ofMillis(100) : EngineLoop.GRID, now -> ticks.add(now / MILLI));
            while (millis.addAndGet(10) <= 1000) {
                loop.fireDueTimers();
            }

            assertThat(ticks).containsExactly(100L, 200L, 300L, 500L, 750L, 1000L);
        }
    }
}
