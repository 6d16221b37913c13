package org.mendcast.engine.recording;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.ts.TsPacket;

/**
 * Dates the packets on the brink of a long hole. By their PCRs they may lie anywhere in it, and if no other recording
 * has them, they keep all that belongs in the hole in doubt. This is a guess, and so a last resort.
 */
final class Brinks {
    static final long LEAST_HOLE_TICKS = Landmarks.LONGEST_PCR_STEP_TICKS;

    /** 100 ms of a 60 Mbit/s multiplex. In a longer run it is the PCRs that have stopped. */
    private static final int MOST_PACKETS_BETWEEN_PCRS = 4_000;

    /** The packets that a first merge found in several recordings or already written, as sorted keys. */
    static final class Shared {
        private final long[] keys;

        private final Repeats repeats;

        Shared(Strip merged, int frozenCount, Repeats repeats) {
            this.repeats = repeats;
            keys = IntStream.range(0, merged.size())
                    .filter(i -> i < frozenCount || Witnesses.confirm(merged.witnesses(i)))
                    .mapToLong(merged::key)
                    .sorted()
                    .toArray();
        }

        /** That another recording has a repeat says little, so it goes by the packets on both sides too. */
        BitSet find(Strip strip) {
            BitSet shared = new BitSet();
            int repeatsFrom = 0;
            boolean followsShared = true;
            for (int i = 0; i < strip.size(); i++) {
                // A knot's fences and pegs stand for packets beyond its ends, where the recordings agree.
                shared.set(i, !strip.isHeld(i) || Arrays.binarySearch(keys, strip.key(i)) >= 0);
                if (repeats.isDistinctive(strip.key(i)) || strip.stamp(i) != Stamp.NONE) {
                    if (!followsShared || !shared.get(i)) {
                        shared.clear(repeatsFrom, i);
                    }
                    repeatsFrom = i + 1;
                    followsShared = shared.get(i);
                }
            }
            shared.clear(repeatsFrom, strip.size());
            return shared;
        }
    }

    private final Strip strip;
    private final IntPredicate isFirstHand;
    private final IntPredicate isShared;

    private Brinks(Strip strip, IntPredicate isFirstHand, Shared shared) {
        this.strip = strip;
        this.isFirstHand = isFirstHand;
        isShared = shared.find(strip)::get;
    }

    /** @param base what has been written, and then the first recording's packets */
    static void date(Strip base, int frozenCount, List<Strip> slices, Shared shared) {
        new Brinks(base, i -> i >= frozenCount || Ballot.hasOwnVersion(base, i), shared).date();
        dateWritten(base, frozenCount);
        for (Strip slice : slices) {
            new Brinks(slice, i -> true, shared).date();
        }
    }

    /** What has been written lies where it was put, whichever recording's brink it is. */
    private static void dateWritten(Strip base, int frozenCount) {
        int firstPcr = 0;
        while (firstPcr < frozenCount && base.stamp(firstPcr) == Stamp.NONE) {
            firstPcr++;
        }
        for (int i = 0, pcr = firstPcr; i < frozenCount && pcr < frozenCount; i++) {
            if (base.stamp(i) != Stamp.NONE) {
                pcr = i;
            } else if (Dating.spanTicks(base, i) > LEAST_HOLE_TICKS) {
                Dating.putAt(base, i, Stamp.ticks(base.stamp(pcr)) + (i < pcr ? -1 : 1));
            }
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
            Dating.putAt(strip, alone[n], ticks);
        }
    }
}
