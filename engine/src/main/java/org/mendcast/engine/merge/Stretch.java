package org.mendcast.engine.merge;

/**
 * A run of one PID in the base and one in the copy that share no anchor, as ranges of ranks.
 *
 * @param joinedBefore the entries before the two runs are one packet
 * @param joinedAfter so are those after them
 */
record Stretch(int baseFrom, int baseTo, int copyFrom, int copyTo, boolean joinedBefore, boolean joinedAfter) {
    Stretch part(int fromBaseRank, int toBaseRank, int fromCopyRank, int toCopyRank) {
        return new Stretch(
                fromBaseRank,
                toBaseRank,
                fromCopyRank,
                toCopyRank,
                joinedBefore && fromBaseRank == baseFrom && fromCopyRank == copyFrom,
                joinedAfter && toBaseRank == baseTo && toCopyRank == copyTo);
    }

    long cells() {
        return (baseTo - baseFrom + 1L) * (copyTo - copyFrom + 1);
    }
}
