package org.mendcast.bridge.node;

import java.util.concurrent.TimeUnit;

/** Measures how long the engine's lock is held. Call it under that lock. */
final class LockMeter {
    /** A DVB adapter's buffer holds 0.8 s, and a repair under a short max-delay has little more than this to spare. */
    static final long LONG_HOLD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long PERIOD_NANOS = TimeUnit.MINUTES.toNanos(1);

    private long takenNanos;
    private long heldNanos;
    private long longHolds;
    private long period;
    private long longestNanos;
    private long longestBeforeNanos;

    void onTaken(long nowNanos) {
        takenNanos = nowNanos;
    }

    void onReleased(long nowNanos) {
        if (nowNanos / PERIOD_NANOS != period) {
            period = nowNanos / PERIOD_NANOS;
            longestBeforeNanos = longestNanos;
            longestNanos = 0;
        }
        long holdNanos = nowNanos - takenNanos;
        heldNanos += holdNanos;
        longHolds += holdNanos > LONG_HOLD_NANOS ? 1 : 0;
        longestNanos = Math.max(longestNanos, holdNanos);
    }

    long heldNanos() {
        return heldNanos;
    }

    long longHolds() {
        return longHolds;
    }

    /** In this minute and the one before. */
    long longestNanos() {
        return Math.max(longestNanos, longestBeforeNanos);
    }
}
