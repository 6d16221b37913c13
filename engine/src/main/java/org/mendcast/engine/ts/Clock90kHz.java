package org.mendcast.engine.ts;

/** Arithmetic on the 33-bit, 90 kHz clock of PCR bases, PTS and DTS, which wraps every 26.5 hours. */
public final class Clock90kHz {
    public static final long TICKS_PER_SECOND = 90_000;
    public static final long TICKS_PER_MILLI = 90;

    private static final int SPARE_BITS = Long.SIZE - 33;

    private Clock90kHz() {}

    public static long wrap(long ticks) {
        return ticks << SPARE_BITS >>> SPARE_BITS;
    }

    /** The signed distance from one reading to another, the short way round. */
    public static long between(long fromTicks, long toTicks) {
        return (toTicks - fromTicks) << SPARE_BITS >> SPARE_BITS;
    }

    public static long toNanos(long ticks) {
        return ticks * 100_000 / 9;
    }

    public static long fromMillis(long millis) {
        return millis * TICKS_PER_MILLI;
    }

    public static long fromNanos(long nanos) {
        return nanos * 9 / 100_000;
    }
}
