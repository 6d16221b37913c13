package org.mendcast.bridge.capture;

import java.util.concurrent.TimeUnit;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * Says when each part of a capture was on the air.
 *
 * <p>The PCRs of one PID give the time, while their steps are believable. Across a jump, a stuck or corrupt PCR, or a
 * stretch with none, packets go at the rate seen so far. A PCR that returns to the time line before the jump
 * counts from there. If the PID falls silent, the next one with a PCR takes over.
 */
final class CaptureClock {
    /** Reception can lose this much; a longer step is a splice, and to wait it out would look like a hung tuner. */
    private static final long LONGEST_STEP_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long FASTEST_PACKET_NANOS = 5_000; // 300 Mbit/s
    private static final long SLOWEST_PACKET_NANOS = 20_000_000; // 75 kbit/s
    private static final long GUESSED_PACKET_NANOS = 376_000; // 4 Mbit/s
    private static final long FASTEST_GUESS_NANOS = 25_000; // 60 Mbit/s
    private static final int NO_PID = -1;

    /** A PCR, with the time and the count of packets at it. */
    private record Reading(long pcr90kHz, long nanos, long packets) {
        static final Reading NONE = new Reading(0, 0, 0);

        long nanosTo(long laterPcr90kHz) {
            return Clock90kHz.toNanos(Clock90kHz.between(pcr90kHz, laterPcr90kHz));
        }
    }

    private int pcrPid = NO_PID;
    private Reading last = Reading.NONE;
    private Reading beforeJump = Reading.NONE;
    private long packets;
    private long elapsedNanos;
    private int untimedPackets;
    private long measuredNanos;
    private long measuredPackets;

    /** Takes the next packet. Returns whether it has moved {@link #elapsedNanos} on to itself. */
    boolean onPacket(byte[] bytes, int offset) {
        untimedPackets++;
        packets++;
        if (TsPacket.isFlagged(bytes, offset) || !TsPacket.hasPcr(bytes, offset)) {
            return false;
        }
        int pid = TsPacket.pid(bytes, offset);
        if (pid != pcrPid && pcrPid != NO_PID && elapsedNanos == last.nanos()) {
            return false;
        }
        long pcr90kHz = TsPacket.pcr90kHz(bytes, offset);
        boolean continuous = pid == pcrPid && !TsPacket.signalsDiscontinuity(bytes, offset);
        if (continuous && !runsOnFrom(last, pcr90kHz) && runsOnFrom(beforeJump, pcr90kHz)) {
            Reading returnedTo = beforeJump;
            beforeJump = last;
            last = returnedTo;
        }
        if (continuous && runsOnFrom(last, pcr90kHz)) {
            long stepNanos = last.nanosTo(pcr90kHz);
            elapsedNanos = Math.max(elapsedNanos, last.nanos() + stepNanos);
            measuredNanos += stepNanos;
            measuredPackets += packets - last.packets();
            untimedPackets = 0;
        } else {
            if (measuredPackets == 0 && (pcrPid == NO_PID || beforeJump.equals(Reading.NONE))) {
                // The true rate is a PCR or two away. A slow guess for this lead-in would put the whole capture behind.
                elapsedNanos += untimedPackets * FASTEST_GUESS_NANOS;
                untimedPackets = 0;
            }
            estimate();
            beforeJump = continuous ? last : Reading.NONE;
        }
        pcrPid = pid;
        last = new Reading(pcr90kHz, elapsedNanos, packets);
        return true;
    }

    private boolean runsOnFrom(Reading earlier, long pcr90kHz) {
        long stepNanos = earlier.nanosTo(pcr90kHz);
        return !earlier.equals(Reading.NONE)
                && stepNanos >= (packets - earlier.packets()) * FASTEST_PACKET_NANOS
                && stepNanos <= LONGEST_STEP_NANOS;
    }

    /** Moves the time on to the latest packet without a PCR. */
    void estimate() {
        long packetNanos = measuredPackets == 0 ? GUESSED_PACKET_NANOS : measuredNanos / measuredPackets;
        elapsedNanos += untimedPackets * Math.min(SLOWEST_PACKET_NANOS, packetNanos);
        untimedPackets = 0;
    }

    /** The capture starts again at this time, so its next PCR has nothing to do with the last. */
    void restartAt(long nanos) {
        elapsedNanos = nanos;
        pcrPid = NO_PID;
    }

    long elapsedNanos() {
        return elapsedNanos;
    }
}
