package org.mendcast.engine.repair;

import java.util.Arrays;

/**
 * How long one member takes to answer, from its last few answers. They are ranked and not averaged as in RFC 6298:
 * samples come seconds apart, so one answer held up by a busy process would stretch every timeout for a minute.
 */
final class RoundTrips {
    static final int KEPT = 7;

    private static final long ASSUMED_NANOS = Spans.nanos(100);
    private static final long LEAST_MARGIN_NANOS = Spans.nanos(12);

    private final long[] latestNanos = new long[KEPT];
    private final long[] rankedNanos = new long[KEPT];
    private int count;
    private int next;
    private long usualNanos = ASSUMED_NANOS;
    private long marginNanos = ASSUMED_NANOS;

    void add(long sampleNanos) {
        latestNanos[next] = sampleNanos;
        next = (next + 1) % KEPT;
        count = Math.min(count + 1, KEPT);
        System.arraycopy(latestNanos, 0, rankedNanos, 0, count);
        Arrays.sort(rankedNanos, 0, count);
        usualNanos = rankedNanos[(count - 1) / 2];
        long spreadNanos = count < 3 ? usualNanos / 4 : rankedNanos[count - 2] - rankedNanos[0];
        marginNanos = Math.max(LEAST_MARGIN_NANOS, 2 * spreadNanos);
    }

    /** How many samples it rests on, at most {@link #KEPT}. */
    int count() {
        return count;
    }

    long usualNanos() {
        return usualNanos;
    }

    /** How much later than usual an answer may come. */
    long marginNanos() {
        return marginNanos;
    }

    /** The same for a request whose answer is of use for so long: short of time, asking twice beats waiting. */
    long marginNanos(long leftNanos) {
        return Spans.clamp(leftNanos / 8, LEAST_MARGIN_NANOS, marginNanos);
    }
}
