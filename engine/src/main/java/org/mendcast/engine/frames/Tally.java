package org.mendcast.engine.frames;

/** The running counts behind a {@link FrameReport}. */
final class Tally {
    long mendedHoles;
    long rebuiltPackets;
    long outvotedPackets;
    long fetchedBytes;

    FrameReport report(int helpers) {
        return new FrameReport(helpers, mendedHoles, rebuiltPackets, outvotedPackets, fetchedBytes);
    }
}
