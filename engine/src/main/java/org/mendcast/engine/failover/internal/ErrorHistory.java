package org.mendcast.engine.failover.internal;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Continuity;
import org.mendcast.engine.ts.TsPacket;

/**
 * When a path's picture and sound had holes that repair could not fill. It counts stretches of time, as the errored
 * seconds of ITU-T G.826 do, because one lost packet spoils about as many pictures as a hundred.
 */
final class ErrorHistory {
    static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** After a hole this long the history starts afresh, since it was of other conditions. */
    static final long OUTAGE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final long SLOT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int SLOTS_PER_SECOND = 10;
    private static final int SLOTS = (int) (WINDOW_NANOS / SLOT_NANOS);

    /** What a block shows. */
    enum Verdict {
        WHOLE,
        GAP,
        /** The first block after an outage. */
        RESUMPTION;

        boolean hasGap() {
            return this != WHOLE;
        }
    }

    /** A ring of the numbers of the slots that had a gap. */
    private final long[] erroredSlots = new long[SLOTS];

    private final @Nullable Continuity[] counters = new Continuity[TsPacket.PID_COUNT];
    private @Nullable ServicePids counted;
    private boolean started;
    private long sinceNanos;
    private long cleanSinceNanos;
    private long outputNanos;
    private long lastArrivalNanos;

    ErrorHistory() {
        Arrays.fill(erroredSlots, Long.MIN_VALUE);
    }

    Verdict onBlock(byte[] packets, ServicePids pids, long arrivalNanos, long nowNanos) {
        if (counted == null || !pids.program.equals(counted.program)) {
            Arrays.fill(counters, null);
        }
        counted = pids;
        boolean essential = false;
        boolean gap = false;
        for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
            boolean lost = follow(packets, at) == Continuity.Step.LOSS;
            if (pids.isEssential(packets, at)) {
                essential = true;
                gap |= lost;
            }
        }
        return essential ? judge(gap, arrivalNanos, nowNanos) : Verdict.WHOLE;
    }

    private Continuity.Step follow(byte[] packets, int at) {
        int pid = TsPacket.pid(packets, at);
        Continuity counter = counters[pid];
        if (counter == null) {
            counter = new Continuity();
            counters[pid] = counter;
        }
        return counter.accept(packets, at);
    }

    private Verdict judge(boolean gap, long arrivalNanos, long nowNanos) {
        boolean resumes = !started || (gap && arrivalNanos - lastArrivalNanos >= OUTAGE_NANOS);
        Verdict verdict = !gap ? Verdict.WHOLE : resumes ? Verdict.RESUMPTION : Verdict.GAP;
        if (resumes) {
            sinceNanos = nowNanos;
            Arrays.fill(erroredSlots, Long.MIN_VALUE);
            // The other PIDs' gaps are of the same outage.
            Arrays.fill(counters, null);
        } else if (gap) {
            erroredSlots[Math.floorMod(slot(nowNanos), SLOTS)] = slot(nowNanos);
        }
        cleanSinceNanos = resumes || gap ? nowNanos : cleanSinceNanos;
        started = true;
        outputNanos = nowNanos;
        lastArrivalNanos = arrivalNanos;
        return verdict;
    }

    boolean hasStarted() {
        return started;
    }

    boolean isFlowing(long nowNanos) {
        return started && silenceNanos(nowNanos) < Feed.SILENCE_NANOS;
    }

    /** The time since picture or sound last came out of repair. */
    long silenceNanos(long nowNanos) {
        return nowNanos - outputNanos;
    }

    /** How far back the history reaches. */
    long observedNanos(long nowNanos) {
        return started ? Math.min(WINDOW_NANOS, nowNanos - sinceNanos) : 0;
    }

    long cleanNanos(long nowNanos) {
        return isFlowing(nowNanos) ? nowNanos - cleanSinceNanos : 0;
    }

    /** How many tenths of a second had a gap, in a span that ends now. */
    int erroredTenths(long spanNanos, long nowNanos) {
        return erroredGroups(1, spanNanos, nowNanos);
    }

    int erroredSeconds(long spanNanos, long nowNanos) {
        return erroredGroups(SLOTS_PER_SECOND, spanNanos, nowNanos);
    }

    private int erroredGroups(int slotsEach, long spanNanos, long nowNanos) {
        int count = 0;
        for (long slot = slot(nowNanos - spanNanos); slot <= slot(nowNanos); slot++) {
            if (erroredSlots[Math.floorMod(slot, SLOTS)] == slot) {
                count++;
                slot += slotsEach - 1;
            }
        }
        return count;
    }

    private static long slot(long nanos) {
        return Math.floorDiv(nanos, SLOT_NANOS);
    }
}
