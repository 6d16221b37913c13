package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.ts.TsPacket;

/** Gives the full merge the few packets on which {@link Lockstep} is stuck. */
final class Knot {
    /*
     * A knot runs from where the draft was last confirmed to a telling packet that each reel has, unless that reel is
     * known to go on later. Nothing can cross either end, so the merge needs no margins. It needs only the counters
     * beyond the ends, and gets them from pegs: entries with no bytes, which stand for each PID's packet before the
     * knot and after it. A peg has a fingerprint of its own, so that it anchors even where that packet is padding.
     * Fences stand for the PCRs on either side.
     */
    private static final int OPENING_SALT = 0x5bd1e995;
    private static final int CLOSING_SALT = 0x27d4eb2f;
    private static final int MOST_PACKETS_TO_NEIGHBOUR = 2_048;

    private static final int PACKETS_PER_LONGER_STRIDE = 32;
    private static final int LONGEST_STRIDE_PACKETS = 7;

    /** A knot with more repeats than this, and much in doubt, is left to a window. */
    private static final int MOST_REPEATS_IN_DOUBT = 96;

    private final Cursor[] cursors;
    private final Draft draft;
    private final Repeats glanceRepeats;
    private final Window window;
    private final Window.Sink toDraft = this::toDraft;
    private final Keyer keyer = new Keyer();
    private final BitSet pids = new BitSet(TsPacket.PID_COUNT);

    /** By reel, its index of the last packet, or {@link Spool#NOWHERE} if it has no part in the knot. */
    private final long[] lastIndexes;

    private final Riders[] riders;

    private int draftedRiders;
    private int lastPid;
    private int repeatedPackets;

    /** Whether some reel has a hole so long that {@link Brinks} could help. */
    private boolean hasBrinks;

    /** Whether some reel has no PCR near an end. */
    private boolean lacksFence;

    Knot(Cursor[] cursors, Window window, Repeats glanceRepeats, Draft draft) {
        this.cursors = cursors;
        this.draft = draft;
        this.glanceRepeats = glanceRepeats;
        this.window = window;
        lastIndexes = new long[cursors.length];
        riders = new Riders[cursors.length];
        Arrays.setAll(riders, n -> new Riders());
    }

    /** Returns false if the reels do not meet before their horizons. */
    boolean findEnd(Cursor lead) {
        for (long index = lead.head; index < lead.horizon; index += stride(index - lead.head)) {
            if (endsAt(lead, index)) {
                lastPid = PacketKey.pid(lead.glances.get(index));
                return true;
            }
        }
        return false;
    }

    /** Any shared packet will do for an end, so the further ones are only sampled. */
    private static long stride(long triedPackets) {
        return Math.min(1 + triedPackets / PACKETS_PER_LONGER_STRIDE, LONGEST_STRIDE_PACKETS);
    }

    /** Drafts the knot up to that end, and moves the reels past it. Returns false if it takes a window. */
    boolean untie() throws IOException {
        draft.withdraw();
        int frozenCount = fill();
        if (!merge(frozenCount)) {
            return false;
        }
        draftedRiders = 0;
        window.emit(frozenCount, window.base.size(), toDraft);
        if (lastIndexes[0] != NOWHERE && draftedRiders != riders[0].count()) {
            return false; // a packet that had riders was outvoted
        }
        for (int n = 0; n < cursors.length; n++) {
            if (lastIndexes[n] != NOWHERE) {
                cursors[n].moveTo(lastIndexes[n] + 1);
                cursors[n].awaited = null;
            }
        }
        return true;
    }

    /** Returns false if doubt is left that a window, with more around it, may settle. */
    private boolean merge(int frozenCount) throws IOException {
        boolean settled = window.merge(frozenCount);
        if (!window.hasDoubt()) {
            return true;
        }
        boolean isPadded = repeatedPackets > MOST_REPEATS_IN_DOUBT;
        boolean isLargelyPadding = isPadded && 4 * repeatedPackets > window.base.size();
        if (lacksFence || (isPadded && !settled) || (isLargelyPadding && hasBrinks)) {
            return false;
        }
        if (hasBrinks && (!settled || hasRidersInDoubt())) {
            window.mergeByGuess(frozenCount, this::fill);
        }
        return true;
    }

    /** One entry in doubt may stand for thousands of packets. */
    private boolean hasRidersInDoubt() {
        for (int n = 1; n < cursors.length; n++) {
            if (window.helpers.get(n - 1).doubtfulPackets > 0 && riders[n].count() > 0) {
                return true;
            }
        }
        return false;
    }

    private boolean endsAt(Cursor lead, long index) {
        if (!glanceRepeats.isDistinctive(lead.glances.get(index))) {
            return false;
        }
        for (int n = 0; n < cursors.length; n++) {
            Cursor cursor = cursors[n];
            boolean mayHave = cursor.ready > 0 && lead.bothCompare(index, cursor);
            lastIndexes[n] = cursor == lead ? index : mayHave ? lead.findTwin(index, cursor) : NOWHERE;
            if (lastIndexes[n] == NOWHERE && cursor.isMoving()) {
                return false;
            }
        }
        if (!lead.isTelling(index)) {
            return false;
        }
        for (int n = 0; n < cursors.length; n++) {
            Cursor cursor = cursors[n];
            boolean fits = lastIndexes[n] == NOWHERE
                    ? goesOnLater(cursor)
                    : cursor == lead || lead.isBelievable(index, cursor, lastIndexes[n]);
            if (!fits) {
                return false;
            }
        }
        return true;
    }

    private boolean goesOnLater(Cursor cursor) {
        Cursor awaited = cursor.awaited;
        if (awaited == null || cursor.foremost() == cursor || cursor.next > cursor.firm) {
            return cursor.firm == cursor.reel.packets;
        }
        int n = 0;
        while (cursors[n] != awaited) {
            n++;
        }
        return lastIndexes[n] == NOWHERE ? goesOnLater(awaited) : cursor.clearedIndex > lastIndexes[n];
    }

    /** Returns how many opening pegs the base has. */
    private int fill() throws IOException {
        hasBrinks = false;
        lacksFence = false;
        repeatedPackets = 0;
        pids.clear();
        for (int n = 0; n < cursors.length; n++) {
            for (long index = cursors[n].firm; index <= lastIndexes[n]; index++) {
                int pid = PacketKey.pid(cursors[n].glances.get(index));
                pids.set(pid, pids.get(pid) || cursors[n].compares(pid));
            }
        }
        int frozenCount = 0;
        for (int n = 0; n < cursors.length; n++) {
            frozenCount = open(strip(n));
            fill(strip(n), n);
        }
        pids.clear(lastPid);
        for (int pid = pids.nextSetBit(0); pid >= 0; pid = pids.nextSetBit(pid + 1)) {
            close(pid);
        }
        for (int n = 1; n < cursors.length; n++) {
            window.helpers.get(n - 1).doubtfulPackets = lastIndexes[n] == NOWHERE ? 0 : strip(n).size();
        }
        return frozenCount;
    }

    private int open(Strip strip) {
        strip.clear();
        for (int pid = pids.nextSetBit(0); pid >= 0; pid = pids.nextSetBit(pid + 1)) {
            if (draft.lastGlance(pid) != PacketKey.FENCE) {
                strip.add(peg(draft.lastGlance(pid), OPENING_SALT), draft.lastWitnesses(pid), 0);
            }
        }
        return strip.size();
    }

    private void fill(Strip strip, int n) throws IOException {
        Cursor cursor = cursors[n];
        if (lastIndexes[n] == NOWHERE) {
            return;
        }
        riders[n].find(cursor.glances, cursor.firm, lastIndexes[n], index -> isPlain(n, index));
        cursor.horizon = cursor.spool.load(lastIndexes[n] + MOST_PACKETS_TO_NEIGHBOUR);
        int from = strip.size();
        boolean followsRiders = false;
        long lastTicks = fence(strip, cursor, cursor.firm - 1, cursor.spool.firstIndex() - 1, -1);
        for (long index = cursor.firm; index <= lastIndexes[n]; index += 1 + riders[n].on(index)) {
            byte[] buffer = cursor.spool.buffer(index);
            long key = keyer.key(buffer, Spool.offset(index));
            int entry = strip.add(followsRiders ? PacketKey.withDiscontinuity(key) : key, cursor.reel.witness, 0);
            followsRiders = riders[n].on(index) > 0;
            strip.setBytes(entry, buffer, Spool.offset(index));
            if (!glanceRepeats.isDistinctive(cursor.glances.get(index))) {
                window.repeats.note(key);
                repeatedPackets++;
            }
            if (cursor.reel.bearsClock(key)) {
                lastTicks = stamp(strip, entry, cursor, index, lastTicks);
            }
        }
        fence(strip, cursor, lastIndexes[n] + 1, cursor.horizon, lastTicks);
        Dating.date(strip, from, strip.size());
    }

    /** All reels get the same closing peg, the earliest that any has, so that it anchors. */
    private void close(int pid) {
        long glance = PacketKey.FENCE;
        int holders = 0;
        int best = 0;
        long bestIndex = NOWHERE;
        for (int n = 0; n < cursors.length; n++) {
            Cursor cursor = cursors[n];
            boolean counts = lastIndexes[n] != NOWHERE && cursor.compares(pid);
            long index = counts ? cursor.glances.firstOf(pid, lastIndexes[n] + 1, cursor.horizon) : NOWHERE;
            if (index != NOWHERE && cursor.glances.get(index) == glance) {
                holders |= cursor.reel.witness;
            } else if (index != NOWHERE && (bestIndex == NOWHERE || seemsEarlier(n, index, best, bestIndex))) {
                glance = cursor.glances.get(index);
                holders = cursor.reel.witness;
                best = n;
                bestIndex = index;
            }
        }
        for (int n = 0; n < cursors.length && holders != 0; n++) {
            // As a holder and no witness, so that a peg has no vote against a packet.
            strip(n).add(peg(glance, CLOSING_SALT), 0, holders & cursors[n].reel.witness);
        }
    }

    /** A reel that has both of two packets tells their order. If both or neither do, the nearer is the earlier. */
    private boolean seemsEarlier(int n, long index, int m, long otherIndex) {
        Cursor one = cursors[n];
        Cursor other = cursors[m];
        boolean earlier = one.glances.contains(other.glances.get(otherIndex), index + 1, one.horizon);
        boolean later = other.glances.contains(one.glances.get(index), otherIndex + 1, other.horizon);
        return earlier == later ? index - lastIndexes[n] < otherIndex - lastIndexes[m] : earlier;
    }

    private Strip strip(int n) {
        return n == 0 ? window.base : window.slices.get(n - 1);
    }

    /** Adds a fence for the first PCR on the way between two indexes, in either direction, and returns it, or -1. */
    private long fence(Strip strip, Cursor cursor, long fromIndex, long toIndex, long lastTicks) {
        for (long index = fromIndex; index != toIndex; index += Long.signum(toIndex - fromIndex)) {
            if (cursor.reel.bearsClock(cursor.glances.get(index))) {
                return stamp(strip, strip.add(PacketKey.FENCE, 0, 0), cursor, index, lastTicks);
            }
        }
        lacksFence = true;
        return -1;
    }

    private long stamp(Strip strip, int entry, Cursor cursor, long index, long lastTicks) {
        long ticks = cursor.reel.ticksAt(index);
        strip.setStamp(entry, Reel.stamp(lastTicks, ticks));
        hasBrinks |= lastTicks >= 0 && ticks - lastTicks > Brinks.LEAST_HOLE_TICKS;
        return ticks;
    }

    /** Whether a packet is counted, does not repeat, tells no time, and is in no other reel. */
    private boolean isPlain(int n, long index) {
        long glance = cursors[n].glances.get(index);
        boolean plain =
                glanceRepeats.isDistinctive(glance) && PacketKey.hasPayload(glance) && !PacketKey.hasPcr(glance);
        for (int m = 0; plain && m < cursors.length; m++) {
            plain = m == n
                    || lastIndexes[m] == NOWHERE
                    || !cursors[m].glances.contains(glance, cursors[m].firm, lastIndexes[m]);
        }
        return plain;
    }

    private static long peg(long glance, int salt) {
        return PacketKey.of(PacketKey.name(glance) ^ salt, PacketKey.descriptor(PacketKey.withoutFiller(glance)));
    }

    private void toDraft(int entry, int witnesses, boolean hasOwnVersion) {
        for (int n = 0; n < cursors.length; n++) {
            Cursor cursor = cursors[n];
            long index = cursor.spool.indexOf(
                    window.base.buffer(entry), window.base.offset(entry), cursor.firm, lastIndexes[n] + 1);
            if (index != NOWHERE) {
                for (long at = index; at <= index + riders[n].on(index); at++) {
                    draft.addMerged(cursor.reel, at, witnesses, at == index && hasOwnVersion);
                }
                draftedRiders += n == 0 ? riders[n].on(index) : 0;
                return;
            }
        }
        throw new IllegalStateException("A merged packet is from no reel");
    }
}
