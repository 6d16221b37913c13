package org.mendcast.bridge.capture;

import java.util.concurrent.TimeUnit;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * Says when each part of a capture was on the air.
 *
 * <p>The PCRs of one PID give the time, while their steps are believable. Across a jump, a stuck or corrupt PCR, or a
 * stretch with none, packets go at the rate seen so far. If the PID falls silent, the next one with a PCR takes over.
 */
final class CaptureClock {
    /** Reception can lose this much; a longer step is a splice, and to wait it out would look like a hung tuner. */
    private static final long LONGEST_STEP_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long FASTEST_PACKET_NANOS = 5_000; // 300 Mbit/s
    private static final long SLOWEST_PACKET_NANOS = 20_000_000; // 75 kbit/s
    private static final long GUESSED_PACKET_NANOS = 376_000; // 4 Mbit/s
    private static final long FASTEST_GUESS_NANOS = 25_000; // 60 Mbit/s
    private static final int NO_PID = -1;

    private int pcrPid = NO_PID;
    private long lastPcr90kHz;
    private long lastPcrNanos;
    private int packetsSincePcr;
    private long elapsedNanos;
    private int untimedPackets;
    private long measuredNanos;
    private long measuredPackets;

    /** Takes the next packet. Returns whether it has moved {@link #elapsedNanos} on to itself. */
    boolean onPacket(byte[] bytes, int offset) {
        untimedPackets++;
        packetsSincePcr++;
        if (TsPacket.isFlagged(bytes, offset) || !TsPacket.hasPcr(bytes, offset)) {
            return false;
        }
        int pid = TsPacket.pid(bytes, offset);
        if (pid != pcrPid && pcrPid != NO_PID && elapsedNanos == lastPcrNanos) {
            return false;
        }
        long pcr90kHz = TsPacket.pcr90kHz(bytes, offset);
        long stepNanos = Clock90kHz.toNanos(Clock90kHz.between(lastPcr90kHz, pcr90kHz));
        if (pid == pcrPid
                && !TsPacket.signalsDiscontinuity(bytes, offset)
                && stepNanos >= packetsSincePcr * FASTEST_PACKET_NANOS
                && stepNanos <= LONGEST_STEP_NANOS) {
            elapsedNanos = Math.max(elapsedNanos, lastPcrNanos + stepNanos);
            measuredNanos += stepNanos;
            measuredPackets += packetsSincePcr;
            untimedPackets = 0;
        } else {
            if (measuredPackets == 0 && pcrPid == NO_PID) {
                // The true rate is one PCR away. A slow guess for this lead-in would put the whole capture behind.
                elapsedNanos += untimedPackets * FASTEST_GUESS_NANOS;
                untimedPackets = 0;
            }
            estimate();
        }
        pcrPid = pid;
        lastPcr90kHz = pcr90kHz;
        lastPcrNanos = elapsedNanos;
        packetsSincePcr = 0;
        return true;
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
