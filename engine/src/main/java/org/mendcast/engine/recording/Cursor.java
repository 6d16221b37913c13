package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Witnesses;

/** How far a reel has come in {@link Lockstep}, and what it waits for. */
final class Cursor {
    /** No search goes further. A longer hole is left to the windows. */
    static final int MOST_SEARCHED_PACKETS = 8_192;

    final Reel reel;
    final Spool spool;

    /** The first packet that has not been dealt with; see {@link #moveTo}. */
    long next;

    /** How many packets from there on adjoin in the spool; 0 at the end of the recording. */
    int ready;

    /** The first packet from there on that other reels may have too, as {@link #findHead} left it. */
    long head;

    /** The reel that has packets which come before this one's, up to {@link #awaitedIndex}. */
    @Nullable
    Cursor awaited;

    long awaitedIndex;

    private final int[] suppliersByPid;
    private final int comparedSuppliers;
    private final Repeats glanceRepeats;

    /** @param suppliersByPid the witnesses from which each PID is taken */
    Cursor(Reel reel, int[] suppliersByPid, Repeats glanceRepeats) {
        this.reel = reel;
        this.suppliersByPid = suppliersByPid;
        this.glanceRepeats = glanceRepeats;
        spool = reel.spool;
        comparedSuppliers = reel.witness == Witnesses.OWN ? ~Witnesses.OWN : reel.witness;
    }

    void moveTo(long index) throws IOException {
        ready = index >= next && index - next < ready ? ready - (int) (index - next) : spool.adjoining(index);
        next = index;
    }

    /** Whether it neither waits nor has ended. */
    boolean isMoving() {
        return awaited == null && ready > 0;
    }

    /** Returns false if there is none in reach; the head is then where the search ended. */
    boolean findHead() throws IOException {
        head = next;
        while (head - next < MOST_SEARCHED_PACKETS && spool.has(head)) {
            if (compares(spool.pid(head))) {
                return true;
            }
            head++;
        }
        return false;
    }

    boolean sharesHead(Cursor other) {
        return isSame(head, other, other.head);
    }

    /**
     * Where another reel has this one's head, further on than its own, or {@link Spool#NOWHERE}. Padding could be found
     * anywhere, so the two must go on alike from there to the packet after one that does not repeat.
     */
    long findHeadIn(Cursor other, int reachPackets) throws IOException {
        long end = spool.load(head + reachPackets);
        long otherEnd = other.spool.load(other.head + reachPackets);
        long telling = head;
        while (telling < end && !(bothCompare(telling, other) && isDistinctive(telling))) {
            telling++;
        }
        if (telling == end || !bothCompare(head, other)) {
            return NOWHERE;
        }
        long twin = other.spool.find(other.head + 1, otherEnd, spool, telling);
        boolean believable = twin != NOWHERE
                && goesOnAlike(telling, other, twin)
                && spool.find(telling + 1, end, spool, telling) == NOWHERE;
        return believable ? traceBack(telling, other, twin) : NOWHERE;
    }

    private boolean isDistinctive(long index) {
        return glanceRepeats.isDistinctive(Glance.of(spool.buffer(index), Spool.offset(index)));
    }

    private boolean goesOnAlike(long index, Cursor other, long twin) throws IOException {
        long after = nextInCommon(index, other);
        long otherAfter = other.nextInCommon(twin, this);
        return after == NOWHERE || otherAfter == NOWHERE || isSame(after, other, otherAfter);
    }

    private long nextInCommon(long index, Cursor other) throws IOException {
        for (long at = index + 1; at - index < MOST_SEARCHED_PACKETS && spool.has(at); at++) {
            if (bothCompare(at, other)) {
                return at;
            }
        }
        return NOWHERE;
    }

    /** The other's index of the head, if the two are alike all the way back from a pair of twins. */
    private long traceBack(long index, Cursor other, long twin) {
        long otherAt = twin;
        for (long at = index - 1; at >= head; at--) {
            if (bothCompare(at, other)) {
                do {
                    otherAt--;
                } while (otherAt > other.head && !other.bothCompare(otherAt, this));
                if (otherAt == other.head || !isSame(at, other, otherAt)) {
                    return NOWHERE;
                }
            }
        }
        return otherAt;
    }

    private boolean isSame(long index, Cursor other, long otherIndex) {
        return spool.countAlike(index, other.spool, otherIndex, 1) == 1;
    }

    private boolean bothCompare(long index, Cursor other) {
        int pid = spool.pid(index);
        return compares(pid) && other.compares(pid);
    }

    /** A helper is compared on the PIDs that are taken from it, and the first recording on those of any helper. */
    private boolean compares(int pid) {
        return (suppliersByPid[pid] & comparedSuppliers) != 0;
    }
}
