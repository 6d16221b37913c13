package org.mendcast.engine.merge;

/**
 * What each step through a {@link Lattice} costs. A step takes the next entry from the base, from the copy or from
 * both, after {@code i} of the base's entries and {@code j} of the copy's.
 */
final class StepCosts {
    /*
     * Costs are tenths of a nat, rounded from the heavy-tailed bursts that receivers show: a story pays for its
     * length, far more for a loss that left the counters in step or for bytes that are wrong with no flag, and for
     * each packet that it moves past the anchors and PCRs of other PIDs.
     */

    static final int BASE = 0;
    static final int COPY = 1;
    static final int BOTH = 2;
    static final int STEPS = 3;

    private static final int PER_PACKET = 2;

    /** A little more than a packet that stays missing, so that a tie never fills a hole with padding. */
    private static final int PER_NEW_PACKET = 3;

    private static final int SHORT_HOLE = 6;
    private static final int LONG_HOLE = 24;
    private static final int PER_PACKET_OF_LONG_HOLE = 4;
    private static final int MOST_PACKETS_AROUND_SHORT_HOLES = 24;
    private static final int HIDDEN_LOSS = 90;

    /** For a loss with no trace where there is a reason for that; too little to settle an order by itself. */
    private static final int UNSURPRISING_LOSS = 20;

    private static final int LOSS_AT_SEAM = 35;
    private static final int WRONG_BYTES = 88;
    private static final int WRONG_HEADER = 116;

    /** More than any other story costs at one place. */
    private static final int UNLIKE = 1_000;

    private static final int SHARED_PLACE = 85;
    private static final int PAST_PCR = 45;
    private static final int PAST_ANCHOR = 3;
    private static final int MOST_PACKETS_CHARGED = 40;

    private final Side base;
    private final Side copy;
    private final Anchors anchors;
    private int pid;
    private boolean shortHoles;
    private boolean joinedAfter;
    private int chargedEvery;

    /** One of the two runs, and what the join before each of its entries costs. */
    private final class Side {
        final Tracks tracks;
        int from;
        int count;

        /** For the packets that the counters show to be missing there. */
        int[] gap = new int[0];

        /** For putting a counted packet of the other run there. */
        int[] parting = new int[0];

        Side(Tracks tracks) {
            this.tracks = tracks;
        }

        void price() {
            if (gap.length <= count) {
                gap = new int[2 * count + 1];
                parting = new int[gap.length];
            }
            for (int n = 0; n <= count; n++) {
                boolean inside = from + n > tracks.from(pid) && from + n < tracks.to(pid);
                gap[n] = inside ? ofGap(PacketKey.gap(key(n - 1), key(n))) : 0;
                parting[n] = tracks.runsInto(pid, from + n) ? hiddenLoss(tracks, from + n) : 0;
            }
        }

        long key(int n) {
            return tracks.key[from + n];
        }

        /** Packets without payload are not counted, so any one of them may go without a trace. */
        int partedBy(int n, long otherKey) {
            return PacketKey.hasPayload(otherKey) ? parting[n] : Math.min(parting[n], UNSURPRISING_LOSS);
        }
    }

    StepCosts(Tracks base, Tracks copy, Anchors anchors) {
        this.base = new Side(base);
        this.copy = new Side(copy);
        this.anchors = anchors;
    }

    void begin(int ofPid, Stretch stretch) {
        pid = ofPid;
        base.from = stretch.baseFrom();
        base.count = stretch.baseTo() - base.from;
        copy.from = stretch.copyFrom();
        copy.count = stretch.copyTo() - copy.from;
        joinedAfter = stretch.joinedAfter();
        chargedEvery = 1 + (base.count + copy.count) / MOST_PACKETS_CHARGED;
        shortHoles = hasShortHoles();
        base.price();
        copy.price();
    }

    /** The part of a step's cost that does not depend on the step before it. */
    int ofPlacing(int i, int j, int step) {
        if (step == BASE) {
            return PER_PACKET + (j < copy.count ? ofBaseFirst(base.from + i, copy.from + j) : 0);
        }
        if (step == COPY) {
            return PER_NEW_PACKET + (i < base.count ? ofCopyFirst(base.from + i, copy.from + j) : 0);
        }
        int cost = PER_PACKET + ofBaseFirst(base.from + i, copy.from + j) + ofCopyFirst(base.from + i, copy.from + j);
        if (base.tracks.isUnlike(base.from + i, copy.tracks, copy.from + j)) {
            return UNLIKE;
        }
        if (base.key(i) != copy.key(j)) {
            cost += PacketKey.sameHeader(base.key(i), copy.key(j)) ? WRONG_BYTES : WRONG_HEADER;
            cost -= shareAPlace(i, j) ? SHARED_PLACE : 0;
        }
        int baseIndex = base.tracks.index[base.from + i];
        boolean apart = anchors.tellApart(base.tracks.strip, baseIndex, copy.tracks.index[copy.from + j]);
        return cost + (apart ? PAST_PCR : 0);
    }

    /** The rest of it: for what neither side has between the two steps, by the kindest reading of the counters. */
    int ofJoin(int i, int j, int last, int step) {
        if (step == BASE) {
            return gapBeforeBase(i, j, last) + (last == BASE ? 0 : copy.partedBy(j, base.key(i)));
        }
        if (step == COPY) {
            return gapBeforeCopy(i, j, last) + (last == COPY ? 0 : base.partedBy(i, copy.key(j)));
        }
        return last == BASE ? base.gap[i] : last == COPY ? copy.gap[j] : Math.min(base.gap[i], copy.gap[j]);
    }

    /** For the join with what follows the two runs. */
    int ofEnding(int last) {
        if (base.from + base.count == base.tracks.to(pid)) {
            return 0;
        }
        return joinedAfter ? ofJoin(base.count, copy.count, last, BOTH) : gapBeforeBase(base.count, copy.count, last);
    }

    boolean shareAPlace(int i, int j) {
        return anchors.shareAPlace(
                base.tracks.strip,
                base.tracks.index[base.from + i],
                copy.tracks.strip,
                copy.tracks.index[copy.from + j]);
    }

    private int gapBeforeBase(int i, int j, int last) {
        return last == COPY ? ofGap(PacketKey.counterGap(copy.key(j - 1), base.key(i))) : base.gap[i];
    }

    private int gapBeforeCopy(int i, int j, int last) {
        if (last != BASE) {
            return copy.gap[j];
        }
        return base.from + i == base.tracks.from(pid) ? 0 : ofGap(PacketKey.counterGap(base.key(i - 1), copy.key(j)));
    }

    private int ofBaseFirst(int baseRank, int copyRank) {
        if (copy.tracks.surelyPrecedes(copyRank, base.tracks, baseRank)) {
            return PAST_PCR;
        }
        boolean seemsLater = base.tracks.index[baseRank] > anchors.before[copy.tracks.index[copyRank]]
                || copy.tracks.likelyPrecedes(copyRank, base.tracks, baseRank);
        return seemsLater ? ofPassingAnchor(baseRank + copyRank) : 0;
    }

    private int ofCopyFirst(int baseRank, int copyRank) {
        if (base.tracks.surelyPrecedes(baseRank, copy.tracks, copyRank)) {
            return PAST_PCR;
        }
        boolean seemsLater = base.tracks.index[baseRank] < anchors.after[copy.tracks.index[copyRank]]
                || base.tracks.likelyPrecedes(baseRank, copy.tracks, copyRank);
        return seemsLater ? ofPassingAnchor(baseRank + copyRank) : 0;
    }

    /** One wrong guess at the interleaving misplaces a whole run, so a long run is not charged for every packet. */
    private int ofPassingAnchor(int diagonal) {
        return diagonal % chargedEvery == 0 ? PAST_ANCHOR : 0;
    }

    private int ofGap(int packets) {
        return shortHoles
                ? PER_PACKET * packets + SHORT_HOLE * Integer.signum(packets)
                : Math.min(PER_PACKET_OF_LONG_HOLE * packets + Integer.signum(packets), LONG_HOLE);
    }

    boolean baseIsAllFiller() {
        return codedInBase() == 0;
    }

    private int codedInBase() {
        int coded = 0;
        for (int i = 0; i < base.count; i++) {
            coded += PacketKey.isFiller(base.key(i)) ? 0 : 1;
        }
        return coded;
    }

    /** Where both sides have lost much, so may the hole that they share, and its length modulo 16 says nothing. */
    private boolean hasShortHoles() {
        int coded = codedInBase();
        for (int j = 0; j < copy.count; j++) {
            coded += anchors.common[copy.tracks.index[copy.from + j]] ? 0 : 1;
        }
        return coded <= MOST_PACKETS_AROUND_SHORT_HOLES;
    }

    /**
     * Two PCRs in a row, a silence, or padding that runs into the middle of a frame hint at a loss by themselves. And
     * sound comes in bunches, often of 16 packets, that a short burst takes whole.
     */
    private int hiddenLoss(Tracks tracks, int beforeRank) {
        long previous = tracks.key[beforeRank - 1];
        long next = tracks.key[beforeRank];
        boolean odd = PacketKey.isFiller(previous)
                && !(PacketKey.isFiller(next) || PacketKey.startsUnit(next) || PacketKey.hasPcr(next));
        if (odd
                || (PacketKey.hasPcr(next) && PacketKey.hasPcr(previous))
                || (PacketKey.startsUnit(next) && !base.tracks.carriesPcr(pid))
                || tracks.followsSilence(beforeRank)) {
            return UNSURPRISING_LOSS;
        }
        if (tracks == base.tracks) {
            return tracks.isSeam(beforeRank) ? LOSS_AT_SEAM : HIDDEN_LOSS;
        }
        // Repeats have their witnesses by a guess. And in the base, what is in doubt may lie between two packets.
        boolean distinctive =
                !anchors.common[tracks.index[beforeRank - 1]] && !anchors.common[tracks.index[beforeRank]];
        return distinctive && tracks.isConfirmedLink(beforeRank) ? 2 * HIDDEN_LOSS : HIDDEN_LOSS;
    }
}
