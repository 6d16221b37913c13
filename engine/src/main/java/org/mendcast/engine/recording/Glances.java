package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Spool.NOWHERE;

import java.util.Arrays;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;

/**
 * The {@link Glance}s of the packets in a {@link Spool}, which sets the bound. Most searches are short, and a scan of
 * what is still in the processor's cache beats any table. So a range is hashed only on request.
 */
final class Glances {
    private static final int SLOTS = 1 << 13;
    private static final int MOST_SCANNED_PACKETS = 32;

    /** By slot of its fingerprint, the latest hashed packet. Filler is left out, as it would make the chains long. */
    private final long[] latestIndexes = new long[SLOTS];

    private long[] glances;

    /** For each packet, the one before it in its slot. */
    private long[] earlierIndexes;

    private int mask;
    private long firstIndex;
    private long endIndex;
    private long hashedFromIndex;
    private long hashedToIndex;

    Glances(int reservedPackets) {
        glances = new long[2 * Integer.highestOneBit(Math.max(reservedPackets, Feed.CHUNK_PACKETS))];
        earlierIndexes = new long[glances.length];
        mask = glances.length - 1;
        Arrays.fill(latestIndexes, NOWHERE);
    }

    /** Appends a chunk, which never wraps, since all before it were full. */
    void add(long[] chunk, int count) {
        if (endIndex + count - firstIndex > glances.length) {
            glances = twiceOver(glances);
            earlierIndexes = twiceOver(earlierIndexes);
            mask = glances.length - 1;
        }
        System.arraycopy(chunk, 0, glances, (int) endIndex & mask, count);
        endIndex += count;
    }

    /** Prepares for many searches in a range. It changes their speed alone. */
    void hash(long fromIndex, long toIndex) {
        if (fromIndex > hashedToIndex) {
            hashedFromIndex = fromIndex;
            hashedToIndex = fromIndex;
        }
        for (; hashedToIndex < toIndex; hashedToIndex++) {
            long glance = get(hashedToIndex);
            if (!PacketKey.isFiller(glance)) {
                earlierIndexes[(int) hashedToIndex & mask] = latestIndexes[slot(glance)];
                latestIndexes[slot(glance)] = hashedToIndex;
            }
        }
    }

    /** So that each entry is found under the longer mask too. */
    private static long[] twiceOver(long[] ring) {
        long[] longer = Arrays.copyOf(ring, 2 * ring.length);
        System.arraycopy(ring, 0, longer, ring.length, ring.length);
        return longer;
    }

    private static int slot(long glance) {
        return PacketKey.fingerprint(glance) & (SLOTS - 1);
    }

    void forgetBefore(long index) {
        firstIndex = index;
    }

    long get(long index) {
        return glances[(int) index & mask];
    }

    /** The only packet of a range with this content under any counter, or {@link Spool#NOWHERE}. */
    long findOnly(long glance, long fromIndex, long toIndex) {
        long last = findLast(glance, fromIndex, toIndex);
        return last == NOWHERE || findLast(glance, fromIndex, last) != NOWHERE ? NOWHERE : last;
    }

    /** Whether a range has this content under this counter. */
    boolean contains(long glance, long fromIndex, long toIndex) {
        long at = findLast(glance, fromIndex, toIndex);
        while (at != NOWHERE && get(at) != glance) {
            at = findLast(glance, fromIndex, at);
        }
        return at != NOWHERE;
    }

    private long findLast(long glance, long fromIndex, long toIndex) {
        long content = PacketKey.content(glance);
        if (toIndex - fromIndex > MOST_SCANNED_PACKETS
                && fromIndex >= hashedFromIndex
                && toIndex <= hashedToIndex
                && !PacketKey.isFiller(glance)) {
            long at = latestIndexes[slot(glance)];
            while (at >= fromIndex && (at >= toIndex || PacketKey.content(get(at)) != content)) {
                at = earlierIndexes[(int) at & mask];
            }
            return at >= fromIndex ? at : NOWHERE;
        }
        int from = (int) fromIndex & mask;
        int to = from + (int) (toIndex - fromIndex);
        int at = to > glances.length ? scanBack(glances, content, 0, to - glances.length) : -1;
        at = at >= 0 ? at + glances.length : scanBack(glances, content, from, Math.min(to, glances.length));
        return at < 0 ? NOWHERE : fromIndex + at - from;
    }

    /** Four at a time, which the quick compiler does not do by itself. */
    private static int scanBack(long[] ring, long content, int from, int to) {
        int at = to - 1;
        while (at - 3 >= from
                && PacketKey.content(ring[at]) != content
                && PacketKey.content(ring[at - 1]) != content
                && PacketKey.content(ring[at - 2]) != content
                && PacketKey.content(ring[at - 3]) != content) {
            at -= 4;
        }
        while (at >= from && PacketKey.content(ring[at]) != content) {
            at--;
        }
        return at >= from ? at : -1;
    }

    /** How many of some packets that adjoin in the spool are the first and unremarkable successors of its PID. */
    int countInSequence(long index, int most) {
        int from = (int) index & mask;
        return PacketKey.endOfSequence(glances, from, from + most) - from;
    }

    /** Shows a watcher some packets that adjoin in the spool. */
    void show(Repeats.Watcher watcher, long index, int count) {
        int from = (int) index & mask;
        watcher.see(glances, from, from + count);
    }

    /** The last packet of a PID before an index, or {@link Spool#NOWHERE}. */
    long lastOf(int pid, long toIndex) {
        for (long at = toIndex - 1; at >= firstIndex; at--) {
            if (PacketKey.pid(get(at)) == pid) {
                return at;
            }
        }
        return NOWHERE;
    }

    /** The first packet of a PID in a range, or {@link Spool#NOWHERE}. */
    long firstOf(int pid, long fromIndex, long toIndex) {
        for (long at = fromIndex; at < toIndex; at++) {
            if (PacketKey.pid(get(at)) == pid) {
                return at;
            }
        }
        return NOWHERE;
    }

    /** Whether the counters show a loss between two packets of one PID. */
    boolean showsGap(long before, long after) {
        return PacketKey.gap(get(before), get(after)) != 0;
    }
}
