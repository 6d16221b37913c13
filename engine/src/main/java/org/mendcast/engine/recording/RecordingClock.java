package org.mendcast.engine.recording;

import org.mendcast.engine.ts.Clock90kHz;

/**
 * Turns PCRs into times that all recordings of a merge share, and that run on where the PCR wraps.
 *
 * <p>Some multiplexers put two time lines on one PID. Modulo the distance between them they are one, which then turns
 * back once in that distance, like any clock that jumps. If that is too often, the PCR is not used at all.
 *
 * @param firstPcr90kHz of the first recording
 * @param timeLinesApartTicks 0 if there is one time line
 */
record RecordingClock(long firstPcr90kHz, long timeLinesApartTicks) {
    /** Other recordings may begin this much earlier. That leaves 23 hours until the times wrap. */
    private static final long LEAD_TICKS = 3 * 3_600 * Clock90kHz.TICKS_PER_SECOND;

    private static final long LEAST_USEFUL_TICKS = 10 * Clock90kHz.TICKS_PER_SECOND;

    boolean isTrusted() {
        return timeLinesApartTicks == 0 || timeLinesApartTicks >= LEAST_USEFUL_TICKS;
    }

    /** Never negative. */
    long ticks(long pcr90kHz) {
        if (timeLinesApartTicks == 0) {
            return Clock90kHz.wrap(pcr90kHz - firstPcr90kHz + LEAD_TICKS);
        }
        long sinceFirst = Clock90kHz.between(firstPcr90kHz, pcr90kHz);
        return Math.floorMod(sinceFirst + timeLinesApartTicks / 8, timeLinesApartTicks);
    }
}
