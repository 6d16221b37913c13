package org.mendcast.engine.repair;

import org.mendcast.engine.ts.Clock90kHz;

/** Writes spans of time in milliseconds, for the two units that repair counts in. */
final class Spans {
    private static final long NANOS_PER_MILLI = 1_000_000;

    private Spans() {}

    static long nanos(long millis) {
        return millis * NANOS_PER_MILLI;
    }

    static long ticks(long millis) {
        return millis * Clock90kHz.TICKS_PER_MILLI;
    }

    static int millis(long nanos) {
        return (int) (nanos / NANOS_PER_MILLI);
    }

    static long clamp(long value, long least, long most) {
        return Math.max(least, Math.min(value, most));
    }
}
