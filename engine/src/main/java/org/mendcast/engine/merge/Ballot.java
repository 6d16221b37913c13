package org.mendcast.engine.merge;

import org.jspecify.annotations.Nullable;

/**
 * The vote on a place where receivers have different bytes and no error flag. The household's own bytes give way only
 * to a majority, and nobody else's are let in without one.
 */
public final class Ballot {
    private Ballot() {}

    /** Whether some other version has as many witnesses as the entry's own, or more. */
    public static boolean isContested(Strip strip, int index) {
        for (Rival rival = strip.rivals[index]; rival != null; rival = rival.next) {
            if (Witnesses.count(rival.witnesses) >= Witnesses.count(strip.witnesses[index])) {
                return true;
            }
        }
        return false;
    }

    /** The version that has won the place, and takes it once its bytes are here. */
    public static @Nullable Rival winner(Strip strip, int index) {
        Rival winner = null;
        int toBeat = weight(strip.witnesses[index]);
        for (Rival rival = strip.rivals[index]; rival != null; rival = rival.next) {
            if (weight(rival.witnesses) > toBeat) {
                winner = rival;
                toBeat = weight(rival.witnesses);
            }
        }
        return winner;
    }

    /** Whether the entry's bytes are here and may go to a viewer. */
    public static boolean isFit(Strip strip, int index) {
        if (strip.rivals[index] == null || !strip.isHeld(index)) {
            return strip.isHeld(index);
        }
        boolean own = (strip.witnesses[index] & Witnesses.OWN) != 0;
        return winner(strip, index) == null && (own || !isContested(strip, index));
    }

    /** Whether the household's own aerial delivered a packet in this place, with the entry's bytes or with others. */
    public static boolean hasOwnVersion(Strip strip, int index) {
        int witnesses = strip.witnesses[index];
        for (Rival rival = strip.rivals[index]; rival != null; rival = rival.next) {
            witnesses |= rival.witnesses;
        }
        return (witnesses & Witnesses.OWN) != 0;
    }

    /** Supplies the bytes of the {@link #winner}. */
    public static void install(Strip strip, int index, Rival winner, byte[] buffer, int offset) {
        winner.buffer = buffer;
        winner.offset = offset;
        settle(strip, index);
    }

    /** Counts a copy's entry for the version that it is. Returns false if the place has too many versions already. */
    static boolean cast(Strip base, int index, Strip copy, int copyIndex) {
        long key = copy.keys[copyIndex];
        if (key == base.keys[index]) {
            base.witnesses[index] |= copy.witnesses[copyIndex];
            base.holders[index] |= copy.holders[copyIndex];
            if (base.buffers[index] == null) {
                base.buffers[index] = copy.buffers[copyIndex];
                base.offsets[index] = copy.offsets[copyIndex];
            }
        } else {
            Rival rival = rivalFor(base, index, key);
            if (rival == null) {
                return false;
            }
            rival.witnesses |= copy.witnesses[copyIndex];
            rival.holders |= copy.holders[copyIndex];
            if (rival.buffer == null) {
                rival.buffer = copy.buffers[copyIndex];
                rival.offset = copy.offsets[copyIndex];
            }
        }
        if (base.rivals[index] != null) {
            settle(base, index);
        }
        return true;
    }

    private static @Nullable Rival rivalFor(Strip base, int index, long key) {
        int count = 0;
        for (Rival rival = base.rivals[index]; rival != null; rival = rival.next) {
            if (rival.key == key) {
                return rival;
            }
            count++;
        }
        if (count == Rival.MOST_PER_PLACE) {
            return null;
        }
        base.rivals[index] = new Rival(key, base.rivals[index]);
        return base.rivals[index];
    }

    private static void settle(Strip strip, int index) {
        Rival winner = winner(strip, index);
        if (winner == null || (winner.buffer == null && strip.isHeld(index))) {
            return;
        }
        long key = strip.keys[index];
        int witnesses = strip.witnesses[index];
        int holders = strip.holders[index];
        byte[] buffer = strip.buffers[index];
        int offset = strip.offsets[index];
        strip.keys[index] = winner.key;
        strip.witnesses[index] = winner.witnesses;
        strip.holders[index] = winner.holders;
        strip.buffers[index] = winner.buffer;
        strip.offsets[index] = winner.offset;
        winner.key = key;
        winner.witnesses = witnesses;
        winner.holders = holders;
        winner.buffer = buffer;
        winner.offset = offset;
    }

    /** Votes, with a tie going to the household's own aerial. */
    private static int weight(int witnesses) {
        return 2 * Witnesses.count(witnesses) + (witnesses & Witnesses.OWN);
    }
}
