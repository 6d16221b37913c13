package org.mendcast.bridge.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.mendcast.bridge.live.NoLinks;
import org.mendcast.engine.output.ProgramStream;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;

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
    void theHouseholdKeepsToTheSameGrid() {
        Household household = new Household(RepairSettings.DEFAULT, new NoLinks(), Lender.NONE, 1);
        household.open(new ProgramStream(chunk -> {}, 0));
        List<Long> wakeUps = new ArrayList<>();
        for (long now = 1_030 * MILLI; now < 5_000 * MILLI; now = household.nextTimerNanos(now)) {
            household.onTimer(now);
            wakeUps.add(now);
        }

        long gridNanos = EngineLoop.GRID.toNanos();
        for (long due = wakeUps.get(0) / gridNanos * gridNanos + gridNanos; due < 5_000 * MILLI; due += gridNanos) {
            assertThat(wakeUps).contains(due);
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

    @Test
    void timerThreadOutlivesAnErrorAndTellsOfIt() throws InterruptedException {
        List<Error> errors = new ArrayList<>();
        CountDownLatch ticks = new CountDownLatch(3);
        try (EngineLoop loop = EngineLoop.start()) {
            loop.onError(errors::add);
            loop.every(Duration.ofMillis(1), now -> {
                ticks.countDown();
                throw new StackOverflowError("a failure that this test causes");
            });

            assertThat(ticks.await(1, TimeUnit.MINUTES)).isTrue();
            assertThat(loop.call(now -> errors.size()).intValue()).isGreaterThanOrEqualTo(3);
        }
    }

    @Test
    void noticesThatTimersHaveStopped() {
        AtomicLong millis = new AtomicLong(60_000);
        try (EngineLoop loop = new EngineLoop(() -> millis.get() * MILLI)) {
            loop.fireDueTimers();
            millis.addAndGet(9_000);
            assertThat(loop.isKeepingTime()).isTrue();
            millis.addAndGet(2_000);
            assertThat(loop.isKeepingTime()).isFalse();
        }
    }

    @Test
    void measuresHowLongTheLockIsHeld() {
        AtomicLong millis = new AtomicLong();
        try (EngineLoop loop = new EngineLoop(() -> millis.get() * MILLI)) {
            loop.run(now -> {
                millis.addAndGet(100);
                loop.run(nested -> millis.addAndGet(50));
            });
            millis.addAndGet(5_000);
            loop.run(now -> millis.addAndGet(3));

            assertThat(loop.heldInAll()).hasMillis(153);
            assertThat(loop.longestRecentHold()).hasMillis(150);
            assertThat(loop.longHolds()).isEqualTo(1);
        }
    }
}
