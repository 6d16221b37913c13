package org.mendcast.engine.recording;

import java.util.Arrays;
import org.mendcast.engine.ts.Clock90kHz;

/** What a first reading shows of one recording's PCR: where it begins, and whether it alternates between time lines. */
final class ClockSurvey {
    /** A longer step is a hole or a jump. */
    private static final long JUMP_TICKS = Clock90kHz.TICKS_PER_SECOND;

    /** A splice in and out again is no habit. */
    private static final int LEAST_RETURNS = 4;

    /** The latest tell the distance as well as all would, so the oldest give way. */
    private static final int RETURNS_KEPT = 63;

    private final long[] distances = new long[RETURNS_KEPT];
    private long firstPcr90kHz = -1;
    private long lastJumpTicks;
    private long returns;

    void onStep(long fromPcr90kHz, long toPcr90kHz) {
        firstPcr90kHz = firstPcr90kHz < 0 ? fromPcr90kHz : firstPcr90kHz;
        long stepTicks = Clock90kHz.between(fromPcr90kHz, toPcr90kHz);
        if (stepTicks < 0 || stepTicks > JUMP_TICKS) {
            if (Math.abs(stepTicks + lastJumpTicks) < JUMP_TICKS && (stepTicks < 0) != (lastJumpTicks < 0)) {
                // Both steps include the time that passed, which cancels out.
                distances[(int) (returns++ % RETURNS_KEPT)] = Math.abs(stepTicks - lastJumpTicks) / 2;
            }
            lastJumpTicks = stepTicks;
        }
    }

    RecordingClock clock() {
        long[] sorted = Arrays.copyOf(distances, (int) Math.min(returns, RETURNS_KEPT));
        Arrays.sort(sorted);
        long median = sorted.length == 0 ? 0 : sorted[sorted.length / 2];
        // A PCR with wrong bytes makes a jump and a return too, but each time by another distance.
        long alike = Arrays.stream(sorted)
                .filter(distance -> Math.abs(distance - median) < JUMP_TICKS)
                .count();
        return new RecordingClock(Math.max(0, firstPcr90kHz), alike < LEAST_RETURNS ? 0 : median);
    }
}
