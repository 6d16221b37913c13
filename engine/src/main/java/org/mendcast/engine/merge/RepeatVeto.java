package org.mendcast.engine.merge;

/** Repeats prove nothing, so they alone may not break a run whose counters are in step, nor double a packet. */
final class RepeatVeto {
    private final Tracks base;
    private final Tracks copy;
    private final Anchors anchors;
    private final Placement placement;

    RepeatVeto(Tracks base, Tracks copy, Anchors anchors, Placement placement) {
        this.base = base;
        this.copy = copy;
        this.anchors = anchors;
        this.placement = placement;
    }

    /** Takes back the new runs of one PID that would. */
    void apply(int pid) {
        for (int from = copy.from(pid), to; from < copy.to(pid); from = to) {
            int baseRank = placement.baseRank[copy.index[from]];
            boolean allCommon = true;
            int counted = 0;
            for (to = from; to < copy.to(pid) && isNewAt(to, baseRank); to++) {
                allCommon &= anchors.common[copy.index[to]];
                counted += PacketKey.hasPayload(copy.key[to]) ? 1 : 0;
            }
            boolean disrupts = counted % PacketKey.COUNTER_PERIOD != 0 && base.runsInto(pid, baseRank);
            boolean echoes = to == from + 1 && counted == 1 && adjoins(pid, baseRank, copy.key[from]);
            boolean vetoed = allCommon && (disrupts || echoes) && !(to == from + 1 && isDuplicate(pid, from));
            if (vetoed && !isLongerBetweenAnchors(pid, from, to)) {
                placement.setAll(copy, from, to, Placement.IGNORED, baseRank);
            }
            to = Math.max(to, from + 1);
        }
    }

    /**
     * Whether the copy's receiver itself counted more packets than the base has between two anchors around a run. That
     * does prove a loss. What it had from others may lie where it was only guessed to.
     */
    private boolean isLongerBetweenAnchors(int pid, int fromRank, int toRank) {
        int before = fromRank - 1;
        while (before >= copy.from(pid) && !isFirstHandAnchor(before)) {
            before--;
        }
        int after = toRank;
        while (after < copy.to(pid) && !isFirstHandAnchor(after)) {
            after++;
        }
        if (before < copy.from(pid) || after == copy.to(pid)) {
            return false;
        }
        int inBase = base.countedSteps(baseRankOf(before), baseRankOf(after), rank -> true);
        return copy.countedSteps(before, after, copy::isFirstHand) > inBase;
    }

    private boolean isFirstHandAnchor(int copyRank) {
        int entry = copy.index[copyRank];
        return placement.fate[entry] == Placement.SAME_PACKET && !anchors.common[entry] && copy.isFirstHand(copyRank);
    }

    private int baseRankOf(int copyRank) {
        return placement.baseRank[copy.index[copyRank]];
    }

    private boolean isNewAt(int copyRank, int baseRank) {
        int entry = copy.index[copyRank];
        return placement.fate[entry] == Placement.NEW && placement.baseRank[entry] == baseRank;
    }

    private boolean adjoins(int pid, int baseRank, long key) {
        return (baseRank > base.from(pid) && base.key[baseRank - 1] == key)
                || (baseRank < base.to(pid) && base.key[baseRank] == key);
    }

    /** ISO/IEC 13818-1, 2.4.3.3 lets a packet be sent twice in a row. */
    private boolean isDuplicate(int pid, int copyRank) {
        return !PacketKey.isFiller(copy.key[copyRank])
                && ((copyRank > copy.from(pid) && isSentTwice(copyRank - 1))
                        || (copyRank + 1 < copy.to(pid) && isSentTwice(copyRank)));
    }

    private boolean isSentTwice(int copyRank) {
        return copy.key[copyRank] == copy.key[copyRank + 1]
                && copy.strip.earliest[copy.index[copyRank]] == copy.strip.earliest[copy.index[copyRank + 1]];
    }
}
