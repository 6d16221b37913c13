package org.mendcast.engine.recording;

import java.util.List;

/**
 * What a merge of recordings did.
 *
 * @param rebuiltHoles filled whole from frames of another transmitter's multiplex; the rows still count them
 * @param rebuiltPackets what was put in from those frames
 */
public record MergeReport(List<Input> inputs, List<Pid> pids, long rebuiltHoles, long rebuiltPackets) {
    /** What a recording was good for. */
    public enum Use {
        OWN,
        PACKETS,
        FRAMES,
        NOTHING_IN_COMMON
    }

    /** @param skippedBytes belong to no packet */
    public record Input(String name, Use use, long packets, long flaggedPackets, long skippedBytes) {}

    /**
     * @param addedPackets the first recording lacks, also before its start and after its end
     * @param correctedPackets the first recording has with wrong bytes and no flag, by the vote of the others
     * @param missingPackets in the holes that are left; a lower bound, as counters tell it modulo 16
     */
    public record Pid(
            int pid, long packets, long addedPackets, long correctedPackets, long holes, long missingPackets) {}
}
