package org.mendcast.engine.merge;

import java.util.Arrays;

/** What becomes of each entry of a copy, by its index: a fate, and the base rank that the fate refers to. */
final class Placement {
    /** Left out, because its place is in doubt. */
    static final byte DOUBTFUL = 0;

    /** Left out, because it is unwanted or the base has it elsewhere. */
    static final byte IGNORED = 1;

    /** The same place as the base's entry, with the same bytes or with rival ones. */
    static final byte SAME_PLACE = 2;

    /** As {@link #SAME_PLACE}, and surely one transmission, not a repeat of it. */
    static final byte SAME_PACKET = 3;

    /** New, and just before the base's entry. */
    static final byte NEW = 4;

    byte[] fate = new byte[0];
    int[] baseRank = new int[0];

    void reset(int copySize) {
        if (fate.length < copySize) {
            fate = new byte[copySize * 3 / 2];
            baseRank = new int[fate.length];
        }
        Arrays.fill(fate, 0, copySize, IGNORED);
    }

    void setAll(Tracks copy, int fromRank, int toRank, byte theirFate, int theirBaseRank) {
        for (int rank = fromRank; rank < toRank; rank++) {
            set(copy.index[rank], theirFate, theirBaseRank);
        }
    }

    void set(int copyIndex, byte itsFate, int itsBaseRank) {
        fate[copyIndex] = itsFate;
        baseRank[copyIndex] = itsBaseRank;
    }
}
