package org.mendcast.engine.merge;

/** Aligns one PID: on its anchors first, then stretch by stretch between them, using the {@link Lattice} last. */
final class TrackAligner {
    /** A larger stretch is not searched for a proof, which another copy will bring more cheaply. */
    private static final int MOST_CELLS_FOR_PROOF = 4096;

    /** With more, the two have lost different runs of 16. */
    private static final int MOST_WRONG_IN_A_RUN = 3;

    private final Tracks base;
    private final Tracks copy;
    private final Anchors anchors;
    private final Placement placement;
    private final Lattice lattice;
    private final RepeatVeto repeatVeto;
    private final Chain chain = new Chain();
    private long oversizeStretches;

    private int pid;
    private Certainty certainty = Certainty.SURE;

    TrackAligner(Tracks base, Tracks copy, Anchors anchors, Placement placement) {
        this.base = base;
        this.copy = copy;
        this.anchors = anchors;
        this.placement = placement;
        this.lattice = new Lattice(base, copy, anchors, placement);
        this.repeatVeto = new RepeatVeto(base, copy, anchors, placement);
    }

    void reserve(int entries) {
        lattice.reserve((long) entries * entries);
    }

    long oversizeStretches() {
        return oversizeStretches;
    }

    void align(int ofPid, Certainty wanted) {
        pid = ofPid;
        certainty = wanted;
        chain.clear();
        for (int rank = copy.from(pid); rank < copy.to(pid); rank++) {
            if (anchors.twin[copy.index[rank]] != Anchors.NONE) {
                chain.add(twinRank(rank) - base.from(pid), 1);
            }
        }
        boolean consistent = chain.solve();
        int baseFrom = base.from(pid);
        int copyFrom = copy.from(pid);
        for (int rank = copyFrom, pair = 0; rank < copy.to(pid); rank++) {
            if (anchors.twin[copy.index[rank]] != Anchors.NONE && chain.keeps(pair++)) {
                if (rank > copyFrom) {
                    alignStretch(baseFrom, twinRank(rank), copyFrom, rank);
                }
                placement.set(copy.index[rank], Placement.SAME_PACKET, twinRank(rank));
                baseFrom = twinRank(rank) + 1;
                copyFrom = rank + 1;
            }
        }
        alignStretch(baseFrom, base.to(pid), copyFrom, copy.to(pid));
        if (certainty != Certainty.FORCED) {
            repeatVeto.apply(pid);
        }
        for (int rank = copy.from(pid), pair = 0; !consistent && rank < copy.to(pid); rank++) {
            if (anchors.twin[copy.index[rank]] != Anchors.NONE && !chain.keeps(pair++)) {
                placement.set(copy.index[rank], Placement.IGNORED, 0);
            }
        }
    }

    private int twinRank(int copyRank) {
        return base.rank[anchors.twin[copy.index[copyRank]]];
    }

    /** Extends the anchors on either side over the repeated packets that run on from them, then weaves the rest. */
    private void alignStretch(int fromBaseRank, int toBaseRank, int fromCopyRank, int toCopyRank) {
        int baseFrom = fromBaseRank;
        int baseTo = toBaseRank;
        int copyFrom = fromCopyRank;
        int copyTo = toCopyRank;
        boolean joinedBefore = copyFrom > copy.from(pid);
        boolean joinedAfter = copyTo < copy.to(pid);
        while (joinedBefore
                && baseFrom < baseTo
                && copyFrom < copyTo
                && copy.runsInto(pid, copyFrom)
                && base.runsInto(pid, baseFrom)
                && (isSame(baseFrom, copyFrom) || isMismatchInStep(baseFrom, copyFrom))) {
            placement.set(copy.index[copyFrom++], Placement.SAME_PACKET, baseFrom++);
        }
        while (joinedAfter
                && baseFrom < baseTo
                && copyFrom < copyTo
                && copy.runsInto(pid, copyTo)
                && base.runsInto(pid, baseTo)
                && isSame(baseTo - 1, copyTo - 1)) {
            placement.set(copy.index[--copyTo], Placement.SAME_PACKET, --baseTo);
        }
        if (baseFrom == baseTo) {
            boolean stray = joinedBefore && joinedAfter && isStray(baseFrom, copyFrom, copyTo);
            placement.setAll(copy, copyFrom, copyTo, stray ? Placement.IGNORED : Placement.NEW, baseFrom);
            return;
        }
        if (copyFrom < copyTo) {
            weave(new Stretch(baseFrom, baseTo, copyFrom, copyTo, joinedBefore, joinedAfter));
        }
    }

    /** A stretch falls into parts whose spans do not overlap, and most of those need no weighing. */
    private void weave(Stretch whole) {
        if (whole.joinedBefore()
                && whole.joinedAfter()
                && isUnbroken(whole)
                && (matchInOrder(whole) || matchInStep(whole))) {
            return;
        }
        base.date(whole.baseFrom(), whole.baseTo());
        copy.date(whole.copyFrom(), whole.copyTo());
        int high = whole.baseFrom();
        for (int from = whole.copyFrom(), to; from < whole.copyTo(); from = to) {
            int low = high;
            while (low < whole.baseTo() && base.surelyPrecedes(low, copy, from)) {
                low++;
            }
            high = low;
            to = from;
            do {
                while (high < whole.baseTo() && !copy.surelyPrecedes(to, base, high)) {
                    high++;
                }
                to++;
            } while (to < whole.copyTo() && high > low && !base.surelyPrecedes(high - 1, copy, to));
            weavePart(whole.part(low, high, from, to));
        }
    }

    private void weavePart(Stretch part) {
        boolean oversize = part.cells() > Lattice.MOST_CELLS;
        if ((part.baseFrom() == part.baseTo() || oversize || isUnbroken(part)) && matchInOrder(part)) {
            return;
        }
        if (oversize || (certainty == Certainty.PROVEN && part.cells() > MOST_CELLS_FOR_PROOF)) {
            oversizeStretches += oversize && certainty != Certainty.PROVEN ? 1 : 0;
            byte fate = certainty == Certainty.FORCED ? Placement.NEW : Placement.DOUBTFUL;
            placement.setAll(copy, part.copyFrom(), part.copyTo(), fate, part.baseTo());
        } else {
            lattice.weave(pid, part, certainty);
        }
    }

    private boolean isUnbroken(Stretch part) {
        return copy.isUnbroken(pid, part.copyFrom(), part.copyTo());
    }

    /** If the copy has all of the base's packets in their order, the copy is the merge, whichever are paired. */
    private boolean matchInOrder(Stretch part) {
        int baseRank = part.baseFrom();
        for (int rank = part.copyFrom(); rank < part.copyTo(); rank++) {
            boolean same = baseRank < part.baseTo() && isSame(baseRank, rank);
            placement.set(copy.index[rank], same ? Placement.SAME_PLACE : Placement.NEW, baseRank);
            baseRank += same ? 1 : 0;
        }
        return baseRank == part.baseTo();
    }

    /** Two unbroken runs of one length between the same anchors are one run, with wrong bytes where they differ. */
    private boolean matchInStep(Stretch part) {
        int length = part.copyTo() - part.copyFrom();
        if (part.baseTo() - part.baseFrom() != length || !base.runsInto(pid, part.baseTo())) {
            return false;
        }
        int differing = 0;
        for (int n = 0; n < length; n++) {
            int baseRank = part.baseFrom() + n;
            int rank = part.copyFrom() + n;
            if (!base.runsInto(pid, baseRank) || !PacketKey.sameCounter(base.key[baseRank], copy.key[rank])) {
                return false;
            }
            if (areSurelyTwo(baseRank, rank)) {
                return false;
            }
            differing += base.key[baseRank] == copy.key[rank] ? 0 : 1;
            placement.set(copy.index[rank], Placement.SAME_PLACE, baseRank);
        }
        return differing <= MOST_WRONG_IN_A_RUN + length / 4;
    }

    /**
     * Whether two runs that differ in this packet soon go on alike and in step, so that one has wrong bytes here. Two
     * frames of silence do that too, but they differ where they begin. Filler goes on alike wherever it stands, so it
     * speaks only for a single packet with a sound header.
     */
    private boolean isMismatchInStep(int baseRank, int copyRank) {
        for (int n = 1; n <= MOST_WRONG_IN_A_RUN + 1; n++) {
            if (PacketKey.startsUnit(copy.key[copyRank + n - 1])
                    || !PacketKey.sameCounter(base.key[baseRank + n - 1], copy.key[copyRank + n - 1])
                    || areSurelyTwo(baseRank + n - 1, copyRank + n - 1)
                    || !base.runsInto(pid, baseRank + n)
                    || !copy.runsInto(pid, copyRank + n)) {
                return false;
            }
            if (isSame(baseRank + n, copyRank + n)) {
                return !PacketKey.isFiller(copy.key[copyRank + n])
                        || (n == 1 && PacketKey.sameHeader(base.key[baseRank], copy.key[copyRank]));
            }
        }
        return false;
    }

    /**
     * Whether two entries with one counter are different packets, and neither has wrong bytes. Packets with only a PCR
     * are not counted, so each side may have lost the other's without a trace.
     */
    private boolean areSurelyTwo(int baseRank, int copyRank) {
        long key = copy.key[copyRank];
        boolean otherBarePcr = PacketKey.hasPcr(key) && !PacketKey.hasPayload(key) && key != base.key[baseRank];
        return otherBarePcr || base.isUnlike(baseRank, copy, copyRank);
    }

    private boolean isSame(int baseRank, int copyRank) {
        return base.key[baseRank] == copy.key[copyRank]
                && !anchors.tellApart(base.strip, base.index[baseRank], copy.index[copyRank])
                && Dating.distance(base.strip, base.index[baseRank], copy.strip, copy.index[copyRank]) <= 0;
    }

    /** One packet that breaks an unbroken count: its header was damaged, and it belongs to another PID. */
    private boolean isStray(int baseRank, int copyFrom, int copyTo) {
        return certainty != Certainty.FORCED
                && copyTo - copyFrom == 1
                && base.runsInto(pid, baseRank)
                && !copy.runsInto(pid, copyFrom)
                && !copy.runsInto(pid, copyTo);
    }
}
