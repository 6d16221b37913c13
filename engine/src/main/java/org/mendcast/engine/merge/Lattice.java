package org.mendcast.engine.merge;

import static org.mendcast.engine.merge.StepCosts.BASE;
import static org.mendcast.engine.merge.StepCosts.BOTH;
import static org.mendcast.engine.merge.StepCosts.COPY;
import static org.mendcast.engine.merge.StepCosts.STEPS;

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
     * StepCosts prices the stories. The backward pass finds the best, and the forward pass gives the price of the best
     * that treats a packet otherwise. If that is nearly as cheap, the packet's place is in doubt.
     */

    /** Larger problems are left in doubt. Runs this long hold PCRs, which split them first. */
    static final int MOST_CELLS = 1 << 16;

    private static final int IMPOSSIBLE = Integer.MAX_VALUE / 3;

    private final Tracks base;
    private final Tracks copy;
    private final Anchors anchors;
    private final Placement placement;
    private final StepCosts costs;
    private final BitSet paired = new BitSet();
    private int[] placing = new int[0];
    private int[] forward = new int[0];
    private int[] backward = new int[0];

    private int pid;
    private int start;
    private boolean forwardIsFilled;
    private int baseFrom;
    private int baseCount;
    private int copyFrom;
    private int copyCount;

    Lattice(Tracks base, Tracks copy, Anchors anchors, Placement placement) {
        this.base = base;
        this.copy = copy;
        this.anchors = anchors;
        this.placement = placement;
        costs = new StepCosts(base, copy, anchors);
    }

    /** Places the copy's entries. */
    void weave(int ofPid, Stretch stretch, Certainty certainty) {
        pid = ofPid;
        baseFrom = stretch.baseFrom();
        baseCount = stretch.baseTo() - baseFrom;
        copyFrom = stretch.copyFrom();
        copyCount = stretch.copyTo() - copyFrom;
        start = stretch.joinedBefore() ? BOTH : BASE;
        costs.begin(pid, stretch);
        fillBackward();
        trace();
        int best = backward[cell(0, 0) + start];
        boolean enclosed = stretch.joinedBefore() && stretch.joinedAfter();
        // Filler on the wrong side of coded packets does less harm than leaving those out, so the best guess will do.
        if (enclosed && certainty == Certainty.LIKELY && (costs.baseIsAllFiller() || isWholeInCopy())) {
            return;
        }
        boolean distinctiveInDoubt = false;
        for (int j = 0; j < copyCount; j++) {
            int entry = copy.index[copyFrom + j];
            int i = placement.baseRank[entry] - baseFrom;
            if (placement.fate[entry] == Placement.SAME_PLACE) {
                boolean clear = base.key[baseFrom + i] == copy.key[copyFrom + j]
                        || costs.shareAPlace(i, j)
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
    private void trace() {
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

    private void fillBackward() {
        int cells = cell(baseCount, copyCount) + STEPS;
        if (backward.length < cells) {
            backward = new int[Math.min(2 * cells, MOST_CELLS * STEPS)];
            forward = new int[backward.length];
            placing = new int[backward.length];
        }
        forwardIsFilled = false;
        for (int i = baseCount; i >= 0; i--) {
            for (int j = copyCount; j >= 0; j--) {
                for (int step = 0; step < STEPS; step++) {
                    placing[cell(i, j) + step] = allows(i, j, step) ? costs.ofPlacing(i, j, step) : IMPOSSIBLE;
                }
                for (int last = 0; last < STEPS; last++) {
                    backward[cell(i, j) + last] = canFollow(i, j, last) ? cheapestRest(i, j, last) : IMPOSSIBLE;
                }
            }
        }
    }

    /** Whether a story can get here by such a step. */
    private boolean canFollow(int i, int j, int last) {
        return i + j == 0 ? last == start : (last == COPY || i > 0) && (last == BASE || j > 0);
    }

    private int cheapestRest(int i, int j, int last) {
        if (i == baseCount && j == copyCount) {
            return costs.ofEnding(last);
        }
        return Math.min(rest(i, j, last, BOTH), Math.min(rest(i, j, last, BASE), rest(i, j, last, COPY)));
    }

    /** Most stretches are settled without it, so it waits until it is needed. */
    private void fillForward() {
        if (forwardIsFilled) {
            return;
        }
        forwardIsFilled = true;
        Arrays.fill(forward, 0, cell(baseCount, copyCount) + STEPS, IMPOSSIBLE);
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
    }

    /** The cost of the best story in which copy entry {@code j} is not placed by this step at this base entry. */
    private int otherwise(int chosenI, int j, int chosenStep) {
        fillForward();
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
        return placing[cell(i, j) + step] + costs.ofJoin(i, j, last, step);
    }
}
