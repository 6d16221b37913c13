package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.io.IOException;

/** A hole in one reel whose end is beyond the reach of {@link Lockstep}. */
record Outage(Cursor holed, Course.Leap leap) {
    /*
     * The course tells that the hole lies between two landmarks, but not where, nor whether the signal came back for a
     * moment in it. So the reel does not wait for the far landmark. It waits for half of the reach at a time, for as
     * long as three things agree that its head comes later: no other reel has any of its packets in reach, the far
     * landmark is yet to come, and so is its next PCR.
     */

    private static final int STRIDE_PACKETS = Cursor.MOST_SEARCHED_PACKETS / 2;

    /** Makes a moving reel wait, if one is in an outage. */
    static boolean sitOut(Cursor[] all) throws IOException {
        for (Cursor cursor : all) {
            if (cursor.isMoving() && of(cursor).isLong() && of(cursor).await(all)) {
                return true;
            }
        }
        return false;
    }

    private static Outage of(Cursor cursor) {
        return new Outage(cursor, cursor.reel.course.leadingTo(cursor.head));
    }

    private boolean isLong() {
        return leap.missingPackets() > STRIDE_PACKETS;
    }

    private boolean await(Cursor[] all) throws IOException {
        holed.lookAhead(Cursor.MOST_SEARCHED_PACKETS);
        for (Cursor other : all) {
            // Two reels in one storm share packets, which says nothing of how near those are.
            if (other.ready > 0 && !of(other).isLong() && isInReachOf(other)) {
                return false;
            }
        }
        for (Cursor other : all) {
            long clearedIndex = other.isMoving() && !of(other).isLong() ? clear(other) : NOWHERE;
            if (clearedIndex > other.head) {
                return holed.await(other, Math.min(clearedIndex, other.head + STRIDE_PACKETS), clearedIndex);
            }
        }
        return false;
    }

    private boolean isInReachOf(Cursor other) throws IOException {
        other.lookAhead(Cursor.MOST_SEARCHED_PACKETS);
        other.hashAhead();
        for (long index = holed.head; index <= leap.toIndex() && index < holed.horizon; index++) {
            if (holed.mayTell(index, other) && holed.findTwin(index, other) != NOWHERE && holed.isTelling(index)) {
                return true;
            }
        }
        return false;
    }

    /** The index before which another reel's packets all come before the head, as far as it has been searched. */
    private long clear(Cursor other) {
        Course course = other.reel.course;
        double searched = course.position((double) other.head) + Cursor.MOST_SEARCHED_PACKETS - Splicer.MARGIN_PACKETS;
        double resumption = leap.toPosition() - (double) (leap.toIndex() - holed.head) - Splicer.MARGIN_PACKETS;
        long index =
                (long) course.index(Math.min(searched, course.around(resumption).fromPosition()));
        long pcrIndex = holed.head;
        while (pcrIndex < holed.horizon && !holed.reel.bearsClock(holed.glances.get(pcrIndex))) {
            pcrIndex++;
        }
        index = Math.min(index, other.horizon);
        return pcrIndex == holed.horizon ? index : lastPcrBefore(holed.reel.ticksAt(pcrIndex), other, index);
    }

    /** Steps back from an index to a PCR that is earlier than a time. */
    private static long lastPcrBefore(long ticks, Cursor cursor, long fromIndex) {
        for (long index = fromIndex - 1; index > cursor.head; index--) {
            if (cursor.reel.bearsClock(cursor.glances.get(index))
                    && ticks - cursor.reel.ticksAt(index) > Landmarks.LONGEST_PCR_STEP_TICKS) {
                return index;
            }
        }
        return NOWHERE;
    }
}
