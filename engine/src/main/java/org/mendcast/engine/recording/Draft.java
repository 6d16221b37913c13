package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** The output of {@link Lockstep} as runs of packets in the reels: those not yet written, and the last that were. */
final class Draft {
    /** Packets that adjoin in a reel's spool, and the recordings that have them. */
    private record Run(Reel reel, long index, int count, int witnesses) {}

    private final int[] suppliersByPid;
    private final Tally tally;
    private final PacketSink output;
    private final Queue<Run> unwritten = new ArrayDeque<>();
    private final Queue<Run> written = new ArrayDeque<>();
    private final long[] lastGlances = new long[TsPacket.PID_COUNT];
    private final boolean[] lastWasUnanimous = new boolean[TsPacket.PID_COUNT];
    private final Strip scratch = new Strip(0);
    private int rememberedPackets;
    private boolean remembersAll;

    Draft(int[] suppliersByPid, Tally tally, PacketSink output) {
        this.suppliersByPid = suppliersByPid;
        this.tally = tally;
        this.output = output;
    }

    /** Starts afresh from what has been written. */
    void begin() {
        unwritten.clear();
        written.clear();
        rememberedPackets = 0;
        remembersAll = true;
        tally.copyLastGlances(lastGlances);
        Arrays.fill(lastWasUnanimous, true);
    }

    /**
     * Returns false if the run leaves a counter gap beside a packet that some recording lacks. That is how a stray
     * packet or a false match would show, so the draft is then of no more use.
     */
    boolean add(Reel reel, long index, int count, int witnesses, boolean unanimous) {
        unwritten.add(new Run(reel, index, count, witnesses));
        for (int n = 0; n < count; n++) {
            long glance = reel.spool.glance(index + n);
            int pid = PacketKey.pid(glance);
            if ((suppliersByPid[pid] & witnesses) != 0) {
                if (PacketKey.gap(lastGlances[pid], glance) != 0 && isSuspectGap(pid, unanimous)) {
                    return false;
                }
                lastGlances[pid] = glance;
                lastWasUnanimous[pid] = unanimous;
            }
        }
        return true;
    }

    private boolean isSuspectGap(int pid, boolean unanimous) {
        return suppliersByPid[pid] != Witnesses.OWN
                && lastGlances[pid] != PacketKey.FENCE
                && !(unanimous && lastWasUnanimous[pid]);
    }

    int unwrittenRuns() {
        return unwritten.size();
    }

    void write(int runs) {
        for (int n = 0; n < runs; n++) {
            Run run = unwritten.remove();
            write(run);
            written.add(run);
            rememberedPackets += run.count;
        }
        while (rememberedPackets > Splicer.HISTORY_PACKETS) {
            rememberedPackets -= written.remove().count;
            remembersAll = false;
        }
    }

    private void write(Run run) {
        Spool spool = run.reel.spool;
        byte[] buffer = spool.buffer(run.index);
        int offset = Spool.offset(run.index);
        for (int n = 0; n < run.count; n++) {
            long glance = spool.glance(run.index + n);
            if (isTaken(glance, run)) {
                tally.count(glance, run.witnesses, false);
                output.onPacket(buffer, offset + n * TsPacket.SIZE);
            }
        }
    }

    /** Brings a strip of what was written before {@link #begin} up to date. It may lose entries, but only its first. */
    void extend(Strip history) throws IOException {
        if (!remembersAll) {
            history.clear();
        }
        for (Run run : written) {
            if (run.index < run.reel.spool.firstIndex()) {
                history.clear();
                continue;
            }
            scratch.clear();
            run.reel.copyTo(scratch, run.index, run.index + run.count);
            scratch.witnessAll(run.witnesses, 0);
            for (int from = 0, to = 0; from < scratch.size(); from = ++to) {
                while (to < scratch.size() && isTaken(scratch.key(to), run)) {
                    to++;
                }
                history.addAll(scratch, from, to);
            }
        }
    }

    private boolean isTaken(long keyOrGlance, Run run) {
        return (suppliersByPid[PacketKey.pid(keyOrGlance)] & run.witnesses) != 0;
    }
}
