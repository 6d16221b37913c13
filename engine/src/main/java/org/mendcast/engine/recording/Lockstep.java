package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.List;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.recording.RecordingMerge.Output;

/** Merges reels by comparing their bytes, for as long as that leaves nothing to weigh. */
final class Lockstep {
    /*
     * Nearly all of two recordings is alike, and nearly every hole in one is covered whole by another. That needs no
     * fingerprints and no alignment. The reels move on together while their bytes agree. Where they part, and one's
     * next packet is found further on in another, the first has a hole, and waits until the other gets there. Only
     * orders that some recording shows are used.
     *
     * Anything else ends the walk: holes that overlap, bytes that differ, a counter gap where the recordings
     * disagree. The last few hundred packets are then taken back, so that the full merge meets the trouble with room
     * on both sides, and a wrong step just before it does no harm.
     *
     * PIDs that are taken from no helper, such as null packets and rewritten tables, are not compared. The first
     * recording's stay just before its next packet that is, and the helpers' are passed over.
     */

    /** At least this many packets are taken back, and at most about twice as many. */
    static final int LAG_PACKETS = 300;

    /** Short holes are the most common, and the nearest match is the most believable. */
    private static final int[] REACHES = {64, 512, Cursor.MOST_SEARCHED_PACKETS};

    private final Cursor[] cursors;
    private final Draft draft;

    /** Apart from the draft's, since a window writes again what the draft has taken back. */
    private final Repeats.Watcher windowWatcher;

    /** By reel, the index up to which it has been written, and the one up to which it will be next. */
    private final long[] writtenIndexes;

    private final long[] markedIndexes;
    private int markedRuns;
    private long packetsSinceMark;
    private long passedPackets;
    private boolean finished;

    /** @param suppliersByPid the witnesses from which each PID is taken */
    Lockstep(List<Reel> reels, int[] suppliersByPid, Tally tally, Output output) {
        Repeats glanceRepeats = new Repeats();
        windowWatcher = glanceRepeats.newWatcher();
        cursors = new Cursor[reels.size()];
        for (int n = 0; n < cursors.length; n++) {
            cursors[n] = new Cursor(reels.get(n), suppliersByPid, glanceRepeats);
        }
        draft = new Draft(suppliersByPid, glanceRepeats.newWatcher(), tally, output);
        writtenIndexes = new long[cursors.length];
        markedIndexes = new long[cursors.length];
    }

    /**
     * Writes as much as it can, and returns whether that was all.
     *
     * @param indexes by reel, the first packet that comes after all that has been written
     */
    boolean run(long[] indexes) throws IOException {
        for (int n = 0; n < cursors.length; n++) {
            cursors[n].moveTo(indexes[n]);
            cursors[n].awaited = null;
            writtenIndexes[n] = indexes[n];
            markedIndexes[n] = indexes[n];
        }
        markedRuns = 0;
        packetsSinceMark = 0;
        passedPackets = 0;
        draft.begin();
        while (step()) {
            if (packetsSinceMark >= LAG_PACKETS) {
                writeToMark();
            }
        }
        if (finished) {
            draft.write(draft.unwrittenRuns());
        }
        return finished;
    }

    /** Learns what repeats from a packet that a window wrote. */
    void see(long glance) {
        windowWatcher.see(glance);
    }

    /** About how far the last run came. */
    long passedPackets() {
        return passedPackets;
    }

    /** The first recording's first packet that has not been written. */
    long ownIndex() {
        return writtenIndexes[0];
    }

    /** A position that what has been written has reached, or negative infinity if that is nothing. */
    double position() {
        double position = Double.NEGATIVE_INFINITY;
        for (int n = 0; n < cursors.length; n++) {
            if (writtenIndexes[n] > 0) {
                position = Math.max(position, cursors[n].reel.course.leastPosition(writtenIndexes[n] - 1));
            }
        }
        return position;
    }

    /** Appends the last packets that it wrote to those that were written before. */
    void extend(Strip history) throws IOException {
        draft.extend(history);
    }

    private void writeToMark() {
        draft.write(markedRuns);
        markedRuns = draft.unwrittenRuns();
        passedPackets += packetsSinceMark;
        packetsSinceMark = 0;
        for (int n = 0; n < cursors.length; n++) {
            writtenIndexes[n] = markedIndexes[n];
            markedIndexes[n] = cursors[n].next;
            cursors[n].reel.forgetBefore(writtenIndexes[n] - Splicer.HISTORY_PACKETS);
        }
    }

    /** Takes the packets on which the moving reels agree, or else looks at why they do not. */
    private boolean step() throws IOException {
        int count = wake();
        Cursor lead = null;
        int witnesses = 0;
        for (Cursor cursor : cursors) {
            if (cursor.isMoving()) {
                count = Math.min(count, cursor.ready);
                count = lead == null ? count : cursor.spool.countAlike(cursor.next, lead.spool, lead.next, count);
                lead = lead == null ? cursor : lead;
                witnesses |= cursor.reel.witness;
            }
        }
        if (lead == null) {
            finished = true;
            return false;
        }
        return count > 0 ? take(lead, count, witnesses) : settle(lead);
    }

    /** Ends the waits that are over, and returns how many packets may pass before the next one is. */
    private int wake() {
        long most = Integer.MAX_VALUE;
        for (Cursor cursor : cursors) {
            Cursor awaited = cursor.awaited;
            if (awaited != null && (awaited.next >= cursor.awaitedIndex || awaited.ready == 0)) {
                cursor.awaited = null;
            }
        }
        for (Cursor cursor : cursors) {
            if (cursor.awaited != null && cursor.awaited.awaited == null) {
                most = Math.min(most, cursor.awaitedIndex - cursor.awaited.next);
            }
        }
        return (int) most;
    }

    private boolean take(Cursor lead, int count, int witnesses) throws IOException {
        long index = lead.next;
        boolean unanimous = true;
        for (Cursor cursor : cursors) {
            if ((cursor.reel.witness & witnesses) != 0) {
                cursor.moveTo(cursor.next + count);
            }
            unanimous &= cursor.awaited == null || cursor.next == 0;
        }
        packetsSinceMark += count;
        return draft.add(lead.reel, index, count, witnesses, unanimous);
    }

    /** The moving reels differ in their next packets. Returns false if the reason is not plain. */
    private boolean settle(Cursor lead) throws IOException {
        boolean alike = true;
        for (Cursor cursor : cursors) {
            if (cursor.isMoving()) {
                if (!cursor.findHead()) {
                    return moveToHead(cursor);
                }
                alike &= cursor.sharesHead(lead);
            }
        }
        if (!alike) {
            return awaitStart() || awaitEndOfHole();
        }
        boolean sound = true;
        for (Cursor cursor : cursors) {
            sound &= !cursor.isMoving() || moveToHead(cursor);
        }
        return sound;
    }

    private boolean moveToHead(Cursor cursor) throws IOException {
        if (cursor.reel.witness != Witnesses.OWN) {
            packetsSinceMark += cursor.head - cursor.next;
            cursor.moveTo(cursor.head);
        }
        boolean sound = true;
        while (cursor.next < cursor.head) {
            int count = (int) Math.min(cursor.head - cursor.next, cursor.ready);
            sound &= take(cursor, count, Witnesses.OWN);
        }
        return sound;
    }

    /** Makes a reel that begins much later wait until its beginning is in reach. */
    private boolean awaitStart() {
        for (Cursor late : cursors) {
            for (int n = 0; n < cursors.length && late.next == 0 && late.isMoving(); n++) {
                Course course = cursors[n].reel.course;
                double start = late.reel.course.position(0) - Splicer.MARGIN_PACKETS;
                long index = (long) course.index(course.around(start).fromPosition());
                if (cursors[n] != late && cursors[n].isMoving() && index > cursors[n].next) {
                    late.awaited = cursors[n];
                    late.awaitedIndex = index;
                    return true;
                }
            }
        }
        return false;
    }

    private boolean awaitEndOfHole() throws IOException {
        for (int reach : REACHES) {
            for (Cursor holed : cursors) {
                for (Cursor other : cursors) {
                    long index = holed.isMoving() && other.isMoving() && !holed.sharesHead(other)
                            ? holed.findHeadIn(other, reach)
                            : Spool.NOWHERE;
                    if (index != Spool.NOWHERE) {
                        holed.awaited = other;
                        holed.awaitedIndex = index;
                        return true;
                    }
                }
            }
        }
        return false;
    }
}
