package org.mendcast.engine.merge;

import static org.mendcast.engine.merge.StepCosts.BASE;
import static org.mendcast.engine.merge.StepCosts.BOTH;
import static org.mendcast.engine.merge.StepCosts.COPY;
import static org.mendcast.engine.merge.StepCosts.PER_CELL;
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
     * that treats a packet otherwise. If that is nearly as cheap, the packet's place is in doubt. Only the backward
     * pass is kept whole; the forward pass needs one row.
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

    /** By cell and last step, the cost of the best story from there on. */
    private int[] backward = new int[0];

    /** By copy entry, the cost of the best story, and of the best that places it by another step or elsewhere. */
    private int[] cheapest = new int[0];

    private int[] secondCheapest = new int[0];

    /** By copy entries used, the cost of coming to a row by each kind of step that leads there from the row before. */
    private int[] viaBase = new int[0];

    private int[] viaBoth = new int[0];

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

    void reserve(long cells) {
        backward = new int[(int) Math.min(cells, MOST_CELLS) * STEPS];
        costs.table = new short[backward.length * STEPS];
    }

    /** Places the copy's entries. */
    void weave(int ofPid, Stretch stretch, Certainty certainty) {
        pid = ofPid;
        baseFrom = stretch.baseFrom();
        baseCount = stretch.baseTo() - baseFrom;
        copyFrom = stretch.copyFrom();
        copyCount = stretch.copyTo() - copyFrom;
        start = stretch.joinedBefore() ? BOTH : BASE;
        if (backward.length < stretch.cells() * STEPS) {
            reserve(4 * stretch.cells());
        }
        costs.price(pid, stretch);
        fillBackward();
        trace();
        int best = backward[start];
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
                        || otherwise(j) - best >= certainty.margin;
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
                        && ((enclosed && anchors.common[entry]) || otherwise(j) - best >= certainty.margin);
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
            while (rest(i, j, last, step) != backward[cell(i, j) * STEPS + last]) {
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
        int cells = cell(baseCount, copyCount) + 1;
        forwardIsFilled = false;
        for (int last = 0; last < STEPS; last++) {
            backward[(cells - 1) * STEPS + last] = costs.ofEnding(last);
        }
        for (int i = baseCount; i >= 0; i--) {
            fillBackward(i, costs.table, backward);
        }
    }

    private void fillBackward(int i, short[] table, int[] rests) {
        boolean hasBase = i < baseCount;
        int below = cell(1, 0) * STEPS;
        int end = cell(i, copyCount);
        for (int cell = hasBase ? end : end - 1, first = cell(i, 0); cell >= first; cell--) {
            int here = cell * STEPS;
            int afterBase = hasBase ? rests[here + below + BASE] : IMPOSSIBLE;
            int afterCopy = cell < end ? rests[here + STEPS + COPY] : IMPOSSIBLE;
            int afterBoth = hasBase && cell < end ? rests[here + below + STEPS + BOTH] : IMPOSSIBLE;
            for (int last = 0, at = cell * PER_CELL; last < STEPS; last++, at += STEPS) {
                rests[here + last] =
                        least(table[at + BASE] + afterBase, table[at + COPY] + afterCopy, table[at + BOTH] + afterBoth);
            }
        }
    }

    /** The cost of the best story that places copy entry {@code j} otherwise than the very best. */
    private int otherwise(int j) {
        if (!forwardIsFilled) { // most stretches are settled without it
            fillForward();
        }
        return secondCheapest[j];
    }

    private void fillForward() {
        forwardIsFilled = true;
        if (viaBase.length <= copyCount) {
            viaBase = new int[2 * copyCount];
            viaBoth = new int[viaBase.length];
            cheapest = new int[viaBase.length];
            secondCheapest = new int[viaBase.length];
        }
        Arrays.fill(viaBase, 0, copyCount, IMPOSSIBLE);
        Arrays.fill(viaBoth, 0, copyCount, IMPOSSIBLE);
        Arrays.fill(cheapest, 0, copyCount, IMPOSSIBLE);
        Arrays.fill(secondCheapest, 0, copyCount, IMPOSSIBLE);
        (start == BOTH ? viaBoth : viaBase)[0] = 0;
        for (int i = 0; i <= baseCount; i++) {
            fillForward(i, costs.table, backward);
        }
    }

    /** Stories that have placed all of the copy tell nothing more, so the last column is left out. */
    private void fillForward(int i, short[] table, int[] rests) {
        int below = cell(1, 0) * STEPS;
        int toCopy = IMPOSSIBLE;
        int toBoth = IMPOSSIBLE;
        for (int j = 0, cell = cell(i, 0); j < copyCount; j++, cell++) {
            int byBase = viaBase[j];
            int byCopy = toCopy;
            int byBoth = viaBoth[j];
            int at = cell * PER_CELL;
            viaBoth[j] = toBoth;
            viaBase[j] = least(byBase + table[at], byCopy + table[at + STEPS], byBoth + table[at + 2 * STEPS]);
            at++;
            toCopy = least(byBase + table[at], byCopy + table[at + STEPS], byBoth + table[at + 2 * STEPS]);
            at++;
            toBoth = least(byBase + table[at], byCopy + table[at + STEPS], byBoth + table[at + 2 * STEPS]);
            int right = (cell + 1) * STEPS;
            int asNew = toCopy + rests[right + COPY];
            int asSame = i < baseCount ? toBoth + rests[right + below + BOTH] : IMPOSSIBLE;
            if (Math.min(asNew, asSame) < secondCheapest[j]) {
                noteStory(j, asNew);
                noteStory(j, asSame);
            }
        }
    }

    private void noteStory(int j, int cost) {
        secondCheapest[j] = Math.min(secondCheapest[j], Math.max(cheapest[j], cost));
        cheapest[j] = Math.min(cheapest[j], cost);
    }

    private int rest(int i, int j, int last, int step) {
        int nextI = step == COPY ? i : i + 1;
        int nextJ = step == BASE ? j : j + 1;
        return nextI > baseCount
                ? IMPOSSIBLE
                : costs.table[cell(i, j) * PER_CELL + last * STEPS + step]
                        + backward[cell(nextI, nextJ) * STEPS + step];
    }

    private int cell(int i, int j) {
        return i * (copyCount + 1) + j;
    }

    private static int least(int one, int two, int three) {
        return Math.min(one, Math.min(two, three));
    }
}
