package org.mendcast.engine.merge;

import java.util.Arrays;
import java.util.BitSet;

/** Orders two damaged runs of one PID that share no anchor. */
final class Lattice {
    /*
     * Between two anchors both copies may have packets that the other lacks, padding that may or may not be the same
     * padding, and wrong bytes. Each way to weave them into one sequence is a story of what was lost where, and this
     * class finds the likeliest by the forward-backward method over (base entries used, copy entries used, who
     * supplied the last one).
     *
     * Costs are tenths of a nat, rounded from the heavy-tailed bursts that receivers show: a story pays for its
     * length, far more for a loss that left the counters in step or for bytes that are wrong with no flag, and for
     * each packet that it moves past the anchors and PCRs of other PIDs. The backward pass gives the price of the
     * best story that treats a packet otherwise. If that is nearly as cheap, the packet's place is in doubt.
     */

    /** Larger problems are left in doubt. Runs this long hold PCRs, which split them first. */
    static final int MOST_CELLS = 1 << 16;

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
    private static final int SHARED_PLACE = 85;
    private static final int PAST_PCR = 45;
    private static final int PAST_ANCHOR = 3;
    private static final int MOST_PACKETS_CHARGED = 40;
    private static final int IMPOSSIBLE = Integer.MAX_VALUE / 3;

    private static final int BASE = 0;
    private static final int COPY = 1;
    private static final int BOTH = 2;
    private static final int STEPS = 3;

    private final Tracks base;
    private final Tracks copy;
    private final Anchors anchors;
    private final Placement placement;
    private final BitSet paired = new BitSet();
    private int[] forward = new int[0];
    private int[] backward = new int[0];

    private int pid;
    private boolean shortHoles;
    private int baseFrom;
    private int baseCount;
    private int copyFrom;
    private int copyCount;

    Lattice(Tracks base, Tracks copy, Anchors anchors, Placement placement) {
        this.base = base;
        this.copy = copy;
        this.anchors = anchors;
        this.placement = placement;
    }

    /** Places the copy's entries. */
    void weave(int ofPid, Stretch stretch, Certainty certainty) {
        pid = ofPid;
        baseFrom = stretch.baseFrom();
        baseCount = stretch.baseTo() - baseFrom;
        copyFrom = stretch.copyFrom();
        copyCount = stretch.copyTo() - copyFrom;
        int start = stretch.joinedBefore() ? BOTH : BASE;
        shortHoles = hasShortHoles();
        fill(start, stretch.joinedAfter());
        trace(start);
        int best = backward[cell(0, 0) + start];
        boolean enclosed = stretch.joinedBefore() && stretch.joinedAfter();
        if (enclosed && certainty == Certainty.LIKELY && isWholeInCopy()) {
            return;
        }
        boolean distinctiveInDoubt = false;
        for (int j = 0; j < copyCount; j++) {
            int entry = copy.index[copyFrom + j];
            int i = placement.baseRank[entry] - baseFrom;
            if (placement.fate[entry] == Placement.SAME_PLACE) {
                boolean clear = base.key[baseFrom + i] == copy.key[copyFrom + j]
                        || shareAPlace(baseFrom + i, copyFrom + j)
                        || otherwise(i, j, BOTH) - best >= certainty.margin;
                paired.set(i, clear);
                placement.fate[entry] = clear ? Placement.SAME_PLACE : Placement.DOUBTFUL;
                distinctiveInDoubt |= !clear;
            }
        }
        for (int j = 0; j < copyCount; j++) {
            int entry = copy.index[copyFrom + j];
            int i = placement.baseRank[entry] - baseFrom;
            if (placement.fate[entry] == Placement.NEW && !isProven(j, i)) {
                // Padding fits equally well in many places, and each gives the same stream.
                boolean clear = certainty != Certainty.PROVEN
                        && ((enclosed && anchors.common[entry]) || otherwise(i, j, COPY) - best >= certainty.margin);
                placement.fate[entry] = clear ? Placement.NEW : Placement.DOUBTFUL;
                distinctiveInDoubt |= !clear;
            }
        }
        if (distinctiveInDoubt && certainty != Certainty.PROVEN) {
            withdrawPadding();
        }
    }

    /** Follows the best story, and places every entry by it for the time being. */
    private void trace(int start) {
        paired.clear();
        for (int i = 0, j = 0, last = start; j < copyCount; ) {
            int step = BOTH;
            while (rest(i, j, last, step) != backward[cell(i, j) + last]) {
                step--;
            }
            if (step != BASE) {
                byte fate = step == BOTH ? Placement.SAME_PLACE : Placement.NEW;
                placement.set(copy.index[copyFrom + j++], fate, baseFrom + i);
            }
            i += step == COPY ? 0 : 1;
            last = step;
        }
    }

    /**
     * Whether by the best story the copy has no gap and a version of each of the base's packets. It then matters little
     * which of two places with its counter a garbled packet is put to the vote in.
     */
    private boolean isWholeInCopy() {
        int versions = 0;
        for (int j = 0; j < copyCount; j++) {
            versions += placement.fate[copy.index[copyFrom + j]] == Placement.SAME_PLACE ? 1 : 0;
        }
        return versions == baseCount && copy.isUnbroken(pid, copyFrom, copyFrom + copyCount);
    }

    /** Whether PCRs put every base entry that the copy lacks on the side where the best story has it. */
    private boolean isProven(int j, int i) {
        int earlier = paired.previousClearBit(i - 1);
        int later = paired.nextClearBit(i);
        return (earlier < 0 || base.surelyPrecedes(baseFrom + earlier, copy, copyFrom + j))
                && (later >= baseCount || copy.surelyPrecedes(copyFrom + j, base, baseFrom + later));
    }

    /** Padding takes its place from its neighbours, so it is in doubt when they are. */
    private void withdrawPadding() {
        for (int j = 0; j < copyCount; j++) {
            int entry = copy.index[copyFrom + j];
            boolean isNew = placement.fate[entry] == Placement.NEW;
            if (isNew && anchors.common[entry] && !isProven(j, placement.baseRank[entry] - baseFrom)) {
                placement.fate[entry] = Placement.DOUBTFUL;
            }
        }
    }

    private void fill(int start, boolean joinedAfter) {
        int cells = cell(baseCount, copyCount) + STEPS;
        if (forward.length < cells) {
            forward = new int[Math.min(2 * cells, MOST_CELLS * STEPS)];
            backward = new int[forward.length];
        }
        Arrays.fill(forward, 0, cells, IMPOSSIBLE);
        forward[start] = 0;
        for (int i = 0; i <= baseCount; i++) {
            for (int j = 0; j <= copyCount; j++) {
                for (int last = 0; last < STEPS; last++) {
                    int sofar = forward[cell(i, j) + last];
                    for (int step = 0; sofar < IMPOSSIBLE && step < STEPS; step++) {
                        if (allows(i, j, step)) {
                            int next = next(i, j, step);
                            forward[next] = Math.min(forward[next], sofar + cost(i, j, last, step));
                        }
                    }
                }
            }
        }
        for (int i = baseCount; i >= 0; i--) {
            for (int j = copyCount; j >= 0; j--) {
                for (int last = 0; last < STEPS; last++) {
                    boolean reachable = forward[cell(i, j) + last] < IMPOSSIBLE;
                    backward[cell(i, j) + last] = reachable ? cheapestRest(i, j, last, joinedAfter) : IMPOSSIBLE;
                }
            }
        }
    }

    private int cheapestRest(int i, int j, int last, boolean joinedAfter) {
        if (i < baseCount || j < copyCount) {
            return Math.min(rest(i, j, last, BOTH), Math.min(rest(i, j, last, BASE), rest(i, j, last, COPY)));
        }
        if (baseFrom + i == base.to(pid)) {
            return 0;
        }
        return costOfGap(missing(i, j, last, joinedAfter ? BOTH : BASE));
    }

    /** The cost of the best story in which copy entry {@code j} is not placed by this step at this base entry. */
    private int otherwise(int chosenI, int j, int chosenStep) {
        int cheapest = IMPOSSIBLE;
        for (int i = 0; i <= baseCount; i++) {
            for (int step = COPY; step <= BOTH; step++) {
                for (int last = 0; last < STEPS && (i != chosenI || step != chosenStep); last++) {
                    if (forward[cell(i, j) + last] < IMPOSSIBLE) {
                        cheapest = Math.min(cheapest, forward[cell(i, j) + last] + rest(i, j, last, step));
                    }
                }
            }
        }
        return cheapest;
    }

    private int rest(int i, int j, int last, int step) {
        return allows(i, j, step) ? cost(i, j, last, step) + backward[next(i, j, step)] : IMPOSSIBLE;
    }

    private boolean allows(int i, int j, int step) {
        return (step == COPY || i < baseCount) && (step == BASE || j < copyCount);
    }

    private int next(int i, int j, int step) {
        return cell(step == COPY ? i : i + 1, step == BASE ? j : j + 1) + step;
    }

    private int cell(int i, int j) {
        return (i * (copyCount + 1) + j) * STEPS;
    }

    private int cost(int i, int j, int last, int step) {
        int baseRank = baseFrom + i;
        int copyRank = copyFrom + j;
        int cost = costOfGap(missing(i, j, last, step));
        if (step == BASE) {
            cost += PER_PACKET
                    + (last != BASE && copy.runsInto(pid, copyRank)
                            ? hiddenLoss(copy, copyRank, base.key[baseRank])
                            : 0);
            return cost + (j < copyCount ? costOfBaseFirst(baseRank, copyRank) : 0);
        }
        if (step == COPY) {
            cost += PER_NEW_PACKET
                    + (last != COPY && base.runsInto(pid, baseRank)
                            ? hiddenLoss(base, baseRank, copy.key[copyRank])
                            : 0);
            return cost + (i < baseCount ? costOfCopyFirst(baseRank, copyRank) : 0);
        }
        if (base.key[baseRank] != copy.key[copyRank]) {
            boolean sameCounter = PacketKey.sameCounter(base.key[baseRank], copy.key[copyRank]);
            cost += (sameCounter ? WRONG_BYTES : WRONG_HEADER) - (shareAPlace(baseRank, copyRank) ? SHARED_PLACE : 0);
        }
        cost += anchors.tellApart(base.strip, base.index[baseRank], copy.index[copyRank]) ? PAST_PCR : 0;
        return cost + PER_PACKET + costOfBaseFirst(baseRank, copyRank) + costOfCopyFirst(baseRank, copyRank);
    }

    private boolean shareAPlace(int baseRank, int copyRank) {
        return anchors.shareAPlace(base.strip, base.index[baseRank], copy.strip, copy.index[copyRank]);
    }

    private int costOfBaseFirst(int baseRank, int copyRank) {
        if (copy.surelyPrecedes(copyRank, base, baseRank)) {
            return PAST_PCR;
        }
        boolean seemsLater = base.index[baseRank] > anchors.before[copy.index[copyRank]]
                || copy.likelyPrecedes(copyRank, base, baseRank);
        return seemsLater ? costPastAnchor(baseRank + copyRank) : 0;
    }

    private int costOfCopyFirst(int baseRank, int copyRank) {
        if (base.surelyPrecedes(baseRank, copy, copyRank)) {
            return PAST_PCR;
        }
        boolean seemsLater = base.index[baseRank] < anchors.after[copy.index[copyRank]]
                || base.likelyPrecedes(baseRank, copy, copyRank);
        return seemsLater ? costPastAnchor(baseRank + copyRank) : 0;
    }

    /** One wrong guess at the interleaving misplaces a whole run, so a long run is not charged for every packet. */
    private int costPastAnchor(int diagonal) {
        return diagonal % (1 + (baseCount + copyCount) / MOST_PACKETS_CHARGED) == 0 ? PAST_ANCHOR : 0;
    }

    private int costOfGap(int packets) {
        return shortHoles
                ? PER_PACKET * packets + SHORT_HOLE * Integer.signum(packets)
                : Math.min(PER_PACKET_OF_LONG_HOLE * packets + Integer.signum(packets), LONG_HOLE);
    }

    /** Where both sides have lost much, so may the hole that they share, and its length modulo 16 says nothing. */
    private boolean hasShortHoles() {
        int coded = 0;
        for (int i = 0; i < baseCount; i++) {
            coded += PacketKey.isFiller(base.key[baseFrom + i]) ? 0 : 1;
        }
        for (int j = 0; j < copyCount; j++) {
            coded += anchors.common[copy.index[copyFrom + j]] ? 0 : 1;
        }
        return coded <= MOST_PACKETS_AROUND_SHORT_HOLES;
    }

    /**
     * Packets without payload are not counted, so any one of them may go without a trace. Two PCRs in a row, a silence,
     * or padding that runs into the middle of a frame hint at a loss by themselves. And sound comes in bunches, often
     * of 16 packets, that a short burst takes whole.
     */
    private int hiddenLoss(Tracks tracks, int beforeRank, long lostKey) {
        long next = tracks.key[beforeRank];
        if (!PacketKey.hasPayload(lostKey)
                || (PacketKey.hasPcr(next) && PacketKey.hasPcr(tracks.key[beforeRank - 1]))) {
            return UNSURPRISING_LOSS;
        }
        if (tracks.followsSilence(beforeRank)) {
            return UNSURPRISING_LOSS;
        }
        boolean odd = PacketKey.isFiller(tracks.key[beforeRank - 1])
                && !(PacketKey.isFiller(next) || PacketKey.startsUnit(next) || PacketKey.hasPcr(next));
        return odd || (PacketKey.startsUnit(next) && !base.carriesPcr(pid))
                ? UNSURPRISING_LOSS
                : tracks == base && base.isSeam(beforeRank) ? LOSS_AT_SEAM : HIDDEN_LOSS;
    }

    /** The packets that neither side has between the last step and this one, by the kindest reading of the counters. */
    private int missing(int i, int j, int last, int step) {
        int baseRank = baseFrom + i;
        int copyRank = copyFrom + j;
        if (last == BASE && baseRank == base.from(pid)) {
            return 0;
        }
        int fewest = Integer.MAX_VALUE;
        if (last != COPY && step != COPY) {
            fewest = PacketKey.gap(base.key[baseRank - 1], base.key[baseRank]);
        }
        if (last != BASE && step != BASE) {
            fewest = Math.min(fewest, PacketKey.gap(copy.key[copyRank - 1], copy.key[copyRank]));
        }
        if (last == BASE && step == COPY) {
            return PacketKey.counterGap(base.key[baseRank - 1], copy.key[copyRank]);
        }
        return last == COPY && step == BASE ? PacketKey.counterGap(copy.key[copyRank - 1], base.key[baseRank]) : fewest;
    }
}
