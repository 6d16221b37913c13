package org.mendcast.engine.repair;

import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * A channel's own time, in 90 kHz ticks since it opened. It runs with the PCR while that runs on, and with the arrival
 * of packets across a jump, so it never wraps or turns back. Each stretch of PCRs between jumps is an epoch, known by
 * the constant difference between the two.
 */
final class BroadcastClock {
    /** The least recently used epoch gives way. Only the last seconds matter. */
    private static final int EPOCHS = 8;

    private static final long RESTLESS_TICKS = Spans.ticks(8_000);

    private final long[] pcrAheadTicks = new long[EPOCHS];
    private int epochCount;
    private long lastJumpTicks = Long.MIN_VALUE / 2;
    private long jumpBeforeTicks = Long.MIN_VALUE / 2;
    private boolean started;
    private long originNanos;
    private long frozenPcr90kHz = -1;

    /** The time of a packet that reaches the first aerial now. */
    long ticksAt(long nowNanos) {
        if (!started) {
            started = true;
            originNanos = nowNanos;
        }
        return Clock90kHz.fromNanos(nowNanos - originNanos);
    }

    long arrivalNanos(long ticks) {
        return originNanos + Clock90kHz.toNanos(ticks);
    }

    /** Follows the earliest arrivals, since a packet can be held up on its way but cannot come early. */
    void pace(long ticks, long nowNanos) {
        long lateNanos = nowNanos - arrivalNanos(ticks);
        originNanos += lateNanos < 0 ? lateNanos : lateNanos / 32;
    }

    /** The exact stamp that a known epoch gives a PCR within a range, the nearest if there are several; or none. */
    long recall(long pcr90kHz, long nearTicks, long earliestTicks, long latestTicks) {
        long best = Stamp.NONE;
        for (int n = 0; n < epochCount && pcr90kHz != frozenPcr90kHz; n++) {
            long ticks = nearTicks + Clock90kHz.between(nearTicks + pcrAheadTicks[n], pcr90kHz);
            boolean nearer =
                    best == Stamp.NONE || Math.abs(ticks - nearTicks) < Math.abs(Stamp.ticks(best) - nearTicks);
            if (ticks >= earliestTicks && ticks <= latestTicks && nearer) {
                best = Stamp.exact(ticks);
            }
        }
        return best;
    }

    /** Notes the time of a PCR, which begins an epoch or keeps one alive. */
    void learn(long pcr90kHz, long ticks) {
        long ahead = Clock90kHz.wrap(pcr90kHz - ticks);
        int n = 0;
        while (n < epochCount && pcrAheadTicks[n] != ahead) {
            n++;
        }
        if (n == epochCount && epochCount > 0) {
            jumpBeforeTicks = lastJumpTicks;
            lastJumpTicks = ticks;
        }
        epochCount = Math.min(EPOCHS, Math.max(epochCount, n + 1));
        System.arraycopy(pcrAheadTicks, 0, pcrAheadTicks, 1, Math.min(n, EPOCHS - 1));
        pcrAheadTicks[0] = ahead;
    }

    /** A PCR that stands still tells an aerial that joins later nothing of the time. */
    void onFrozen(long pcr90kHz) {
        frozenPcr90kHz = pcr90kHz;
    }

    /** Whether the PCR keeps jumping, so that one value may stand for several moments within a few seconds. */
    boolean isRestless(long nowTicks) {
        return nowTicks - jumpBeforeTicks < RESTLESS_TICKS;
    }

    /** The time nearest to {@code nearTicks} that has these low 32 bits. */
    static long widen(int ticks, long nearTicks) {
        return nearTicks + (ticks - (int) nearTicks);
    }
}
