package org.mendcast.engine.merge;

import java.util.Arrays;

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

    private static final int HIDDEN_LOSS = 90;
    private static final int WRONG_BYTES = 60;
    private static final int WRONG_HEADER = 85;
    private static final int OUT_OF_PLACE = 40;
    private static final int IMPOSSIBLE = Integer.MAX_VALUE / 3;

    private static final int BASE = 0;
    private static final int COPY = 1;
    private static final int BOTH = 2;
    private static final int STEPS = 3;

    private final Tracks base;
    private final Tracks copy;
    private final Anchors anchors;
    private final Placement placement;
    private int[] forward = new int[0];
    private int[] backward = new int[0];

    private int pid;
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

    /** Sets the runs to weave, as ranges of ranks. Returns false if they are too long. */
    boolean select(int ofPid, int fromBaseRank, int toBaseRank, int fromCopyRank, int toCopyRank) {
        pid = ofPid;
        baseFrom = fromBaseRank;
        baseCount = toBaseRank - fromBaseRank;
        copyFrom = fromCopyRank;
        copyCount = toCopyRank - fromCopyRank;
        return (baseCount + 1L) * (copyCount + 1) <= MOST_CELLS;
    }

    /**
     * Places the copy's entries, and returns the base rank at which the last of them left off.
     *
     * @param joinedBefore the entries before the two runs are one packet
     * @param joinedAfter so are those after them
     */
    int weave(boolean joinedBefore, boolean joinedAfter, Certainty certainty) {
        int start = joinedBefore ? BOTH : BASE;
        fill(start, joinedAfter);
        int best = backward[cell(0, 0) + start];
        boolean enclosed = joinedBefore && joinedAfter && certainty != Certainty.PROVEN;
        boolean distinctiveInDoubt = false;
        int i = 0;
        for (int j = 0, last = start; j < copyCount; ) {
            int step = BOTH;
            while (rest(i, j, last, step) != backward[cell(i, j) + last]) {
                step--;
            }
            if (step != BASE) {
                int entry = copy.index[copyFrom + j];
                boolean equal = step == BOTH && base.key[baseFrom + i] == copy.key[copyFrom + j];
                int margin = step == BOTH ? Math.min(certainty.margin, Certainty.SURE.margin) : certainty.margin;
                boolean clear = equal || otherwise(i, j, step) - best >= margin;
                byte fate = step == BOTH ? Placement.SAME_PLACE : Placement.NEW;
                // Padding fits equally well in many places, and each gives the same stream.
                boolean indifferent = enclosed && step == COPY && anchors.common[entry];
                placement.set(entry, clear || indifferent ? fate : Placement.DOUBTFUL, baseFrom + i);
                distinctiveInDoubt |= !clear && !indifferent;
                j++;
            }
            i += step == COPY ? 0 : 1;
            last = step;
        }
        if (distinctiveInDoubt) {
            withdrawPadding();
        }
        return baseFrom + i;
    }

    /** Padding takes its place from its neighbours, so it is in doubt when they are. */
    private void withdrawPadding() {
        for (int j = 0; j < copyCount; j++) {
            int entry = copy.index[copyFrom + j];
            if (anchors.common[entry] && placement.fate[entry] == Placement.NEW) {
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
        return PER_PACKET * missing(i, j, last, joinedAfter ? BOTH : BASE);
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
        int cost = PER_PACKET * missing(i, j, last, step);
        if (step == BASE) {
            boolean passed = j < copyCount && base.index[baseRank] >= anchors.before[copy.index[copyRank]];
            return cost
                    + PER_PACKET
                    + (last != BASE && copy.runsInto(pid, copyRank) ? HIDDEN_LOSS : 0)
                    + (passed ? OUT_OF_PLACE : 0);
        }
        int entry = copy.index[copyRank];
        if (step == COPY) {
            boolean early = i < baseCount && base.index[baseRank] <= anchors.after[entry];
            return cost
                    + PER_NEW_PACKET
                    + (last != COPY && base.runsInto(pid, baseRank) ? HIDDEN_LOSS : 0)
                    + (early ? OUT_OF_PLACE : 0);
        }
        if (base.index[baseRank] < anchors.after[entry] || base.index[baseRank] > anchors.before[entry]) {
            cost += OUT_OF_PLACE;
        }
        if (base.key[baseRank] != copy.key[copyRank]) {
            cost += PacketKey.sameCounter(base.key[baseRank], copy.key[copyRank]) ? WRONG_BYTES : WRONG_HEADER;
        }
        return cost + PER_PACKET;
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
