package org.mendcast.engine.merge;

import java.util.Arrays;
import java.util.BitSet;
import org.mendcast.engine.ts.TsPacket;

/**
 * Finds the packets that two strips surely share, and from them and the PCRs, between which base entries each of the
 * copy's entries lies.
 */
final class Anchors {
    static final int NONE = -1;

    private static final int MANY = -2;

    /** A PCR packet outweighs a run of silence that happens to match the wrong stretch of silence. */
    private static final int PCR_WEIGHT = 32;

    /** For each entry of the copy, the base index of the same packet, or {@link #NONE}. */
    int[] twin = new int[0];

    /** For each entry of the copy, the last base index known to come before it, or -1. */
    int[] after = new int[0];

    /** For each entry of the copy, the first base index known to come after it, or the base's size. */
    int[] before = new int[0];

    /** For each entry of the copy, whether its content may occur elsewhere in the broadcast. */
    boolean[] common = new boolean[0];

    private final Repeats repeats;
    private final Chain chain = new Chain();
    private final BitSet pidsWithRepeats = new BitSet(TsPacket.PID_COUNT);
    private boolean[] chained = new boolean[0];
    private int[] slotOf = new int[0];
    private long[] slotContent = new long[0];
    private int[] slotBaseIndex = new int[0];
    private int[] slotCopyIndex = new int[0];

    Anchors(Repeats repeats) {
        this.repeats = repeats;
    }

    /** Returns how many packets the strips surely share. */
    int find(Strip base, Strip copy) {
        if (twin.length < copy.size) {
            int capacity = copy.size * 3 / 2;
            twin = new int[capacity];
            after = new int[capacity];
            before = new int[capacity];
            common = new boolean[capacity];
            chained = new boolean[capacity];
            slotOf = new int[capacity];
        }
        pairUp(base, copy);
        int shared = chainUp(copy);
        int from = 0;
        int low = -1;
        for (int j = 0; j <= copy.size; j++) {
            if (j == copy.size || chained[j]) {
                int high = j == copy.size ? base.size : twin[j];
                if (j > from) {
                    bound(base, low, high, copy, from, j);
                }
                if (j < copy.size) {
                    after[j] = high;
                    before[j] = high;
                }
                from = j + 1;
                low = high;
            }
        }
        return shared;
    }

    /** Pairs the packets whose content occurs once in each strip and is not known to repeat. */
    private void pairUp(Strip base, Strip copy) {
        int slots = Integer.highestOneBit(Math.max(copy.size, 8)) * 4;
        if (slotContent.length < slots) {
            slotContent = new long[slots];
            slotBaseIndex = new int[slots];
            slotCopyIndex = new int[slots];
        }
        Arrays.fill(slotCopyIndex, 0, slots, NONE);
        for (int j = 0; j < copy.size; j++) {
            int slot = probe(copy.keys[j], slots - 1);
            slotContent[slot] = PacketKey.content(copy.keys[j]);
            slotCopyIndex[slot] = slotCopyIndex[slot] == NONE ? j : MANY;
            slotBaseIndex[slot] = NONE;
            slotOf[j] = slot;
        }
        for (int i = 0; i < base.size; i++) {
            int slot = probe(base.keys[i], slots - 1);
            if (slotCopyIndex[slot] != NONE) {
                slotBaseIndex[slot] = slotBaseIndex[slot] == NONE ? i : MANY;
            }
        }
        pidsWithRepeats.clear();
        for (int j = 0; j < copy.size; j++) {
            long key = copy.keys[j];
            int i = slotBaseIndex[slotOf[j]];
            common[j] = i == MANY
                    || slotCopyIndex[slotOf[j]] == MANY
                    || (i != NONE && base.keys[i] != key)
                    || !repeats.isDistinctive(key);
            twin[j] = common[j] ? NONE : i;
            if (common[j]) {
                pidsWithRepeats.set(PacketKey.pid(key));
            }
        }
    }

    private int probe(long key, int mask) {
        long content = PacketKey.content(key);
        int slot = PacketKey.fingerprint(key) & mask;
        while (slotCopyIndex[slot] != NONE && slotContent[slot] != content) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    /**
     * Keeps the pairs that agree on one order across PIDs. The others still count within their PID, because the
     * interleaving around a repaired hole is a guess, unless that PID repeats itself and they lie far off.
     */
    private int chainUp(Strip copy) {
        chain.clear();
        for (int j = 0; j < copy.size; j++) {
            if (twin[j] != NONE) {
                chain.add(twin[j], PacketKey.hasPcr(copy.keys[j]) ? PCR_WEIGHT : 1);
            }
        }
        chain.solve();
        int pairs = 0;
        for (int j = 0; j < copy.size; j++) {
            chained[j] = twin[j] != NONE && chain.keeps(pairs++);
        }
        return pairs;
    }

    /** Bounds the copy's entries between two chained pairs, more narrowly where both sides have unshared PCRs. */
    private void bound(Strip base, int low, int high, Strip copy, int from, int to) {
        int latest = low;
        for (int j = from; j < to; j++) {
            for (int i = latest + 1; Stamp.isExact(copy.stamps[j]) && i < high; i++) {
                if (Stamp.isExact(base.stamps[i])) {
                    if (base.stamps[i] > copy.stamps[j]) {
                        break;
                    }
                    latest = i;
                }
            }
            after[j] = latest;
        }
        int earliest = high;
        for (int j = to - 1; j >= from; j--) {
            for (int i = earliest - 1; Stamp.isExact(copy.stamps[j]) && i > low; i--) {
                if (Stamp.isExact(base.stamps[i])) {
                    if (base.stamps[i] < copy.stamps[j]) {
                        break;
                    }
                    earliest = i;
                }
            }
            before[j] = Math.max(earliest, after[j]);
            if (twin[j] != NONE && pidsWithRepeats.get(PacketKey.pid(copy.keys[j])) && isAcrossPcrs(base, j)) {
                twin[j] = NONE;
                common[j] = true;
            }
        }
    }

    /** Whether two or more PCRs lie between where an entry belongs and where its twin is. */
    private boolean isAcrossPcrs(Strip base, int j) {
        int pcrs = 0;
        for (int i = Math.min(twin[j], before[j]); i <= Math.max(twin[j], after[j]) && pcrs < 2; i++) {
            pcrs += Stamp.isExact(base.stamps[i]) ? 1 : 0;
        }
        return pcrs == 2;
    }
}
