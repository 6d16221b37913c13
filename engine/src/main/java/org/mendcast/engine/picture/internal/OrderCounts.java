package org.mendcast.engine.picture.internal;

/**
 * The picture order counts of the viewer's stream (ITU-T H.264, 8.2.1.1, and H.265, 8.3.1). Encoders let them rise
 * with the presentation time, so the count of a lost picture follows from its time.
 */
final class OrderCounts {
    private final int usualStep;
    private double periodTicks = 1;
    private double learntTicksPerCount;
    private int sample;
    private long samplePtsTicks;
    private int base;
    private int highest;
    private long highestPtsTicks;

    /** @param usualStep from one frame to the next, until the broadcast has shown its own */
    OrderCounts(int usualStep) {
        this.usualStep = usualStep;
    }

    void setPeriod(double ticks) {
        periodTicks = ticks;
    }

    /** The count that a decoder makes of these low bits. */
    int expand(int lsb, int lsbBits) {
        int spareBits = Integer.SIZE - lsbBits;
        return base - ((base - lsb) << spareBits >> spareBits);
    }

    /** The count of a picture that is shown at this time. */
    int at(long ptsTicks, int lsbBits) {
        double ticksPerCount = learntTicksPerCount > 0 ? learntTicksPerCount : periodTicks / usualStep;
        long step = Math.round((ptsTicks - highestPtsTicks) / ticksPerCount);
        int reach = (1 << lsbBits - 1) - 1;
        long ordered = ptsTicks > highestPtsTicks ? Math.max(1, step) : Math.min(-1, step);
        return base + (int) Math.max(-reach, Math.min(reach, ordered + (highest - base)));
    }

    /** Whether a count is about the one for its time. If not, the broadcast's counts have started again. */
    boolean agrees(int count, long ptsTicks, int lsbBits) {
        int expected = at(ptsTicks, lsbBits);
        return Math.abs(count - expected) <= Math.abs(expected - highest) / 4;
    }

    boolean isLatest(long ptsTicks) {
        return ptsTicks > highestPtsTicks;
    }

    void restart(int count, long ptsTicks) {
        base = count;
        sample = count;
        samplePtsTicks = ptsTicks;
        highest = count;
        highestPtsTicks = ptsTicks;
    }

    /** A picture of the broadcast's own shows how fast the counts rise. */
    void learn(int count, long ptsTicks) {
        if (count - sample > 0 && ptsTicks > samplePtsTicks) {
            learntTicksPerCount = (double) (ptsTicks - samplePtsTicks) / (count - sample);
            sample = count;
            samplePtsTicks = ptsTicks;
        }
    }

    /** @param isBase later counts are expanded from this one */
    void onPicture(int count, long ptsTicks, boolean isBase) {
        base = isBase ? count : base;
        if (isLatest(ptsTicks)) {
            highest = count;
            highestPtsTicks = ptsTicks;
        }
    }
}
