package org.mendcast.engine.frames;

/**
 * What other transmitters have done for a channel or a recording.
 *
 * @param helpers members or recordings shown to have the same frames: live, those that have them now
 * @param mendedHoles runs of lost packets, each of one PID, that were filled
 * @param rebuiltPackets what went into those holes, which may be more packets than were lost
 * @param outvotedPackets packets whose bytes a majority corrected
 * @param fetchedBytes picture and sound taken from helpers
 */
public record FrameReport(int helpers, long mendedHoles, long rebuiltPackets, long outvotedPackets, long fetchedBytes) {
    public static final FrameReport NONE = new FrameReport(0, 0, 0, 0, 0);
}
