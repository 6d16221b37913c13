package org.mendcast.engine.recording;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * Dates the packets on the brink of a long hole. By their PCRs they may lie anywhere in it, and if no other recording
 * has them, they keep all that belongs in the hole in doubt. This is a guess, and so a last resort.
 */
final class Brinks {
    static final long LEAST_HOLE_TICKS = Clock90kHz.TICKS_PER_SECOND / 2;

    /** 100 ms of a 60 Mbit/s multiplex. In a longer run it is the PCRs that have stopped. */
    private static final int MOST_PACKETS_BETWEEN_PCRS = 4_000;

    private final Strip strip;
    private final IntPredicate isFirstHand;
    private final IntPredicate isShared;

    private Brinks(Strip strip, IntPredicate isFirstHand, IntPredicate isShared) {
        this.strip = strip;
        this.isFirstHand = isFirstHand;
        this.isShared = isShared;
    }

    /** @param base what has been merged so far of the first recording and the slices of the others */
    static void date(Strip base, List<Strip> slices) {
        long[] sharedKeys = IntStream.range(0, base.size())
                .filter(i -> Witnesses.confirm(base.witnesses(i)))
                .mapToLong(base::key)
                .sorted()
                .toArray();
        new Brinks(base, i -> Ballot.hasOwnVersion(base, i), i -> Witnesses.confirm(base.witnesses(i))).date();
        for (Strip slice : slices) {
            new Brinks(slice, i -> true, i -> Arrays.binarySearch(sharedKeys, slice.key(i)) >= 0).date();
        }
    }

    private void date() {
        long[] lastKeys = Reel.noKeys();
        int lastPcr = -1;
        int firstGap = Integer.MAX_VALUE;
        for (int i = 0; i < strip.size(); i++) {
            if (!isFirstHand.test(i)) {
                continue;
            }
            long key = strip.key(i);
            int pid = PacketKey.pid(key);
            if (pid != TsPacket.NULL_PID
                    && lastKeys[pid] != PacketKey.FENCE
                    && PacketKey.gap(lastKeys[pid], key) != 0) {
                firstGap = Math.min(firstGap, i);
            }
            lastKeys[pid] = key;
            if (strip.stamp(i) != Stamp.NONE) {
                if (lastPcr < 0) {
                    putAt(0, i, ticks(i) - 1);
                } else if (ticks(i) - ticks(lastPcr) > LEAST_HOLE_TICKS) {
                    dateAroundHole(lastPcr, Math.min(firstGap, i), i);
                }
                lastPcr = i;
                firstGap = Integer.MAX_VALUE;
            }
        }
        if (lastPcr >= 0) {
            putAt(lastPcr + 1, strip.size(), ticks(lastPcr) + 1);
        }
    }

    /** What no other recording has belongs on the side where the others have nothing; failing that, counters tell. */
    private void dateAroundHole(int pcrBefore, int firstGap, int pcrAfter) {
        boolean sharedBefore = isShared.test(pcrBefore);
        int hole = sharedBefore == isShared.test(pcrAfter) ? firstGap : sharedBefore ? pcrBefore + 1 : pcrAfter;
        putAt(pcrBefore + 1, hole, ticks(pcrBefore) + 1);
        putAt(hole, pcrAfter, ticks(pcrAfter) - 1);
    }

    private long ticks(int index) {
        return Stamp.ticks(strip.stamp(index));
    }

    private void putAt(int from, int to, long ticks) {
        int[] alone = IntStream.range(from, to)
                .filter(isFirstHand.and(isShared.negate()))
                .toArray();
        for (int n = 0; n < alone.length && alone.length <= MOST_PACKETS_BETWEEN_PCRS; n++) {
            strip.setStamp(alone[n], Stamp.exact(ticks));
            Dating.date(strip, alone[n], alone[n] + 1);
            strip.setStamp(alone[n], Stamp.NONE);
        }
    }
}
