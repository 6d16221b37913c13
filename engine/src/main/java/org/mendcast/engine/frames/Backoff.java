package org.mendcast.engine.frames;

/** When to try again: at once after a reset, then at doubling intervals. */
final class Backoff {
    private static final int MAX_DOUBLINGS = 16;

    private int tries;
    private long lastNanos;

    /** Whether a try is due; if so it is taken as made. */
    boolean take(long firstNanos, long longestNanos, long nowNanos) {
        if (tries > 0 && nowNanos - lastNanos < Math.min(longestNanos, firstNanos << tries - 1)) {
            return false;
        }
        tries = Math.min(MAX_DOUBLINGS, tries + 1);
        lastNanos = nowNanos;
        return true;
    }

    void reset() {
        tries = 0;
    }

    /** Like {@link #reset}, but keeps the first interval after the last try. */
    void hurry() {
        tries = Math.min(tries, 1);
    }
}
