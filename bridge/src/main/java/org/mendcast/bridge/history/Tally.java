package org.mendcast.bridge.history;

import org.mendcast.engine.repair.ChannelReport;

/** Packets and glitches over some stretch of time. */
public record Tally(
        long packets,
        long lostPackets,
        long repairedPackets,
        long unrepairedPackets,
        long mendedGlitches,
        long visibleGlitches) {
    static final Tally ZERO = new Tally(0, 0, 0, 0, 0, 0);

    static Tally of(ChannelReport report) {
        return new Tally(
                report.releasedPackets(),
                report.lostPackets(),
                report.repairedPackets(),
                report.unrepairedPackets(),
                report.mendedGlitches(),
                report.visibleGlitches());
    }

    Tally plus(Tally other) {
        return new Tally(
                packets + other.packets,
                lostPackets + other.lostPackets,
                repairedPackets + other.repairedPackets,
                unrepairedPackets + other.unrepairedPackets,
                mendedGlitches + other.mendedGlitches,
                visibleGlitches + other.visibleGlitches);
    }

    /** What has been added since an earlier reading of the same counters. */
    Tally since(Tally earlier) {
        return new Tally(
                Math.max(0, packets - earlier.packets),
                Math.max(0, lostPackets - earlier.lostPackets),
                Math.max(0, repairedPackets - earlier.repairedPackets),
                Math.max(0, unrepairedPackets - earlier.unrepairedPackets),
                Math.max(0, mendedGlitches - earlier.mendedGlitches),
                Math.max(0, visibleGlitches - earlier.visibleGlitches));
    }
}
