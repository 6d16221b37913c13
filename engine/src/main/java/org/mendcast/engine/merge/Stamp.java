package org.mendcast.engine.merge;

/**
 * A broadcast time in 90 kHz ticks, with whether it is exact. An exact stamp comes from a PCR that ran on from the one
 * before, so every receiver has the same and it can order packets. An estimate orders only what lies well apart.
 */
public final class Stamp {
    public static final long NONE = Long.MIN_VALUE;

    private Stamp() {}

    public static long of(long ticks, boolean exact) {
        return ticks << 1 | (exact ? 1 : 0);
    }

    public static long exact(long ticks) {
        return of(ticks, true);
    }

    public static long estimate(long ticks) {
        return of(ticks, false);
    }

    public static long ticks(long stamp) {
        return stamp >> 1;
    }

    public static boolean isExact(long stamp) {
        return (stamp & 1) != 0;
    }
}
