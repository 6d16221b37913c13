package org.mendcast.engine.merge;

import java.util.Arrays;

/** Finds the packets that two strips surely share, and from them, about where the copy's other entries belong. */
final class Anchors {
    static final int NONE = -1;

    private static final int MANY = -2;

    /** A PCR packet outweighs a run of silence that happens to match the wrong stretch of silence. */
    private static final int PCR_WEIGHT = 32;

    private static final int LONGEST_RUN_TO_ANCHOR = 64;

    /** For each entry of the copy, the base index of the same packet, or {@link #NONE}. */
    int[] twin = new int[0];

    /** For each entry of the copy, the last base index that seems to come before it, or -1. */
    int[] after = new int[0];

    /** For each entry of the copy, the first base index that seems to come after it, or the base's size. */
    int[] before = new int[0];

    /** For each entry of the copy, whether its content may occur elsewhere in the broadcast. */
    boolean[] common = new boolean[0];

    private final Repeats repeats;
    private final Chain chain = new Chain();
    private int[] slotOf = new int[0];
    private long[] slotContent = new long[0];
    private int[] slotBaseIndex = new int[0];
    private int[] slotCopyIndex = new int[0];

    Anchors(Repeats repeats) {
        this.repeats = repeats;
    }

    void reserve(int copyEntries) {
        twin = new int[copyEntries];
        common = new boolean[copyEntries];
        after = new int[copyEntries];
        before = new int[copyEntries];
        slotOf = new int[copyEntries];
        slotContent = new long[slotsFor(copyEntries)];
        slotBaseIndex = new int[slotContent.length];
        slotCopyIndex = new int[slotContent.length];
    }

    private static int slotsFor(int copyEntries) {
        return Integer.highestOneBit(Math.max(copyEntries, 8)) * 4;
    }

    void find(Strip base, Strip copy) {
        if (twin.length <= copy.size) {
            reserve(copy.size * 3 / 2 + 1);
        }
        pairUp(base, copy);
        chainUp(base, copy);
    }

    /**
     * Whether stuffing lies among other packets in the base than in the copy, which alone shows that it is not the
     * same. Only an order that one receiver brought counts, since any other is a guess.
     */
    boolean tellApart(Strip base, int baseIndex, int copyIndex) {
        if (!PacketKey.isUncounted(base.keys[baseIndex])) {
            return false;
        }
        int anchor = baseIndex < after[copyIndex] ? after[copyIndex] : before[copyIndex];
        return (baseIndex < after[copyIndex] || baseIndex > before[copyIndex])
                && Integer.lowestOneBit(base.witnesses[anchor]) == Integer.lowestOneBit(base.witnesses[baseIndex]);
    }

    /** Whether two entries bear one PCR, or are all that differs between two shared packets of whatever PIDs. */
    boolean shareAPlace(Strip base, int baseIndex, Strip copy, int copyIndex) {
        if (Stamp.isExact(base.stamps[baseIndex]) && base.stamps[baseIndex] == copy.stamps[copyIndex]) {
            return true;
        }
        return runsAlikeToAnchor(base, baseIndex, copy, copyIndex, -1)
                && runsAlikeToAnchor(base, baseIndex, copy, copyIndex, 1);
    }

    private boolean runsAlikeToAnchor(Strip base, int baseIndex, Strip copy, int copyIndex, int direction) {
        for (int n = 1; n <= LONGEST_RUN_TO_ANCHOR; n++) {
            int i = baseIndex + direction * n;
            int j = copyIndex + direction * n;
            if (i < 0 || j < 0 || i >= base.size || j >= copy.size) {
                return false;
            }
            if (twin[j] == i || (Stamp.isExact(base.stamps[i]) && base.stamps[i] == copy.stamps[j])) {
                return true;
            }
            if (base.keys[i] != copy.keys[j]) {
                return false;
            }
        }
        return false;
    }

    /** Pairs the packets whose content occurs once in each strip and is not known to repeat. */
    private void pairUp(Strip base, Strip copy) {
        int slots = slotsFor(copy.size);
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
        for (int j = 0; j < copy.size; j++) {
            long key = copy.keys[j];
            int i = slotBaseIndex[slotOf[j]];
            boolean repeatsHere = i == MANY
                    || slotCopyIndex[slotOf[j]] == MANY
                    || (i >= 0 && (base.keys[i] != key || Dating.areFarApart(base, i, copy, j)));
            if (repeatsHere) {
                repeats.note(key);
            }
            common[j] = repeatsHere || !repeats.isDistinctive(key);
            twin[j] = common[j] ? NONE : i;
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
     * Bounds the copy's entries by the pairs that agree on one order across PIDs. The other pairs still count within
     * their PID, because the interleaving around a repaired hole is a guess.
     */
    private void chainUp(Strip base, Strip copy) {
        chain.clear();
        for (int j = 0; j < copy.size; j++) {
            if (twin[j] != NONE) {
                chain.add(twin[j], PacketKey.hasPcr(copy.keys[j]) ? PCR_WEIGHT : 1);
            }
        }
        chain.solve();
        for (int j = 0, pair = 0, low = -1; j < copy.size; j++) {
            boolean chained = twin[j] != NONE && chain.keeps(pair++);
            low = chained ? twin[j] : low;
            after[j] = low;
            before[j] = chained ? low : NONE;
        }
        for (int j = copy.size - 1, high = base.size; j >= 0; j--) {
            high = before[j] == NONE ? high : before[j];
            before[j] = high;
        }
    }
}
