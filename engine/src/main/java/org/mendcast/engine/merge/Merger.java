package org.mendcast.engine.merge;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.mendcast.engine.ts.TsPacket;

/** Merges one copy of a stretch of broadcast into another. One instance serves any number of merges, in turn. */
public final class Merger {
    /*
     * Every copy is a subsequence of the broadcast, so a merge is a common supersequence, and the work lies in
     * choosing the true one.
     *
     * 1. Anchors pairs the packets whose content is distinctive. Across all PIDs, those pairs and the PCRs tell
     *    roughly where each of the copy's other packets belongs. That is how a silent audio frame is told from the
     *    next one.
     * 2. TrackAligner then takes each PID alone, because only the order within a PID is certain: tuners filter PIDs,
     *    and earlier merges had to guess at the interleaving. Where only the copy has packets between two anchors,
     *    they go in. Where both sides have some, the Lattice weighs the possible orders.
     * 3. Packets found in the same place vote (Ballot). New ones are inserted as near to their neighbours in the
     *    copy as their PID's order allows.
     *
     * The base's own entries never move, so a merge cannot make it worse. Merging a copy twice changes nothing,
     * except that what was in doubt the first time may have become clear.
     */

    public static final long NO_HORIZON = Long.MAX_VALUE;

    private final Anchors anchors;
    private final Tracks baseTracks = new Tracks();
    private final Tracks copyTracks = new Tracks();
    private final Placement placement = new Placement();
    private final TrackAligner aligner;
    private final int[] lastSlotOfPid = new int[TsPacket.PID_COUNT];

    /** Base index in the upper half, copy index in the lower, so that sorting keeps the copy's order. */
    private long[] insertions = new long[64];

    private int insertedCount;
    private int doubtfulCount;
    private int firstDoubtful;
    private int lastDoubtful;
    private long ignoredRivals;

    public Merger(Repeats repeats) {
        anchors = new Anchors(repeats);
        aligner = new TrackAligner(baseTracks, copyTracks, anchors, placement);
    }

    /** Takes now the memory that strips of this size will need. */
    public void reserve(int entries) {
        anchors.reserve(entries);
        baseTracks.reserve(entries);
        copyTracks.reserve(entries);
        aligner.reserve(entries);
    }

    /**
     * Adds to {@code base} what {@code copy} knows.
     *
     * @param frozenCount how many of the base's first entries have been released, so that nothing goes before them
     * @param wantedPids the PIDs to take from the copy
     */
    public void merge(Strip base, int frozenCount, Strip copy, IntPredicate wantedPids, Certainty certainty) {
        merge(base, frozenCount, copy, wantedPids, certainty, NO_HORIZON);
    }

    /**
     * The same, where the base's receiver has more packets that are not in the base yet. Nothing that may be one of
     * them is added.
     *
     * @param horizonTicks the time of the PCR that they begin with, or {@link #NO_HORIZON}
     */
    public void merge(
            Strip base, int frozenCount, Strip copy, IntPredicate wantedPids, Certainty certainty, long horizonTicks) {
        anchors.find(base, copy);
        baseTracks.sort(base);
        copyTracks.sort(copy);
        placement.reset(copy.size);
        for (int n = 0; n < copyTracks.pidCount(); n++) {
            int pid = copyTracks.pid(n);
            lastSlotOfPid[pid] = 0;
            if (pid != TsPacket.NULL_PID && wantedPids.test(pid)) {
                aligner.align(pid, certainty);
            }
        }
        if (horizonTicks != NO_HORIZON) {
            doubtBeyond(horizonTicks, copy);
        }
        apply(base, frozenCount, copy);
        insert(base, copy);
    }

    /** How many entries the last merge added. */
    public int insertedCount() {
        return insertedCount;
    }

    /** How many entries the last merge left out for doubt of their place. */
    public int doubtfulCount() {
        return doubtfulCount;
    }

    /** The copy's index of the first of them, if there are any. */
    public int firstDoubtful() {
        return firstDoubtful;
    }

    public int lastDoubtful() {
        return lastDoubtful;
    }

    /** Stretches too long to weave, and versions of a packet beyond {@link Rival#MOST_PER_PLACE}, in all merges. */
    public long overflowCount() {
        return aligner.oversizeStretches() + ignoredRivals;
    }

    private void apply(Strip base, int frozenCount, Strip copy) {
        insertedCount = 0;
        doubtfulCount = 0;
        int slot = 0;
        int lastStamped = -1;
        for (int j = 0; j < copy.size; j++) {
            slot = Math.min(Math.max(slot, anchors.after[j] + 1), anchors.before[j]);
            lastStamped = copy.stamps[j] != Stamp.NONE ? j : lastStamped;
            boolean beginsNewRun =
                    j > 0 && placement.fate[j] == Placement.NEW && placement.fate[j - 1] != Placement.NEW;
            if (lastStamped == j || (lastStamped >= 0 && beginsNewRun)) {
                slot = skipEarlier(base, slot, anchors.before[j], copy.stamps[lastStamped]);
            }
            int rank = placement.baseRank[j];
            if (placement.fate[j] == Placement.SAME_PACKET || placement.fate[j] == Placement.SAME_PLACE) {
                int index = baseTracks.index[rank];
                ignoredRivals += index < frozenCount || Ballot.cast(base, index, copy, j) ? 0 : 1;
                if (placement.fate[j] == Placement.SAME_PACKET) {
                    Dating.share(base, index, copy, j);
                } else {
                    Dating.blur(base, index, copy, j);
                }
                slot = index + 1;
            } else if (placement.fate[j] == Placement.NEW) {
                int pid = PacketKey.pid(copy.keys[j]);
                int earliest = Math.max(lastSlotOfPid[pid], frozenCount);
                earliest = rank > baseTracks.from(pid) ? Math.max(earliest, baseTracks.index[rank - 1] + 1) : earliest;
                int latest = rank < baseTracks.to(pid) ? baseTracks.index[rank] : base.size;
                // With nothing before it to go by, it may be older than the base and released long ago.
                boolean tooOld = anchors.after[j] < 0 && frozenCount > 0 && isBeforeFrozen(base, frozenCount, copy, j);
                if (earliest <= latest && !tooOld) {
                    slot = Math.max(earliest, Math.min(slot, latest));
                    lastSlotOfPid[pid] = slot;
                    queueInsertion(slot, j);
                }
            } else if (placement.fate[j] == Placement.DOUBTFUL) {
                firstDoubtful = doubtfulCount++ == 0 ? j : firstDoubtful;
                lastDoubtful = j;
            }
        }
    }

    /**
     * Holds back the entries that may lie beyond the horizon: those that nothing of the base's is known to follow.
     * Filler that merely fits the base's does not show that, since it fits every 16 packets.
     */
    private void doubtBeyond(long horizonTicks, Strip copy) {
        int lastBeforeHorizon = lastBefore(horizonTicks, copy);
        for (int n = 0; n < copyTracks.pidCount(); n++) {
            int pid = copyTracks.pid(n);
            int closingFillerFrom = baseTracks.to(pid);
            while (closingFillerFrom > baseTracks.from(pid)
                    && PacketKey.isFiller(baseTracks.key[closingFillerFrom - 1])) {
                closingFillerFrom--;
            }
            for (int rank = copyTracks.to(pid) - 1; rank >= copyTracks.from(pid); rank--) {
                int j = copyTracks.index[rank];
                if (j <= lastBeforeHorizon || placement.fate[j] == Placement.SAME_PACKET) {
                    break;
                }
                boolean placed = placement.fate[j] == Placement.NEW || placement.fate[j] == Placement.SAME_PLACE;
                if (placed && placement.baseRank[j] >= closingFillerFrom && copy.latest[j] >= 2 * horizonTicks) {
                    placement.fate[j] = Placement.DOUBTFUL;
                }
            }
        }
    }

    /** The last entry that a PCR shows to come before the horizon. The horizon's own PCR does not. */
    private static int lastBefore(long horizonTicks, Strip copy) {
        int j = copy.size - 1;
        while (j >= 0 && !(Stamp.isExact(copy.stamps[j]) && Stamp.ticks(copy.stamps[j]) <= horizonTicks)) {
            j--;
        }
        return j >= 0 && Stamp.ticks(copy.stamps[j]) == horizonTicks ? j - 1 : j;
    }

    private boolean isBeforeFrozen(Strip base, int frozenCount, Strip copy, int j) {
        return (anchors.before[j] < frozenCount && copy.earliest[j] <= base.latest[0])
                || (!base.isFence(0) && copy.latest[j] < base.earliest[0]);
    }

    /** Moves a slot on past what is older than a stamp. Where the base has nothing, its fences tell that. */
    private static int skipEarlier(Strip base, int fromSlot, int lastSlot, long stamp) {
        long halfTicks = 2 * Stamp.ticks(stamp);
        int slot = fromSlot;
        for (int i = fromSlot; i < lastSlot; i++) {
            boolean stamped = base.stamps[i] != Stamp.NONE;
            if ((stamped ? 2 * Stamp.ticks(base.stamps[i]) : base.earliest[i]) > halfTicks) {
                break;
            }
            slot = (stamped ? 2 * Stamp.ticks(base.stamps[i]) : base.latest[i]) < halfTicks ? i + 1 : slot;
        }
        return slot;
    }

    private void queueInsertion(int slot, int copyIndex) {
        if (insertedCount == insertions.length) {
            insertions = Arrays.copyOf(insertions, 2 * insertedCount);
        }
        insertions[insertedCount++] = (long) slot << 32 | copyIndex;
    }

    /** Inserts run by run from the back, so that each base entry moves once. */
    private void insert(Strip base, Strip copy) {
        Arrays.sort(insertions, 0, insertedCount);
        base.reserve(base.size + insertedCount);
        int unmoved = base.size;
        base.size += insertedCount;
        for (int end = insertedCount; end > 0; ) {
            int start = end - 1;
            while (start > 0 && insertions[start - 1] == insertions[start] - 1) {
                start--;
            }
            int slot = (int) (insertions[start] >> 32);
            base.copy(base, slot, slot + end, unmoved - slot);
            base.copy(copy, (int) insertions[start], slot + start, end - start);
            unmoved = slot;
            end = start;
        }
    }
}
