package org.mendcast.engine.failover.internal;

import java.util.concurrent.TimeUnit;

/** Whether one feed keeps its distance behind another. One that is catching up after a stall only passes by. */
final class SteadyLag {
    /** Well above the jitter: behind packets that all came at once, the lag grows as fast as time passes. */
    private static final long WATCHED_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    /** Tuners deliver in bursts. */
    private static final long JITTER_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long STALE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private boolean started;

    private long firstLagNanos;
    private long firstNanos;

    /** Returns whether the lag has now been steady for long enough. */
    boolean onMatch(long lagNanos, long nowNanos) {
        if (!started || Math.abs(lagNanos - firstLagNanos) > JITTER_NANOS || nowNanos - firstNanos > STALE_NANOS) {
            started = true;

            firstLagNanos = lagNanos;
            firstNanos = nowNanos;
        }
        return nowNanos - firstNanos >= WATCHED_NANOS;
    }
}
