package org.mendcast.engine.frames;

import java.util.List;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.ChannelReport;

/**
 * What became of the holes that packet repair left. A hole that is still held counts as neither mended nor visible, so
 * that no count in a report ever falls.
 */
final class Outcome {
    private long heldPackets;
    private long heldGlitches;
    private long restoredPackets;
    private long mendedGlitches;
    private boolean glitchEntering;
    private boolean glitchLeaving;
    private boolean glitchShows;
    private long delayNanos;
    private long reportedUnrepaired;
    private long reportedVisible;

    void onEntry(int lostPackets) {
        heldPackets += lostPackets;
        heldGlitches += lostPackets > 0 && !glitchEntering ? 1 : 0;
        glitchEntering = lostPackets > 0;
    }

    void onExit(int lostPackets, int restored, long heldNanos) {
        heldPackets -= lostPackets;
        restoredPackets += Math.min(lostPackets, restored);
        if (lostPackets == 0 && glitchLeaving) {
            heldGlitches--;
            mendedGlitches += glitchShows ? 0 : 1;
        }
        glitchLeaving = lostPackets > 0;
        glitchShows = glitchLeaving && (glitchShows || restored < lostPackets);
        delayNanos = heldNanos;
    }

    ChannelReport amend(ChannelReport packets, boolean helped, List<PeerId> helpers) {
        long restored = Math.min(restoredPackets, packets.unrepairedPackets());
        long mended = Math.min(mendedGlitches, packets.visibleGlitches());
        reportedUnrepaired =
                Math.max(reportedUnrepaired, packets.unrepairedPackets() - restored - (helped ? heldPackets : 0));
        reportedVisible = Math.max(reportedVisible, packets.visibleGlitches() - mended - (helped ? heldGlitches : 0));
        return new ChannelReport(
                packets.releasedPackets() + restored,
                packets.lostPackets(),
                packets.repairedPackets() + restored,
                reportedUnrepaired,
                packets.mendedGlitches() + mended,
                reportedVisible,
                helped ? Math.max(packets.delayNanos(), delayNanos) : packets.delayNanos(),
                helpers);
    }
}
