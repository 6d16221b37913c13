package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.List;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.recording.RecordingMerge.Output;

/** Merges reels by comparing their bytes, and weighs only the few packets for which that will not do. */
final class Lockstep {
    /*
     * Most of two recordings is alike, and most holes in one are covered whole by another. That needs no alignment.
     * The reels move on together while their bytes agree. Where they part, the cheapest of these that applies settles
     * it:
     *
     * 1. One's next packet is found further on in another. The first has a hole, and waits until the other gets there.
     * 2. Holes overlap, and the counters leave one order (Overlap). Again one reel waits.
     * 3. One has a hole that is longer than any search (Outage). It waits a part of the way, and looks again.
     * 4. The full merge gets the packets up to where the reels meet again (Knot). Padding that is alike need not be the
     *    same padding, so packets are only proposed until a distinctive one confirms them, and a knot begins there.
     *
     * Anything else ends the walk: reels that do not meet within reach, a knot that leaves much in doubt, a counter gap
     * that a recording refutes. The last few hundred packets are then taken back, so that a window meets the trouble
     * with room on both sides, and a wrong step just before it does no harm.
     *
     * PIDs that are taken from no helper, such as null packets and rewritten tables, are not compared. The first
     * recording's stay just before its next packet that is, and the helpers' are passed over.
     */

    /** At least this many packets are taken back, and at most about twice as many. */
    static final int LAG_PACKETS = 300;

    /** Short holes are the most common, and the nearest match is the most believable. */
    private static final int[] REACHES = {24, 128, 1_024, Cursor.MOST_SEARCHED_PACKETS};

    /** A shorter search leaves too much chance that some reel has the proof. */
    private static final int LEAST_REACH_FOR_OVERLAP = 128;

    private static final int LEAST_REACH_FOR_KNOT = 1_024;

    /** So many proposed packets are confirmed even if none is distinctive. */
    private static final int MOST_PROPOSED_PACKETS = 2_048;

    private final Cursor[] cursors;
    private final Draft draft;
    private final Knot knot;
    private final Repeats glanceRepeats = new Repeats();

    /** Apart from the draft's, since a window writes again what the draft has taken back. */
    private final Repeats.Watcher windowWatcher;

    /** By reel, the index up to which it has been written, and the one up to which it will be next. */
    private final long[] writtenIndexes;

    private final long[] markedIndexes;
    private int markedRuns;
    private long packetsSinceMark;
    private long proposedPackets;

    /** Of the proposed packets, those that several reels seem to share. Stuffing counts as a lap of the counter. */
    private int pairedRepeats;

    private int guessesInARow;
    private long passedPackets;
    private boolean finished;

    /** @param suppliersByPid the witnesses from which each PID is taken */
    Lockstep(List<Reel> reels, int[] suppliersByPid, Window window, Tally tally, Output output) {
        windowWatcher = glanceRepeats.newWatcher();
        cursors = new Cursor[reels.size()];
        for (int n = 0; n < cursors.length; n++) {
            cursors[n] = new Cursor(reels.get(n), suppliersByPid, glanceRepeats);
        }
        draft = new Draft(cursors, suppliersByPid, glanceRepeats, tally, output);
        knot = new Knot(cursors, window, glanceRepeats, draft);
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
            cursors[n].firm = indexes[n];
            cursors[n].awaited = null;
            writtenIndexes[n] = indexes[n];
            markedIndexes[n] = indexes[n];
        }
        markedRuns = 0;
        packetsSinceMark = 0;
        proposedPackets = 0;
        pairedRepeats = 0;
        passedPackets = 0;
        draft.begin();
        for (boolean sound = true; sound; ) {
            sound = step() && (proposedPackets < MOST_PROPOSED_PACKETS || confirm(false));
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

    private boolean confirm(boolean merged) throws IOException {
        if (!draft.confirm(merged)) {
            return false;
        }
        long furthest = 0;
        for (Cursor cursor : cursors) {
            furthest = Math.max(furthest, cursor.next - cursor.firm);
            cursor.firm = cursor.next;
        }
        packetsSinceMark += furthest;
        proposedPackets = 0;
        pairedRepeats = 0;
        guessesInARow = 0;
        if (packetsSinceMark >= LAG_PACKETS) {
            writeToMark();
        }
        return true;
    }

    private void writeToMark() {
        draft.write(markedRuns);
        markedRuns = draft.unwrittenRuns();
        passedPackets += packetsSinceMark;
        packetsSinceMark = 0;
        for (int n = 0; n < cursors.length; n++) {
            writtenIndexes[n] = markedIndexes[n];
            markedIndexes[n] = cursors[n].next;
            cursors[n].reel.holeSearch.noteWritten(writtenIndexes[n]);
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
            finished = confirm(false);
            return false;
        }
        return count > 0 ? take(lead, count, witnesses) : settle(lead);
    }

    /** Ends the waits that are over, and returns how many packets may pass before the next one is. */
    private int wake() {
        long most = Integer.MAX_VALUE;
        for (Cursor cursor : cursors) {
            cursor.wake();
        }
        for (Cursor cursor : cursors) {
            if (cursor.awaited != null && cursor.awaited.awaited == null) {
                most = Math.min(most, cursor.awaitedIndex - cursor.awaited.next);
            }
        }
        return (int) most;
    }

    /** Takes up to the last distinctive packet, if there is one. */
    private boolean take(Cursor lead, int most, int witnesses) throws IOException {
        int count = most;
        while (count > 0 && !glanceRepeats.isDistinctive(lead.glances.get(lead.next + count - 1))) {
            count--;
        }
        for (int n = 0; count == 0 && witnesses != lead.reel.witness && n < most; n++) {
            long glance = lead.glances.get(lead.next + n);
            int weight = PacketKey.hasPayload(glance) ? 1 : PacketKey.COUNTER_PERIOD;
            pairedRepeats += lead.compares(PacketKey.pid(glance)) ? weight : 0;
        }
        propose(lead, count > 0 ? count : most, witnesses);
        return count == 0 || confirm(false);
    }

    private void propose(Cursor lead, int count, int witnesses) throws IOException {
        draft.propose(lead.reel, lead.next, count, witnesses);
        proposedPackets += count;
        guessesInARow = 0;
        for (Cursor cursor : cursors) {
            if ((cursor.reel.witness & witnesses) != 0) {
                cursor.moveTo(cursor.next + count);
            }
        }
    }

    /** The moving reels differ in their next packets. Returns false if that takes a window. */
    private boolean settle(Cursor lead) throws IOException {
        boolean alike = true;
        for (Cursor cursor : cursors) {
            if (cursor.isMoving()) {
                if (!cursor.findHead()) {
                    moveToHead(cursor);
                    return true;
                }
                alike = alike && cursor.seemsToShareHead(lead);
            }
        }
        for (Cursor cursor : cursors) {
            alike = alike && (!cursor.isMoving() || cursor.sharesHead(lead));
        }
        if (!alike) {
            return awaitStart() || resolve(lead);
        }
        for (Cursor cursor : cursors) {
            if (cursor.isMoving()) {
                moveToHead(cursor);
            }
        }
        return true;
    }

    private boolean resolve(Cursor lead) throws IOException {
        // In long padding, and in any stuffing, no counter tells whether the packets were paired rightly.
        boolean mayWait = pairedRepeats < PacketKey.COUNTER_PERIOD;
        for (int reach : REACHES) {
            if (reach == LEAST_REACH_FOR_KNOT && mayWait && Outage.sitOut(cursors)) {
                return true;
            }
            for (Cursor cursor : cursors) {
                cursor.lookAhead(reach);
                if (reach >= LEAST_REACH_FOR_KNOT) {
                    cursor.hashAhead();
                }
            }
            if (mayWait && (awaitEndOfHole() || (reach >= LEAST_REACH_FOR_OVERLAP && orderOverlap()))) {
                return true;
            }
            if (reach >= LEAST_REACH_FOR_KNOT && knot.findEnd(lead)) {
                return knot.untie() && confirm(true);
            }
        }
        return false;
    }

    private void moveToHead(Cursor cursor) throws IOException {
        if (cursor.reel.witness != Witnesses.OWN) {
            proposedPackets += cursor.head - cursor.next;
            cursor.moveTo(cursor.head);
        }
        while (cursor.next < cursor.head) {
            propose(cursor, (int) Math.min(cursor.head - cursor.next, cursor.ready), Witnesses.OWN);
        }
    }

    /** Makes a reel that begins much later wait until its beginning is in reach. */
    private boolean awaitStart() {
        for (Cursor late : cursors) {
            for (int n = 0; n < cursors.length && late.next == 0 && late.isMoving(); n++) {
                Course course = cursors[n].reel.course;
                double start = late.reel.course.position(0) - Splicer.MARGIN_PACKETS;
                long index = (long) course.index(course.around(start).fromPosition());
                if (cursors[n] != late && cursors[n].isMoving() && index > cursors[n].next) {
                    return late.await(cursors[n], index);
                }
            }
        }
        return false;
    }

    private boolean awaitEndOfHole() {
        Cursor tried = null;
        for (Cursor holed : cursors) {
            if (!holed.isMoving() || (tried != null && holed.seemsToShareHead(tried))) {
                continue;
            }
            tried = holed;
            for (int n = 0; n < cursors.length; n++) {
                Cursor other = cursors[n];
                long index =
                        other.ready == 0 || holed.seemsToShareHead(other) ? Spool.NOWHERE : holed.findHeadIn(other);
                if (index != Spool.NOWHERE && holed.await(other, index)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Guesses can undo one another, so only so many are made on one spot. */
    private boolean orderOverlap() {
        for (int n = 0; n < cursors.length && guessesInARow <= 2 * cursors.length; n++) {
            for (int m = n + 1; m < cursors.length && cursors[n].isMoving(); m++) {
                if (cursors[m].isMoving()
                        && !cursors[n].seemsToShareHead(cursors[m])
                        && Overlap.order(List.of(cursors), cursors[n], cursors[m])) {
                    guessesInARow++;
                    return true;
                }
            }
        }
        return false;
    }
}
