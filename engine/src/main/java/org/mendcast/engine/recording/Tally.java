package org.mendcast.engine.recording;

import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.ts.TsPacket;

/** Counts, by PID, what was written and where it came from. */
final class Tally {
    private final long[] packets = new long[TsPacket.PID_COUNT];
    private final long[] added = new long[TsPacket.PID_COUNT];
    private final long[] corrected = new long[TsPacket.PID_COUNT];
    private final long[] holes = new long[TsPacket.PID_COUNT];
    private final long[] missing = new long[TsPacket.PID_COUNT];
    private final long[] lastGlances = Reel.noKeys();

    /**
     * Counts packets of one PID with no gap among them, from one glance to another.
     *
     * @param hasOwnVersion the first recording has packets in their place, with these bytes or others
     */
    void count(long glance, long lastGlance, int count, int witnesses, boolean hasOwnVersion) {
        int pid = PacketKey.pid(glance);
        int gap = packets[pid] == 0 || pid == TsPacket.NULL_PID ? 0 : PacketKey.gap(lastGlances[pid], glance);
        packets[pid] += count;
        lastGlances[pid] = lastGlance;
        if (gap != 0) {
            holes[pid]++;
            missing[pid] += gap;
        }
        if ((witnesses & Witnesses.OWN) == 0) {
            (hasOwnVersion ? corrected : added)[pid] += count;
        }
    }

    /** Fills a table with the last {@link Glance} of each PID, or a fence. */
    void copyLastGlances(long[] byPid) {
        System.arraycopy(lastGlances, 0, byPid, 0, byPid.length);
    }

    List<MergeReport.Pid> byPid() {
        List<MergeReport.Pid> rows = new ArrayList<>();
        for (int pid = 0; pid < TsPacket.PID_COUNT; pid++) {
            if (packets[pid] > 0) {
                rows.add(new MergeReport.Pid(pid, packets[pid], added[pid], corrected[pid], holes[pid], missing[pid]));
            }
        }
        return rows;
    }
}
