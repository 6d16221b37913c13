package org.mendcast.engine.repair;

import java.util.List;
import org.mendcast.engine.link.PeerId;

/**
 * How a channel has fared since it was opened. Counts of holes that nobody could fill come from continuity counters,
 * so they are lower bounds.
 *
 * @param lostPackets did not reach the first aerial intact: the repaired and the unrepaired
 * @param mendedGlitches runs of damaged blocks that left whole
 * @param visibleGlitches runs of damaged blocks that left with a hole
 * @param delayNanos how long recent blocks were held
 * @param helpers members that receive the same broadcast now
 */
public record ChannelReport(
        long releasedPackets,
        long lostPackets,
        long repairedPackets,
        long unrepairedPackets,
        long mendedGlitches,
        long visibleGlitches,
        long delayNanos,
        List<PeerId> helpers) {}
