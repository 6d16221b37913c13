package org.mendcast.engine.failover.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.repair.ChannelReport;

/** Adds up the reports of a channel's paths, each for the time in which it led, so that no count ever falls. */
final class LeaderReports {
    private static final ChannelReport NOTHING = new ChannelReport(0, 0, 0, 0, 0, 0, 0, List.of());

    private @Nullable RepairPath leader;

    /** What is added to the leader's own counts. */
    private ChannelReport offset = NOTHING;

    void onLeader(RepairPath next) {
        offset = leader == null ? NOTHING : sum(total(), -1, next.report());
        leader = next;
    }

    ChannelReport total() {
        return leader == null ? NOTHING : sum(leader.report(), 1, offset);
    }

    /** The delay and the helpers are the first one's. */
    private static ChannelReport sum(ChannelReport one, int sign, ChannelReport other) {
        return new ChannelReport(
                one.releasedPackets() + sign * other.releasedPackets(),
                one.lostPackets() + sign * other.lostPackets(),
                one.repairedPackets() + sign * other.repairedPackets(),
                one.unrepairedPackets() + sign * other.unrepairedPackets(),
                one.mendedGlitches() + sign * other.mendedGlitches(),
                one.visibleGlitches() + sign * other.visibleGlitches(),
                one.delayNanos(),
                one.helpers());
    }
}
