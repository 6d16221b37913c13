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
    static final int PER_CELL = STEPS * STEPS;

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

    /** No packet's key. */
    private static final long REMARKABLE = -1;

    /** By cell, last step and step. Cells go row by row, a row for each {@code i}. Impossible steps have any cost. */
    short[] table = new short[0];

    private final Side base;
    private final Side copy;
    private final Anchors anchors;
    private int pid;

    /** By the packets that the counters show to be missing. */
    private final int[] gapCosts = new int[PacketKey.COUNTER_PERIOD];

    private boolean joinedAfter;
    private int chargedEvery;

    /** By copy entry, whether PCRs or anchors enclose it otherwise than the one before. */
    private boolean[] moves = new boolean[0];

    /** One of the two runs, with all that can be known of an entry without looking at the other run. */
    private final class Side {
        final Tracks tracks;
        int from;
        int count;

        /** For the packets that the counters show to be missing before an entry. */
        int[] gap = new int[0];

        /** For putting a counted packet of the other run there. */
        int[] parting = new int[0];

        /** The key just before the entry in the strip, or {@link #REMARKABLE} if more than keys bears on a pairing. */
        long[] neighbour = new long[0];

        Side(Tracks tracks) {
            this.tracks = tracks;
        }

        void price() {
            if (gap.length <= count) {
                gap = new int[2 * count + 1];
                parting = new int[gap.length];
                neighbour = new long[gap.length];
            }
            for (int n = 0; n <= count; n++) {
                boolean inside = from + n > tracks.from(pid) && from + n < tracks.to(pid);
                int missing = inside ? PacketKey.gap(key(n - 1), key(n)) : 0;
                gap[n] = gapCosts[missing];
                parting[n] = inside && missing == 0 ? hiddenLoss(tracks, from + n) : 0;
                neighbour[n] = n < count && isPlain(n) ? tracks.strip.keys[tracks.index[from + n] - 1] : REMARKABLE;
            }
        }

        private boolean isPlain(int n) {
            int index = tracks.index[from + n];
            return index > 0
                    && PacketKey.hasPayload(key(n))
                    && !PacketKey.isFiller(key(n))
                    && tracks.strip.stamps[index] == Stamp.NONE
                    && tracks.strip.stamps[index - 1] == Stamp.NONE;
        }

        long key(int n) {
            return tracks.key[from + n];
        }
    }

    StepCosts(Tracks base, Tracks copy, Anchors anchors) {
        this.base = new Side(base);
        this.copy = new Side(copy);
        this.anchors = anchors;
    }

    /** Fills the table. */
    void price(int ofPid, Stretch stretch) {
        pid = ofPid;
        base.from = stretch.baseFrom();
        base.count = stretch.baseTo() - base.from;
        copy.from = stretch.copyFrom();
        copy.count = stretch.copyTo() - copy.from;
        joinedAfter = stretch.joinedAfter();
        chargedEvery = 1 + (base.count + copy.count) / MOST_PACKETS_CHARGED;
        priceGaps();
        base.price();
        copy.price();
        findMoves();
        for (int i = 0; i <= base.count; i++) {
            priceRow(i);
        }
    }

    /** For the join with what follows the two runs. */
    int ofEnding(int last) {
        int i = base.count;
        int j = copy.count;
        if (base.from + i == base.tracks.to(pid)) {
            return 0;
        }
        if (last == COPY) {
            return joinedAfter ? copy.gap[j] : gapCosts[PacketKey.counterGap(copy.key(j - 1), base.key(i))];
        }
        return last == BOTH && joinedAfter ? Math.min(base.gap[i], copy.gap[j]) : base.gap[i];
    }

    /** A step pays for its entry's place, and for what neither side has since the last, by the kindest reading. */
    private void priceRow(int i) {
        boolean hasBase = i < base.count;
        boolean opensPid = base.from + i == base.tracks.from(pid);
        long baseKey = hasBase ? base.key(i) : PacketKey.FENCE;
        long lastBaseKey = opensPid ? PacketKey.FENCE : base.key(i - 1);
        int baseGap = base.gap[i];
        int baseParting = base.parting[i];
        long baseNeighbour = base.neighbour[i];
        short[] costs = table;
        long copyKey = PacketKey.FENCE;
        int baseFirst = 0;
        int copyFirst = 0;
        int untilCharged = (chargedEvery - (base.from + i + copy.from) % chargedEvery) % chargedEvery;
        for (int j = 0, at = i * (copy.count + 1) * PER_CELL; j <= copy.count; j++, at += PER_CELL) {
            boolean hasBoth = hasBase && j < copy.count;
            int gapAfterCopy = gapCosts[PacketKey.counterGap(copyKey, baseKey)];
            copyKey = j < copy.count ? copy.key(j) : PacketKey.FENCE;
            int gapAfterBase = opensPid ? 0 : gapCosts[PacketKey.counterGap(lastBaseKey, copyKey)];
            int copyGap = copy.gap[j];
            if (hasBase && moves[j]) {
                baseFirst = hasBoth ? ofBaseFirst(base.from + i, copy.from + j) : 0;
                copyFirst = hasBoth ? ofCopyFirst(base.from + i, copy.from + j) : 0;
            }
            // One wrong guess at the interleaving misplaces a whole run, so a long run is not charged for every packet.
            int waived = untilCharged == 0 ? 0 : PAST_ANCHOR;
            untilCharged = (untilCharged == 0 ? chargedEvery : untilCharged) - 1;
            int forBase = PER_PACKET + (baseFirst == waived ? 0 : baseFirst);
            int forCopy = PER_NEW_PACKET + (copyFirst == waived ? 0 : copyFirst);
            int forBoth = forBase + forCopy - PER_NEW_PACKET;
            long copyNeighbour = copy.neighbour[j];
            if (baseNeighbour != REMARKABLE && copyNeighbour != REMARKABLE && baseNeighbour != copyNeighbour) {
                forBoth += ofBytes(baseKey, copyKey);
            } else if (hasBoth) {
                forBoth = ofPairing(i, j, forBoth);
            }
            int partingCopy = forBase + partedBy(baseKey, copy.parting[j]);
            int partingBase = forCopy + partedBy(copyKey, baseParting);
            costs[at + BASE * STEPS + BASE] = (short) (forBase + baseGap);
            costs[at + BASE * STEPS + COPY] = (short) (partingBase + gapAfterBase);
            costs[at + BASE * STEPS + BOTH] = (short) (forBoth + baseGap);
            costs[at + COPY * STEPS + BASE] = (short) (partingCopy + gapAfterCopy);
            costs[at + COPY * STEPS + COPY] = (short) (forCopy + copyGap);
            costs[at + COPY * STEPS + BOTH] = (short) (forBoth + copyGap);
            costs[at + BOTH * STEPS + BASE] = (short) (partingCopy + baseGap);
            costs[at + BOTH * STEPS + COPY] = (short) (partingBase + copyGap);
            costs[at + BOTH * STEPS + BOTH] = (short) (forBoth + Math.min(baseGap, copyGap));
        }
    }

    /** Packets without payload are not counted, so any one of them may go without a trace. */
    private static int partedBy(long key, int ifCounted) {
        return PacketKey.hasPayload(key) ? ifCounted : Math.min(ifCounted, UNSURPRISING_LOSS);
    }

    private static int ofBytes(long baseKey, long copyKey) {
        return baseKey == copyKey ? 0 : PacketKey.sameHeader(baseKey, copyKey) ? WRONG_BYTES : WRONG_HEADER;
    }

    /** For taking two entries as one packet, where their place alone costs so much. */
    private int ofPairing(int i, int j, int forPlace) {
        if (base.tracks.isUnlike(base.from + i, copy.tracks, copy.from + j)) {
            return UNLIKE;
        }
        int cost = forPlace + ofBytes(base.key(i), copy.key(j));
        cost -= base.key(i) != copy.key(j) && shareAPlace(i, j) ? SHARED_PLACE : 0;
        int baseIndex = base.tracks.index[base.from + i];
        boolean apart = anchors.tellApart(base.tracks.strip, baseIndex, copy.tracks.index[copy.from + j]);
        return cost + (apart ? PAST_PCR : 0);
    }

    private void findMoves() {
        moves = moves.length <= copy.count ? new boolean[2 * copy.count + 1] : moves;
        Tracks tracks = copy.tracks;
        for (int j = 0, rank = copy.from; j <= copy.count; j++, rank++) {
            moves[j] = j == 0
                    || j == copy.count
                    || tracks.earliest[rank] != tracks.earliest[rank - 1]
                    || tracks.latest[rank] != tracks.latest[rank - 1]
                    || anchors.before[tracks.index[rank]] != anchors.before[tracks.index[rank - 1]]
                    || anchors.after[tracks.index[rank]] != anchors.after[tracks.index[rank - 1]];
        }
    }

    boolean shareAPlace(int i, int j) {
        return anchors.shareAPlace(
                base.tracks.strip,
                base.tracks.index[base.from + i],
                copy.tracks.strip,
                copy.tracks.index[copy.from + j]);
    }

    private int ofBaseFirst(int baseRank, int copyRank) {
        if (copy.tracks.surelyPrecedes(copyRank, base.tracks, baseRank)) {
            return PAST_PCR;
        }
        boolean seemsLater = base.tracks.index[baseRank] > anchors.before[copy.tracks.index[copyRank]]
                || copy.tracks.likelyPrecedes(copyRank, base.tracks, baseRank);
        return seemsLater ? PAST_ANCHOR : 0;
    }

    private int ofCopyFirst(int baseRank, int copyRank) {
        if (base.tracks.surelyPrecedes(baseRank, copy.tracks, copyRank)) {
            return PAST_PCR;
        }
        boolean seemsLater = base.tracks.index[baseRank] < anchors.after[copy.tracks.index[copyRank]]
                || base.tracks.likelyPrecedes(baseRank, copy.tracks, copyRank);
        return seemsLater ? PAST_ANCHOR : 0;
    }

    private void priceGaps() {
        boolean shortHoles = hasShortHoles();
        for (int packets = 1; packets < gapCosts.length; packets++) {
            gapCosts[packets] = shortHoles
                    ? PER_PACKET * packets + SHORT_HOLE
                    : Math.min(PER_PACKET_OF_LONG_HOLE * packets + 1, LONG_HOLE);
        }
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
