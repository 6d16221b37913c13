package org.mendcast.engine.merge;

/** Aligns one PID: on its anchors first, then stretch by stretch between them, using the {@link Lattice} last. */
final class TrackAligner {
    /** Base entries this far outside the bounds of a run are still weighed, since the bounds rest on guesses too. */
    private static final int SLACK_RANKS = 8;

    private static final int MOST_COPY_RANKS_AT_ONCE = 128;

    private final Tracks base;
    private final Tracks copy;
    private final Anchors anchors;
    private final Placement placement;
    private final Lattice lattice;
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
                placement.set(copy.index[rank], Placement.SAME_PLACE, twinRank(rank));
                baseFrom = twinRank(rank) + 1;
                copyFrom = rank + 1;
            }
        }
        alignStretch(baseFrom, base.to(pid), copyFrom, copy.to(pid));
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
                && isSame(baseFrom, copyFrom)) {
            placement.set(copy.index[copyFrom++], Placement.SAME_PLACE, baseFrom++);
        }
        while (joinedAfter
                && baseFrom < baseTo
                && copyFrom < copyTo
                && copy.runsInto(pid, copyTo)
                && isSame(baseTo - 1, copyTo - 1)) {
            placement.set(copy.index[--copyTo], Placement.SAME_PLACE, --baseTo);
        }
        if (baseFrom == baseTo) {
            boolean stray = joinedBefore && joinedAfter && isStray(baseFrom, copyFrom, copyTo);
            setAll(copyFrom, copyTo, stray ? Placement.IGNORED : Placement.NEW, baseFrom);
            return;
        }
        for (int from = copyFrom; from < copyTo; from += MOST_COPY_RANKS_AT_ONCE) {
            int to = Math.min(copyTo, from + MOST_COPY_RANKS_AT_ONCE);
            int first = base.firstRankFrom(anchors.after[copy.index[from]], baseFrom, baseTo);
            int last = base.firstRankFrom(anchors.before[copy.index[to - 1]], first, baseTo);
            int low = Math.max(baseFrom, first - SLACK_RANKS);
            int high = Math.min(baseTo, last + SLACK_RANKS);
            if (lattice.select(pid, low, high, from, to)) {
                baseFrom = lattice.weave(
                        joinedBefore && from == copyFrom && low == baseFrom,
                        joinedAfter && to == copyTo && high == baseTo,
                        certainty);
            } else {
                oversizeStretches++;
                baseFrom = certainty == Certainty.FORCED ? last : baseFrom;
                setAll(from, to, certainty == Certainty.FORCED ? Placement.NEW : Placement.DOUBTFUL, last);
            }
        }
    }

    private boolean isSame(int baseRank, int copyRank) {
        int entry = copy.index[copyRank];
        return base.key[baseRank] == copy.key[copyRank]
                && base.index[baseRank] >= anchors.after[entry]
                && base.index[baseRank] <= anchors.before[entry];
    }

    /** One packet that breaks an unbroken count: its header was damaged, and it belongs to another PID. */
    private boolean isStray(int baseRank, int copyFrom, int copyTo) {
        return certainty != Certainty.FORCED
                && copyTo - copyFrom == 1
                && base.runsInto(pid, baseRank)
                && !copy.runsInto(pid, copyFrom)
                && !copy.runsInto(pid, copyTo);
    }

    private void setAll(int copyFrom, int copyTo, byte fate, int baseRank) {
        for (int rank = copyFrom; rank < copyTo; rank++) {
            placement.set(copy.index[rank], fate, baseRank);
        }
    }
}
