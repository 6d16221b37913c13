package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Witnesses;

/** How far a reel has come in {@link Lockstep}, what it waits for, and where its packets are in the other reels. */
final class Cursor {
    /** No search goes further. A longer hole is left to the windows. */
    static final int MOST_SEARCHED_PACKETS = 8_192;

    /** A pair of twins needs a second pair this soon after it. */
    private static final int MOST_PACKETS_TO_SECOND_TWIN = 64;

    private static final int MOST_SAMPLES = 32;
    private static final int LEAST_PACKETS_PER_SAMPLE = 4;
    private static final int MOST_SAMPLED_UNHASHED_PACKETS = 128;

    final Reel reel;
    final Spool spool;
    final Glances glances;

    /** The first packet that has not been dealt with; see {@link #moveTo}. */
    long next;

    /** How many packets from there on adjoin in the spool; 0 at the end of the recording. */
    int ready;

    /** Where {@link #next} was when the draft was last confirmed. */
    long firm;

    /** The first packet from {@link #next} on that other reels may have too, as {@link #findHead} left it. */
    long head;

    /** Where searches end, as {@link #lookAhead} left it. */
    long horizon;

    /** The reel that has packets which come before this one's, up to {@link #awaitedIndex}. */
    @Nullable
    Cursor awaited;

    long awaitedIndex;

    /** The awaited reel's packets before this index all come before the head. */
    long clearedIndex;

    /** It waits on the word of counters, which may be wrong about how PIDs interleave. */
    private boolean guesses;

    private final int[] suppliersByPid;
    private final int comparedSuppliers;
    private final Repeats glanceRepeats;

    /** @param suppliersByPid the witnesses from which each PID is taken */
    Cursor(Reel reel, int[] suppliersByPid, Repeats glanceRepeats) {
        this.reel = reel;
        this.suppliersByPid = suppliersByPid;
        this.glanceRepeats = glanceRepeats;
        spool = reel.spool;
        glances = spool.glances;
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

    /** Waits until another reel has come to an index. Returns false, and does not, if that one waits for this. */
    boolean await(Cursor other, long index) {
        return await(other, index, index);
    }

    /** The same, where all of the other's packets up to a further index are known to come first. */
    boolean await(Cursor other, long index, long furtherIndex) {
        other.foremost().dropGuess();
        if (other.foremost() == this) {
            return false;
        }
        awaited = other;
        awaitedIndex = index;
        clearedIndex = furtherIndex;
        guesses = false;
        return true;
    }

    /** The same with no proof. It holds only while the other moves, and no further reel waits for this one. */
    void guess(Cursor other, long index) {
        awaited = other;
        awaitedIndex = index;
        guesses = true;
    }

    void dropGuess() {
        awaited = guesses ? null : awaited;
    }

    /** The reel that this one is proven to wait for, by way of any others; or itself. */
    Cursor foremost() {
        return awaited == null || guesses ? this : awaited.foremost();
    }

    /** Ends a wait that is over. */
    void wake() {
        if (awaited != null && (awaited.next >= awaitedIndex || awaited.ready == 0)) {
            awaited = null;
        } else if (awaited != null && awaited.awaited != null) {
            dropGuess();
        }
    }

    void lookAhead(int reachPackets) throws IOException {
        horizon = spool.load(head + reachPackets);
    }

    /** Prepares for many searches up to the horizon. */
    void hashAhead() {
        glances.hash(firm, horizon);
    }

    /** Returns false if there is none in reach; the head is then where the search ended. */
    boolean findHead() throws IOException {
        for (head = next; head - next < MOST_SEARCHED_PACKETS && spool.has(head); head++) {
            if (compares(PacketKey.pid(glances.get(head)))) {
                return true;
            }
        }
        return false;
    }

    /** Whether the heads are alike at a glance. */
    boolean seemsToShareHead(Cursor other) {
        return glances.get(head) == other.glances.get(other.head);
    }

    boolean sharesHead(Cursor other) {
        return other == this || isSame(head, other, other.head);
    }

    /**
     * Where another reel has this one's head, further on than its own, or {@link Spool#NOWHERE}. Padding could be found
     * anywhere, so the two must go on alike from there to a packet that does not repeat.
     */
    long findHeadIn(Cursor other) {
        long telling = head;
        while (telling < horizon && !mayTell(telling, other)) {
            telling++;
        }
        long twin = telling < horizon && bothCompare(head, other) ? findTwin(telling, other) : NOWHERE;
        long index = twin > other.head ? traceBack(telling, other, twin) : NOWHERE;
        return index != NOWHERE && isTelling(telling) && isBelievable(telling, other, twin) ? index : NOWHERE;
    }

    /** Whether a packet is worth looking for in another reel. */
    boolean mayTell(long index, Cursor other) {
        return bothCompare(index, other) && glanceRepeats.isDistinctive(glances.get(index));
    }

    /** Whether a packet is not known to repeat, from what was written or from what this reel has in reach. */
    boolean isTelling(long index) {
        long glance = glances.get(index);
        return glanceRepeats.isDistinctive(glance) && glances.findOnly(glance, head, horizon) == index;
    }

    /** Where another reel has a packet byte for byte and only once, from its head on, or {@link Spool#NOWHERE}. */
    long findTwin(long index, Cursor other) {
        long twin = other.glances.findOnly(glances.get(index), other.head, other.horizon);
        return twin != NOWHERE && isSame(index, other, twin) ? twin : NOWHERE;
    }

    /** Whether twins are one moment of the broadcast, rather than a repeat of which each reel has lost one. */
    boolean isBelievable(long index, Cursor other, long twin) {
        return hasSecondTwin(index, other, twin)
                && !comesRoundAgain(index, other, twin)
                && !other.comesRoundAgain(twin, this, index);
    }

    private boolean hasSecondTwin(long index, Cursor other, long twin) {
        for (long at = index + 1, tried = 0; at < horizon && tried < MOST_PACKETS_TO_SECOND_TWIN; at++) {
            long glance = glances.get(at);
            if (mayTell(at, other)) {
                boolean adjoins = twin + 1 < other.horizon && other.glances.get(twin + 1) == glance;
                if (adjoins || other.glances.contains(glance, twin + 1, other.horizon)) {
                    return true;
                }
                tried++;
            }
        }
        return index + 1 == reel.packets || twin + 1 == other.reel.packets;
    }

    /** Whether some of what this reel has before a packet lies after its twin in the other. */
    private boolean comesRoundAgain(long index, Cursor other, long twin) {
        if (index - head > MOST_SAMPLED_UNHASHED_PACKETS) {
            other.hashAhead();
        }
        int found = 0;
        long step = Math.max(LEAST_PACKETS_PER_SAMPLE, (index - head) / MOST_SAMPLES);
        for (long at = head; at < index && index - head > step; at += step) {
            long glance = glances.get(at);
            if (mayTell(at, other)) {
                found += other.glances.contains(glance, twin + 1, other.horizon) ? 1 : 0;
            }
        }
        return found > 1;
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
        return glances.get(index) == other.glances.get(otherIndex)
                && spool.countAlike(index, other.spool, otherIndex, 1) == 1;
    }

    boolean bothCompare(long index, Cursor other) {
        int pid = PacketKey.pid(glances.get(index));
        return compares(pid) && other.compares(pid);
    }

    /** A helper is compared on the PIDs that are taken from it, and the first recording on those of any helper. */
    boolean compares(int pid) {
        return (suppliersByPid[pid] & comparedSuppliers) != 0;
    }
}
