package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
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
     * broadcast.
     */
    private static final int NONE = -1;

    /** So many more of the packet at {@code index} of the merged strip were broadcast. */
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

    /** The runs that are too short, by the index of the packet that ends each. */
    static Map<Integer, Shortfall> findShortfalls(Strip base, List<Strip> slices, Repeats repeats) {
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
        pids.stream().forEach(pid -> stuffing.measureRuns(pid, slices));
        return stuffing.shortfalls;
    }

    private static boolean isStuffing(long key) {
        return PacketKey.isFiller(key) && !PacketKey.hasPayload(key);
    }

    private void measureRuns(int pid, List<Strip> slices) {
        List<Steps> recordings = new ArrayList<>();
        recordings.add(steps(pid, base, i -> (base.witnesses(i) & Witnesses.OWN) != 0));
        slices.forEach(slice -> recordings.add(steps(pid, slice, i -> true)));
        int[] least = new int[base.size()];
        Arrays.fill(least, NONE);
        int runStart = 0;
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
                lastStuffing = i;
                merged++;
            } else {
                if (merged > 0 && least[i] > merged) {
                    shortfalls.put(i, new Shortfall(lastStuffing, least[i] - merged));
                }
                runStart = i;
                least[i] = 0;
                merged = 0;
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
