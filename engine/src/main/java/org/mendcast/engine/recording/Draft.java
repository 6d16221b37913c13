package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.recording.RecordingMerge.Output;
import org.mendcast.engine.ts.TsPacket;

/** The output of {@link Lockstep} as runs of packets in the reels: those not yet written, and the last that were. */
final class Draft {
    /** Packets that adjoin in a reel's spool, and the recordings that have them. */
    private record Run(Reel reel, long index, int count, int witnesses) {}

    private final int[] suppliersByPid;
    private final Repeats.Watcher watcher;
    private final Tally tally;
    private final Output output;
    private final Queue<Run> unwritten = new ArrayDeque<>();
    private final Queue<Run> written = new ArrayDeque<>();
    private final long[] lastGlances = new long[TsPacket.PID_COUNT];
    private final boolean[] lastWasUnanimous = new boolean[TsPacket.PID_COUNT];
    private final Strip scratch = new Strip(0);

    /** Of the packets in the unwritten runs, whose number the lag bounds. */
    private long[] glances = new long[1024];

    private int unwrittenPackets;
    private int rememberedPackets;
    private boolean remembersAll;

    Draft(int[] suppliersByPid, Repeats.Watcher watcher, Tally tally, Output output) {
        this.suppliersByPid = suppliersByPid;
        this.watcher = watcher;
        this.tally = tally;
        this.output = output;
    }

    /** Starts afresh from what has been written. */
    void begin() {
        unwritten.clear();
        unwrittenPackets = 0;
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
        if (unwrittenPackets + count > glances.length) {
            glances = Arrays.copyOf(glances, 2 * (unwrittenPackets + count));
        }
        int from = unwrittenPackets;
        unwrittenPackets += count;
        glanceAt(reel.spool.buffer(index), Spool.offset(index), from);
        for (int n = from; n < unwrittenPackets; n++) {
            long glance = glances[n];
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

    private void glanceAt(byte[] buffer, int offset, int from) {
        for (int n = from, at = offset; n < unwrittenPackets; n++, at += TsPacket.SIZE) {
            glances[n] = Glance.of(buffer, at);
        }
        // In a loop of its own, so that the processor waits for several slots of the watcher's table at once.
        for (int n = from; n < unwrittenPackets; n++) {
            watcher.see(glances[n]);
        }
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
        int done = 0;
        for (int n = 0; n < runs; n++) {
            Run run = unwritten.remove();
            write(run, done);
            done += run.count;
            written.add(run);
            rememberedPackets += run.count;
        }
        unwrittenPackets -= done;
        System.arraycopy(glances, done, glances, 0, unwrittenPackets);
        while (rememberedPackets > Splicer.HISTORY_PACKETS) {
            rememberedPackets -= written.remove().count;
            remembersAll = false;
        }
    }

    private void write(Run run, int firstGlance) {
        for (int from = 0, to = 0; from < run.count; from = ++to) {
            while (to < run.count && isTaken(glances[firstGlance + to], run)) {
                tally.count(glances[firstGlance + to++], run.witnesses, false);
            }
            output.write(run.reel.spool.buffer(run.index), Spool.offset(run.index + from), (to - from) * TsPacket.SIZE);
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
