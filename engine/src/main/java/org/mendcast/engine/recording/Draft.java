package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Queue;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.recording.RecordingMerge.Output;
import org.mendcast.engine.ts.TsPacket;

/**
 * The output of {@link Lockstep} as runs of packets in the reels: those that are only proposed, those confirmed and not
 * yet written, and the last that were. The lockstep's lag bounds the first two.
 */
final class Draft {
    /** Packets that adjoin in a reel's spool, and the recordings that have them. */
    private static final class Run {
        final Reel reel;
        final long index;
        final int witnesses;

        /** The first recording has packets in their place, with these bytes or others. */
        final boolean hasOwnVersion;

        int count;

        Run(Reel reel, long index, int count, int witnesses, boolean hasOwnVersion) {
            this.reel = reel;
            this.index = index;
            this.count = count;
            this.witnesses = witnesses;
            this.hasOwnVersion = hasOwnVersion;
        }
    }

    private final Cursor[] cursors;
    private final int[] suppliersByPid;
    private final Repeats repeats;
    private final Repeats.Watcher watcher;
    private final Tally tally;
    private final Output output;
    private final Deque<Run> proposed = new ArrayDeque<>();
    private final Queue<Run> unwritten = new ArrayDeque<>();
    private final Queue<Run> written = new ArrayDeque<>();
    private final long[] lastGlances = new long[TsPacket.PID_COUNT];
    private final int[] lastWitnesses = new int[TsPacket.PID_COUNT];
    private final Strip scratch = new Strip(0);
    private int rememberedPackets;
    private boolean remembersAll;

    Draft(Cursor[] cursors, int[] suppliersByPid, Repeats glanceRepeats, Tally tally, Output output) {
        this.cursors = cursors;
        this.suppliersByPid = suppliersByPid;
        this.tally = tally;
        this.output = output;
        repeats = glanceRepeats;
        watcher = glanceRepeats.newWatcher();
    }

    /** Starts afresh from what has been written. */
    void begin() {
        proposed.clear();
        unwritten.clear();
        written.clear();
        rememberedPackets = 0;
        remembersAll = true;
        tally.copyLastGlances(lastGlances);
        Arrays.fill(lastWitnesses, ~Witnesses.VOUCHED);
    }

    /** Of the last confirmed packet of a PID, or a fence. */
    long lastGlance(int pid) {
        return lastGlances[pid];
    }

    int lastWitnesses(int pid) {
        return lastWitnesses[pid];
    }

    void propose(Reel reel, long index, int count, int witnesses) {
        proposed.add(new Run(reel, index, count, witnesses, false));
    }

    /** Proposes a packet from the full merge. */
    void addMerged(Reel reel, long index, int witnesses, boolean hasOwnVersion) {
        Run last = proposed.peekLast();
        if (last != null
                && last.reel == reel
                && last.index + last.count == index
                && Spool.offset(index) > 0
                && last.witnesses == witnesses
                && last.hasOwnVersion == hasOwnVersion) {
            last.count++;
        } else {
            proposed.add(new Run(reel, index, 1, witnesses, hasOwnVersion));
        }
    }

    void withdraw() {
        proposed.clear();
    }

    /**
     * Returns false if the proposed runs leave a counter gap that a recording refutes. The draft is then void.
     *
     * @param merged they come from the full merge, which has weighed that
     */
    boolean confirm(boolean merged) throws IOException {
        for (Run run; (run = proposed.poll()) != null; ) {
            unwritten.add(run);
            Glances glances = run.reel.spool.glances;
            glances.show(watcher, run.index, run.count);
            for (long index = run.index, end = index + run.count, next; index < end; index = next) {
                long glance = glances.get(index);
                int pid = PacketKey.pid(glance);
                next = index + glances.countInSequence(index, (int) (end - index));
                if (isTaken(pid, run)) {
                    if (PacketKey.gap(lastGlances[pid], glance) != 0 && !merged && isRefuted(run, index, pid)) {
                        return false;
                    }
                    lastGlances[pid] = glances.get(next - 1);
                    lastWitnesses[pid] = run.witnesses;
                }
            }
        }
        return true;
    }

    /**
     * Whether another recording runs on unbroken where this one has a gap and little else. That is how a stray packet
     * shows, or a table that a recorder wrote for itself.
     */
    private boolean isRefuted(Run run, long index, int pid) throws IOException {
        for (Cursor cursor : cursors) {
            if ((cursor.reel.witness & lastWitnesses[pid] & ~run.witnesses) != 0 && cursor.compares(pid)) {
                long expected = successor(cursor, lastGlances[pid]);
                if (expected != PacketKey.FENCE && bringsLittle(run.reel.spool, index, expected)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The packet that follows a recent one in a reel with no gap in their PID, or a fence. */
    private static long successor(Cursor cursor, long glance) throws IOException {
        int pid = PacketKey.pid(glance);
        long at = cursor.glances.lastOf(pid, cursor.next);
        for (int n = 0; at != NOWHERE && cursor.glances.get(at) != glance; n++) {
            at = n < PacketKey.COUNTER_PERIOD ? cursor.glances.lastOf(pid, at) : NOWHERE;
        }
        long end = cursor.spool.load(cursor.next + Cursor.MOST_SEARCHED_PACKETS);
        long after = at == NOWHERE ? NOWHERE : cursor.glances.firstOf(pid, at + 1, end);
        return after == NOWHERE || cursor.glances.showsGap(at, after) ? PacketKey.FENCE : cursor.glances.get(after);
    }

    /** Whether a spool comes to a packet soon, and with at most one other of its PID that does not repeat. */
    private boolean bringsLittle(Spool spool, long fromIndex, long expected) throws IOException {
        int pid = PacketKey.pid(expected);
        long end = spool.load(fromIndex + Cursor.MOST_SEARCHED_PACKETS);
        long at = fromIndex;
        for (int n = 0, distinctive = 0; at != NOWHERE && n < PacketKey.COUNTER_PERIOD && distinctive < 2; n++) {
            if (spool.glances.get(at) == expected) {
                return true;
            }
            distinctive += repeats.isDistinctive(spool.glances.get(at)) ? 1 : 0;
            at = spool.glances.firstOf(pid, at + 1, end);
        }
        return false;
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
        for (long index = run.index, end = index + run.count; index < end; ) {
            long glance = spool.glances.get(index);
            int count = spool.glances.countInSequence(index, (int) (end - index));
            if (isTaken(PacketKey.pid(glance), run)) {
                tally.count(glance, spool.glances.get(index + count - 1), count, run.witnesses, run.hasOwnVersion);
                output.write(spool.buffer(index), Spool.offset(index), count * TsPacket.SIZE);
            }
            index += count;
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
                while (to < scratch.size() && isTaken(PacketKey.pid(scratch.key(to)), run)) {
                    to++;
                }
                history.addAll(scratch, from, to);
            }
        }
    }

    private boolean isTaken(int pid, Run run) {
        return (suppliersByPid[pid] & (run.witnesses | run.reel.witness)) != 0;
    }
}
