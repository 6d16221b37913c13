package org.mendcast.engine.conceal.internal;

import java.util.Arrays;
import org.mendcast.engine.picture.internal.CodedFrame;

/** The rhythm of a broadcast's frames and key frames, learnt from those that came with no loss between them. */
final class Cadence {
    private static final int REMEMBERED_STEPS = 16;
    private static final int REMEMBERED_GOPS = 4;
    private static final double USUAL_PERIOD_TICKS = 3600;

    /** No broadcast has more than 120 frames a second. */
    static final long SHORTEST_PERIOD_TICKS = 750;

    /** The periods of 23.976 and 59.94 Hz, which stamps can only round. */
    private static final double[] FRACTIONAL_PERIODS = {3753.75, 1501.5};

    /** Film is shown for up to three periods a frame. */
    private static final int MOST_REPEATS = 3;

    private final long[] steps = new long[REMEMBERED_STEPS];
    private final long[] gops = new long[REMEMBERED_GOPS];
    private int stepCount;
    private int nextGop;
    private long gopBoundTicks;
    private double periodTicks = USUAL_PERIOD_TICKS;
    private long longestStepTicks;
    private int framesSinceRepeat = REMEMBERED_STEPS;
    private long keyTicks;
    private boolean unbrokenSinceKey;

    double periodTicks() {
        return periodTicks;
    }

    /** The longest recent time from one key frame to the next; 0 until one has been seen. */
    long gopTicks() {
        long longest = 0;
        for (long gop : gops) {
            longest = Math.max(longest, gop);
        }
        return longest > 0 ? longest : gopBoundTicks;
    }

    /** @param stepTicks from the frame before; 0 if frames may be missing there */
    void onFrame(CodedFrame<?> frame, long decodeTicks, long stepTicks) {
        framesSinceRepeat = frame.repeats() ? 0 : Math.min(REMEMBERED_STEPS, framesSinceRepeat + 1);
        if (stepTicks >= SHORTEST_PERIOD_TICKS) {
            onStep(stepTicks);
        }
        if (frame.isKey()) {
            // Across a loss a key frame may have been missed, so the time counts only as an upper bound.
            long gopTicks = decodeTicks - keyTicks;
            if (unbrokenSinceKey && stepTicks > 0) {
                gops[nextGop] = gopTicks;
                nextGop = (nextGop + 1) % REMEMBERED_GOPS;
            } else if (keyTicks != 0 && gopTicks > 0 && (gopBoundTicks == 0 || gopTicks < gopBoundTicks)) {
                gopBoundTicks = gopTicks;
            }
            keyTicks = decodeTicks;
        }
        unbrokenSinceKey = frame.isKey() || (unbrokenSinceKey && stepTicks > 0 && frame.isReadable());
    }

    /** How many frames fit into a step besides the one that it starts from. */
    int framesWithin(long stepTicks) {
        return (int) Math.max(0, Math.floor(stepTicks / periodTicks + 0.25) - 1);
    }

    /** Whether a step shows that frames are missing, where no counter does. A splice would not keep to the grid. */
    boolean showsLoss(long stepTicks) {
        double fields = 2 * stepTicks / periodTicks;
        double longestTicks = Math.max(
                (double) longestStepTicks, framesSinceRepeat < REMEMBERED_STEPS ? MOST_REPEATS * periodTicks : 0);
        return stepCount >= REMEMBERED_STEPS / 2
                && stepTicks > longestTicks + 0.75 * periodTicks
                && Math.abs(fields - Math.round(fields)) < 0.05;
    }

    private void onStep(long stepTicks) {
        steps[stepCount % REMEMBERED_STEPS] = stepTicks;
        stepCount = stepCount + 1 == 2 * REMEMBERED_STEPS ? REMEMBERED_STEPS : stepCount + 1;
        long[] sorted = Arrays.copyOf(steps, Math.min(stepCount, REMEMBERED_STEPS));
        Arrays.sort(sorted);
        longestStepTicks = sorted[sorted.length - 1];
        periodTicks = sorted[sorted.length / 4];
        for (double fractional : FRACTIONAL_PERIODS) {
            periodTicks = Math.abs(periodTicks - fractional) < 1 ? fractional : periodTicks;
        }
    }
}
