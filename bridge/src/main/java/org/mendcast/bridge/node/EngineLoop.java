package org.mendcast.bridge.node;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one lock and the one clock of all engine state.
 *
 * <p>Threads that read tuners and sockets take the lock and drive the engine themselves, so a packet crosses no queue.
 * Whenever the lock is let go, the timers are asked for their next deadline, and the timer thread is woken only if that
 * has moved closer. The clock is monotonic and starts near zero: setting the wall clock moves nothing. Never block
 * while holding the lock.
 */
public final class EngineLoop implements AutoCloseable {
    /** Steady timers fall on multiples of this, as the engine's own do, so that all share a wake-up. */
    public static final Duration GRID = Duration.ofMillis(250);

    private static final Logger LOG = LoggerFactory.getLogger(EngineLoop.class);
    private static final long LONGEST_SLEEP_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** Keeps a timer that is always due from starving the threads that bring packets. */
    private static final long SHORTEST_SLEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final long FAULT_LOG_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Timers fire at least once a second. */
    private static final long TIMERS_STOPPED_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final ReentrantLock lock = new ReentrantLock();
    private final Condition earlierDeadline = lock.newCondition();
    private final LongSupplier clock;
    private final List<Timer> timers = new ArrayList<>();
    private final LockMeter meter = new LockMeter();
    private long wakeAtNanos;
    private long nextFaultLogNanos;
    private long faults;
    private boolean closed;
    private Consumer<Error> errorListener = error -> {};
    private long timersFiredNanos;

    /** Tells when a part next needs the time; {@link Long#MAX_VALUE} for never. */
    @FunctionalInterface
    public interface Deadline {
        long nextTimerNanos(long nowNanos);
    }

    private record Timer(Deadline deadline, LongConsumer onTimer) {}

    /** A loop on the given clock with no thread of its own, so that no timer fires by itself. */
    public EngineLoop(LongSupplier clock) {
        this.clock = clock;
    }

    static EngineLoop start() {
        long originNanos = System.nanoTime();
        EngineLoop loop = new EngineLoop(() -> System.nanoTime() - originNanos);
        Threads.start("timer", loop::keepTime);
        return loop;
    }

    public long nowNanos() {
        return clock.getAsLong();
    }

    /** Runs an action under the lock, and hands it the time. */
    public void run(LongConsumer action) {
        long now = lock();
        try {
            action.accept(now);
        } finally {
            unlock();
        }
    }

    public <T> T call(LongFunction<T> query) {
        long now = lock();
        try {
            return query.apply(now);
        } finally {
            unlock();
        }
    }

    /** Like {@link #run}, for a thread that must outlive a bug in the engine: the failure is logged and counted. */
    public void runGuarded(LongConsumer action) {
        long now = lock();
        try {
            action.accept(now);
        } catch (RuntimeException | Error fault) {
            onFault(fault);
        } finally {
            unlock();
        }
    }

    /** Calls {@code onTimer} under the lock whenever the deadline has come. */
    public void addTimer(Deadline deadline, LongConsumer onTimer) {
        run(now -> timers.add(new Timer(deadline, onTimer)));
    }

    /** Calls an action under the lock at a steady interval. */
    public void every(Duration interval, LongConsumer action) {
        every(now -> interval, action);
    }

    /** The same, at an interval that may change at any time. It is asked for whenever the lock is let go. */
    public void every(LongFunction<Duration> interval, LongConsumer action) {
        long[] lastNanos = {nowNanos()};
        addTimer(now -> dueNanos(lastNanos[0], interval.apply(now).toNanos()), now -> {
            lastNanos[0] = now;
            action.accept(now);
        });
    }

    private static long dueNanos(long lastNanos, long intervalNanos) {
        return lastNanos - Math.floorMod(lastNanos, Math.min(intervalNanos, GRID.toNanos())) + intervalNanos;
    }

    void fireDueTimers() {
        run(startNanos -> {
            timersFiredNanos = startNanos;
            for (int i = 0; i < timers.size(); i++) {
                Timer timer = timers.get(i);
                long now = nowNanos();
                try {
                    if (timer.deadline().nextTimerNanos(now) <= now) {
                        timer.onTimer().accept(now);
                    }
                } catch (RuntimeException | Error fault) {
                    onFault(fault);
                }
            }
        });
    }

    /** Whether timers still fire. Without them no tuner is freed or tuned again, and only a restart helps. */
    public boolean isKeepingTime() {
        return call(now -> now - timersFiredNanos < TIMERS_STOPPED_NANOS);
    }

    /** How long the lock has been held since the start. */
    public Duration heldInAll() {
        return call(now -> Duration.ofNanos(meter.heldNanos()));
    }

    /** The longest that the lock was held at a time, in the last one to two minutes. */
    public Duration longestRecentHold() {
        return call(now -> Duration.ofNanos(meter.longestNanos()));
    }

    long longHolds() {
        return call(now -> meter.longHolds());
    }

    /** Hears, under the lock, of each {@link Error} that was survived. */
    void onError(Consumer<Error> listener) {
        run(now -> errorListener = listener);
    }

    /** How many calls into the engine have thrown. */
    long faults() {
        return call(now -> faults);
    }

    @Override
    public void close() {
        run(now -> {
            closed = true;
            earlierDeadline.signal();
        });
    }

    private void keepTime() {
        lock();
        try {
            while (!closed) {
                fireDueTimers();
                long now = nowNanos();
                wakeAtNanos = Math.max(now + SHORTEST_SLEEP_NANOS, nextDeadlineNanos(now));
                meter.onReleased(now);
                earlierDeadline.awaitNanos(wakeAtNanos - now);
                meter.onTaken(nowNanos());
            }
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        } finally {
            lock.unlock();
        }
    }

    private long lock() {
        lock.lock();
        long now = nowNanos();
        if (lock.getHoldCount() == 1) {
            meter.onTaken(now);
        }
        return now;
    }

    private void unlock() {
        try {
            if (lock.getHoldCount() == 1) {
                long now = nowNanos();
                meter.onReleased(now);
                if (nextDeadlineNanos(now) < wakeAtNanos - SHORTEST_SLEEP_NANOS) {
                    earlierDeadline.signal();
                }
            }
        } finally {
            lock.unlock();
        }
    }

    private long nextDeadlineNanos(long nowNanos) {
        long earliest = nowNanos + LONGEST_SLEEP_NANOS;
        for (int i = 0; i < timers.size(); i++) {
            try {
                earliest = Math.min(earliest, timers.get(i).deadline().nextTimerNanos(nowNanos));
            } catch (RuntimeException | Error fault) {
                onFault(fault);
            }
        }
        return earliest;
    }

    /** Counts and logs a failure that the caller has contained. Call it under the lock. */
    public void onFault(Throwable fault) {
        faults++;
        if (fault instanceof Error error) {
            errorListener.accept(error);
        }
        if (nowNanos() >= nextFaultLogNanos) {
            nextFaultLogNanos = nowNanos() + FAULT_LOG_INTERVAL_NANOS;
            LOG.error("The engine failed and carries on; this is a bug in Mendcast ({} so far)", faults, fault);
        }
    }
}
