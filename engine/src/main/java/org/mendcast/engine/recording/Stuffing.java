package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.ts.TsPacket;

/** Works out how long the runs of stuffing without payload were, which keep a stream at its rate. */
final class Stuffing {
    /*
     * Such packets are all alike and not counted, so a merge makes a run only as long as the longest copy of it. But
     * packets of other PIDs stand among them. Each recording shows that at least so many lay between two of those, and
     * the heaviest path through these facts, from the packet before the run to the one after it, is the least that was
     * broadcast. With three copies a merge can also make a run too long, where it has guessed at the interleaving, and
     * what no fact supports is left out.
     */
    private static final int NONE = -1;

    /** So many more of the packet at {@code index} of the merged strip were broadcast; or -1, for one too many. */
    record Shortfall(int index, int packets) {}

    /** By index in the merged strip: one recording's distinctive packet before it, and the stuffing in between. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Steps(int[] previous, int[] stuffing) {}

    private final Strip base;
    private final Map<Long, Integer> indexByKey = new HashMap<>();
    private final Map<Integer, Shortfall> shortfalls = new HashMap<>();

    private Stuffing(Strip base, Repeats repeats) {
        this.base = base;
        for (int i = 0; i < base.size(); i++) {
            if (repeats.isDistinctive(base.key(i))) {
                indexByKey.put(base.key(i), i);
            }
        }
    }

    /** The runs that are too short, by the index of the packet that ends each, and the packets too many by theirs. */
    static Map<Integer, Shortfall> findShortfalls(Strip base, int from, int to, List<Strip> slices, Repeats repeats) {
        BitSet pids = new BitSet();
        for (int i = 0; i < base.size(); i++) {
            if (isStuffing(base.key(i)) && Witnesses.count(base.witnesses(i)) <= slices.size()) {
                pids.set(PacketKey.pid(base.key(i)));
            }
        }
        pids.clear(TsPacket.NULL_PID);
        if (pids.isEmpty()) {
            return Map.of();
        }
        Stuffing stuffing = new Stuffing(base, repeats);
        pids.stream().forEach(pid -> stuffing.measureRuns(pid, from, to, slices));
        return stuffing.shortfalls;
    }

    private static boolean isStuffing(long key) {
        return PacketKey.isFiller(key) && !PacketKey.hasPayload(key);
    }

    private void measureRuns(int pid, int from, int to, List<Strip> slices) {
        List<Steps> recordings = new ArrayList<>();
        recordings.add(steps(pid, base, i -> (base.witnesses(i) & Witnesses.OWN) != 0));
        slices.forEach(slice -> recordings.add(steps(pid, slice, i -> true)));
        int[] least = new int[base.size()];
        Arrays.fill(least, NONE);
        int runStart = 0;
        int firstStuffing = NONE;
        int lastStuffing = NONE;
        int merged = 0;
        for (int i = 0; i < base.size(); i++) {
            for (Steps steps : recordings) {
                int previous = steps.previous[i];
                if (previous >= runStart && least[previous] != NONE) {
                    least[i] = Math.max(least[i], least[previous] + steps.stuffing[i]);
                }
            }
            if (PacketKey.pid(base.key(i)) != pid) {
                continue;
            }
            if (isStuffing(base.key(i))) {
                firstStuffing = merged == 0 ? i : firstStuffing;
                lastStuffing = i;
                merged++;
            } else {
                if (merged > 0 && least[i] > merged) {
                    shortfalls.put(i, new Shortfall(lastStuffing, least[i] - merged));
                } else if (least[i] != NONE && least[i] < merged && firstStuffing >= from && i <= to) {
                    shorten(pid, runStart, i, merged - least[i]);
                }
                runStart = i;
                least[i] = 0;
                merged = 0;
            }
        }
    }

    /** Leaves each recording as many as it has itself, and the first its very own. */
    private void shorten(int pid, int from, int to, int surplus) {
        int[] run = IntStream.range(from, to)
                .filter(i -> PacketKey.pid(base.key(i)) == pid && isStuffing(base.key(i)))
                .toArray();
        int left = surplus;
        for (int n = 0; n < Witnesses.MOST; n++) {
            int witness = 1 << n;
            long lacking = Arrays.stream(run)
                    .filter(i -> (base.witnesses(i) & witness) == 0)
                    .count();
            left = (int) Math.min(left, lacking);
        }
        for (int n = run.length - 1; n >= 0 && left > 0; n--) {
            if (!Ballot.hasOwnVersion(base, run[n])) {
                shortfalls.put(run[n], new Shortfall(run[n], -1));
                left--;
            }
        }
    }

    private Steps steps(int pid, Strip strip, IntPredicate isFirstHand) {
        Steps steps = new Steps(new int[base.size()], new int[base.size()]);
        Arrays.fill(steps.previous, NONE);
        int previous = NONE;
        int stuffing = 0;
        for (int j = 0; j < strip.size(); j++) {
            long key = strip.key(j);
            int index = isFirstHand.test(j) ? indexByKey.getOrDefault(key, NONE) : NONE;
            if (index != NONE) {
                steps.previous[index] = previous;
                steps.stuffing[index] = stuffing;
                previous = index;
                stuffing = 0;
            } else if (isFirstHand.test(j) && PacketKey.pid(key) == pid && isStuffing(key)) {
                stuffing++;
            }
        }
        return steps;
    }
}
