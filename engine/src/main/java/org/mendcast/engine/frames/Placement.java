package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.mendcast.engine.frames.Passage.Mark;

/**
 * Finds the household's runs of bytes in a helper's passage; what lies between them is what was lost. Every byte that
 * the household has next to a hole must be found, which is the last and strictest check that both carry the same thing.
 */
final class Placement {
    /**
     * Where content repeats, a run fits in several places and all give the same stream. The first try leaves room for
     * nearly full lost packets, the next for any, and the last for none, as when the helper lacks the same bytes.
     */
    private static final int[] BYTES_PER_LOST_PACKET = {160, 1, 0};

    private static final int LEAST_TELLING_BYTES = 64;

    private Placement() {}

    /** One fill for each hole, or none at all. {@code lostPackets} is what the counters say of each. */
    static List<Fill> exact(Passage ours, Passage theirs, int[] lostPackets) {
        int[] bounds = ours.runBounds();
        int tailFrom = bounds[bounds.length - 2];
        int limit = theirs.bytes.length - (ours.bytes.length - tailFrom);
        if (limit < bounds[1]
                || !isAt(ours.bytes, 0, bounds[1], theirs.bytes, 0)
                || !isAt(ours.bytes, tailFrom, ours.bytes.length, theirs.bytes, limit)) {
            return List.of();
        }
        for (int bytesPerPacket : BYTES_PER_LOST_PACKET) {
            List<Fill> fills = new ArrayList<>();
            int cursor = bounds[1];
            for (int run = 1; run < bounds.length - 2 && cursor >= 0; run++) {
                int earliest = cursor + bytesPerPacket * lostPackets[run - 1];
                int at = find(ours, bounds[run], bounds[run + 1], theirs, cursor, earliest, limit);
                if (at >= 0) {
                    fills.add(new Fill(theirs, cursor, at));
                }
                cursor = at < 0 ? -1 : at + bounds[run + 1] - bounds[run];
            }
            if (cursor >= 0 && limit - cursor >= bytesPerPacket * lostPackets[lostPackets.length - 1]) {
                fills.add(new Fill(theirs, cursor, limit));
                return fills;
            }
        }
        return List.of();
    }

    /**
     * For when some run is not the helper's: fills the holes whose runs on both sides are, and gives an empty fill for
     * each other hole.
     */
    static List<Fill> partial(Passage ours, Passage theirs) {
        int[] bounds = ours.runBounds();
        int size = theirs.bytes.length;
        List<Fill> fills = new ArrayList<>();
        int cursor = 0;
        boolean adjoins = false;
        for (int run = 0; run < bounds.length - 1; run++) {
            int from = bounds[run];
            int to = bounds[run + 1];
            int at;
            if (run == 0 || run == bounds.length - 2) {
                at = run == 0 ? 0 : size - (to - from);
                at = at >= cursor && at + to - from <= size && isAt(ours.bytes, from, to, theirs.bytes, at) ? at : -1;
            } else {
                at = onlyIndexOf(ours.bytes, from, to, theirs.bytes, cursor);
            }
            if (run > 0) {
                fills.add(new Fill(theirs, cursor, adjoins && at >= 0 ? at : cursor));
            }
            adjoins = at >= 0;
            cursor = adjoins ? at + to - from : cursor;
        }
        return fills;
    }

    /** The first place from {@code earliest} at which {@code bytes[from, to)} lies wholly before {@code limit}. */
    static int indexOf(byte[] bytes, int from, int to, byte[] within, int earliest, int limit) {
        for (int at = earliest; at + to - from <= limit; at++) {
            if (isAt(bytes, from, to, within, at)) {
                return at;
            }
        }
        return -1;
    }

    /** As {@link #indexOf}, but -1 unless the bytes are many enough, and occur just once, to vouch for their place. */
    static int onlyIndexOf(byte[] bytes, int from, int to, byte[] within, int earliest) {
        int at = to - from < LEAST_TELLING_BYTES ? -1 : indexOf(bytes, from, to, within, earliest, within.length);
        return at >= 0 && indexOf(bytes, from, to, within, at + 1, within.length) < 0 ? at : -1;
    }

    /** Whether the household's first run opens the helper's passage, and is long enough for that to tell. */
    static boolean beginAlike(Passage ours, Passage theirs) {
        int length = ours.runBounds()[1];
        return length >= LEAST_TELLING_BYTES
                && indexOf(ours.bytes, 0, length, theirs.bytes, 0, theirs.bytes.length) == 0;
    }

    static boolean isAt(byte[] bytes, int from, int to, byte[] within, int at) {
        return Arrays.equals(bytes, from, to, within, at, at + to - from);
    }

    private static int find(Passage ours, int from, int to, Passage theirs, int cursor, int earliest, int limit) {
        OptionalInt timed = placeByTime(ours, from, to, theirs);
        int at = timed.orElse(-1);
        if (at >= cursor && at + to - from <= limit && isAt(ours.bytes, from, to, theirs.bytes, at)) {
            return at;
        }
        return indexOf(ours.bytes, from, to, theirs.bytes, earliest, limit);
    }

    private static OptionalInt placeByTime(Passage ours, int from, int to, Passage theirs) {
        for (Mark own : ours.marks) {
            for (int i = 0; own.offset() >= from && own.offset() < to && i < theirs.marks.size(); i++) {
                Mark other = theirs.marks.get(i);
                if (Ticks.same(own.stamp().decodeTicks(), other.stamp().decodeTicks())) {
                    return OptionalInt.of(other.offset() - (own.offset() - from));
                }
            }
        }
        return OptionalInt.empty();
    }
}
