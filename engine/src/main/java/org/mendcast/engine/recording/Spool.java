package org.mendcast.engine.recording;

import static org.mendcast.engine.recording.Feed.CHUNK_PACKETS;
import static org.mendcast.engine.recording.Feed.CHUNK_SHIFT;

import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import org.mendcast.engine.recording.Feed.Chunk;
import org.mendcast.engine.ts.TsPacket;

/**
 * A recording's unflagged packets between two indexes that only move on. It holds what has been
 * loaded and not yet forgotten, so its users set the bound.
 */
final class Spool implements Closeable {
    static final long NOWHERE = -1;

    final Glances glances;

    /** How many it can hold without taking more memory. */
    final int reservedPackets;

    private final Feed feed;
    private final long packets;
    private Chunk[] ring = new Chunk[16];
    private long firstIndex;
    private long endIndex;

    /** @param packets as counted by the first reading; a recording that has grown since is used up to there */
    Spool(Feed feed, long packets) {
        this.feed = feed;
        this.packets = packets;
        reservedPackets = (int) Math.min(packets, Splicer.RESERVED_PACKETS);
        glances = new Glances(reservedPackets);
        feed.reserve(reservedPackets);
    }

    private void add(Chunk chunk) {
        long number = endIndex >> CHUNK_SHIFT;
        if (number - (firstIndex >> CHUNK_SHIFT) == ring.length) {
            // Twice over, so that each chunk is found under the longer mask too.
            int length = ring.length;
            ring = Arrays.copyOf(ring, 2 * length);
            System.arraycopy(ring, 0, ring, length, length);
        }
        ring[(int) number & (ring.length - 1)] = chunk;
        glances.add(chunk.glances, chunk.count);
        endIndex += chunk.count;
    }

    /** Returns the index up to which there are packets: the one asked for, unless the recording ends before it. */
    long load(long toIndex) throws IOException {
        for (Chunk chunk; endIndex < toIndex && (chunk = feed.next()) != null; ) {
            add(chunk);
        }
        return Math.min(toIndex, Math.min(endIndex, packets));
    }

    boolean has(long index) throws IOException {
        return load(index + 1) > index;
    }

    long firstIndex() {
        return firstIndex;
    }

    byte[] buffer(long index) {
        return ring[(int) (index >> CHUNK_SHIFT) & (ring.length - 1)].bytes;
    }

    static int offset(long index) {
        return slot(index) * TsPacket.SIZE;
    }

    long pcr90kHz(long index) {
        return TsPacket.pcr90kHz(buffer(index), offset(index));
    }

    /** How many packets from an index on lie in one buffer. */
    int adjoining(long index) throws IOException {
        return (int) (load(index + CHUNK_PACKETS - slot(index)) - index);
    }

    /** How many packets are byte for byte another spool's, out of a number that {@linkplain #adjoining adjoin}. */
    int countAlike(long index, Spool other, long otherIndex, int most) {
        int from = offset(index);
        int otherFrom = offset(otherIndex);
        int length = most * TsPacket.SIZE;
        int differing = Arrays.mismatch(
                buffer(index), from, from + length, other.buffer(otherIndex), otherFrom, otherFrom + length);
        return differing < 0 ? most : differing / TsPacket.SIZE;
    }

    /** The index of the packet at a place in a buffer, if that buffer has some of a range, or {@link #NOWHERE}. */
    long indexOf(byte[] buffer, int offset, long fromIndex, long toIndex) {
        for (long index = fromIndex - slot(fromIndex); index < toIndex; index += CHUNK_PACKETS) {
            if (buffer(index) == buffer) {
                return index + offset / TsPacket.SIZE;
            }
        }
        return NOWHERE;
    }

    /** The bytes of forgotten packets will be overwritten, also where strips still refer to them. */
    void forgetBefore(long index) {
        long kept = Math.max(firstIndex, Math.min(index, endIndex));
        for (long number = firstIndex >> CHUNK_SHIFT; number < kept >> CHUNK_SHIFT; number++) {
            feed.recycle(ring[(int) number & (ring.length - 1)]);
        }
        firstIndex = kept;
        glances.forgetBefore(kept);
    }

    private static int slot(long index) {
        return (int) index & (CHUNK_PACKETS - 1);
    }

    @Override
    public void close() throws IOException {
        feed.close();
    }
}
