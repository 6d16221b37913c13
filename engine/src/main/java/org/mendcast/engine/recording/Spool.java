package org.mendcast.engine.recording;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.LongConsumer;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/**
 * A recording's unflagged packets between two indexes that only move on. It holds what has been
 * loaded and not yet forgotten, so its users set the bound.
 */
final class Spool implements PacketFramer.RunSink, Closeable {
    static final long NOWHERE = -1;

    private static final int CHUNK_SHIFT = 8;
    private static final int CHUNK_PACKETS = 1 << CHUNK_SHIFT;

    private final InputStream input;
    private final long packets;
    private final LongConsumer onBytesRead;
    private final PacketFramer framer = PacketFramer.forFile(this);
    private final Deque<byte[]> spareChunks = new ArrayDeque<>();
    private byte[][] ring = new byte[16][];
    private long firstIndex;
    private long endIndex;
    private boolean ended;

    /** @param packets as counted by the first reading; a recording that has grown since is used up to there */
    Spool(InputStream input, long packets, LongConsumer onBytesRead) {
        this.input = input;
        this.packets = packets;
        this.onBytesRead = onBytesRead;
    }

    @Override
    public void onPackets(byte[] run, int offset, int count, int stride) {
        for (int done = 0; done < count; ) {
            int at = offset + done * stride;
            if (TsPacket.isFlagged(run, at)) {
                done++;
                continue;
            }
            int slot = slot(endIndex);
            if (slot == 0) {
                addChunk();
            }
            int most = stride == TsPacket.SIZE ? Math.min(count - done, CHUNK_PACKETS - slot) : 1;
            int taken = countUnflagged(run, at, most);
            System.arraycopy(run, at, buffer(endIndex), slot * TsPacket.SIZE, taken * TsPacket.SIZE);
            endIndex += taken;
            done += taken;
        }
    }

    private static int countUnflagged(byte[] run, int offset, int most) {
        int count = 0;
        while (count < most && !TsPacket.isFlagged(run, offset + count * TsPacket.SIZE)) {
            count++;
        }
        return count;
    }

    private void addChunk() {
        long number = endIndex >> CHUNK_SHIFT;
        if (number - (firstIndex >> CHUNK_SHIFT) == ring.length) {
            // Twice over, so that each chunk is found under the longer mask too.
            int length = ring.length;
            ring = Arrays.copyOf(ring, 2 * length);
            System.arraycopy(ring, 0, ring, length, length);
        }
        ring[(int) number & (ring.length - 1)] =
                spareChunks.isEmpty() ? new byte[CHUNK_PACKETS * TsPacket.SIZE] : spareChunks.pop();
    }

    /** Returns the index up to which there are packets: the one asked for, unless the recording ends before it. */
    long load(long toIndex) throws IOException {
        while (endIndex < toIndex && !ended) {
            read();
        }
        return Math.min(toIndex, Math.min(endIndex, packets));
    }

    private void read() throws IOException {
        int count = framer.readFrom(input);
        ended = count < 0;
        onBytesRead.accept(Math.max(0, count));
    }

    boolean has(long index) throws IOException {
        return load(index + 1) > index;
    }

    long firstIndex() {
        return firstIndex;
    }

    byte[] buffer(long index) {
        return ring[(int) (index >> CHUNK_SHIFT) & (ring.length - 1)];
    }

    static int offset(long index) {
        return slot(index) * TsPacket.SIZE;
    }

    int pid(long index) {
        return TsPacket.pid(buffer(index), offset(index));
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

    /** The first of a range of loaded packets that is byte for byte one of some spool's, or {@link #NOWHERE}. */
    long find(long fromIndex, long toIndex, Spool source, long sourceIndex) {
        int counter = TsPacket.counter(source.buffer(sourceIndex), offset(sourceIndex));
        for (long index = fromIndex; index < toIndex; index++) {
            if (TsPacket.counter(buffer(index), offset(index)) == counter
                    && countAlike(index, source, sourceIndex, 1) == 1) {
                return index;
            }
        }
        return NOWHERE;
    }

    /** The bytes of forgotten packets will be overwritten, also where strips still refer to them. */
    void forgetBefore(long index) {
        long kept = Math.max(firstIndex, Math.min(index, endIndex));
        for (long number = firstIndex >> CHUNK_SHIFT; number < kept >> CHUNK_SHIFT; number++) {
            spareChunks.push(buffer(number << CHUNK_SHIFT));
        }
        firstIndex = kept;
    }

    private static int slot(long index) {
        return (int) index & (CHUNK_PACKETS - 1);
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
