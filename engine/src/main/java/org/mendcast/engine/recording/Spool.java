package org.mendcast.engine.recording;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.LongConsumer;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/**
 * A recording's unflagged packets between two indexes that only move on, each with its {@link Glance}. It holds what
 * has been loaded and not yet forgotten, so its users set the bound.
 */
final class Spool implements PacketFramer.RunSink, Closeable {
    private static final int CHUNK_SHIFT = 8;
    private static final int CHUNK_PACKETS = 1 << CHUNK_SHIFT;

    private static final class Chunk {
        final byte[] bytes = new byte[CHUNK_PACKETS * TsPacket.SIZE];
        final long[] glances = new long[CHUNK_PACKETS];
    }

    private final InputStream input;
    private final long packets;
    private final Repeats.Watcher watcher;
    private final LongConsumer onBytesRead;
    private final PacketFramer framer = PacketFramer.forFile(this);
    private final Deque<Chunk> spareChunks = new ArrayDeque<>();
    private Chunk[] ring = new Chunk[16];
    private long firstIndex;
    private long endIndex;
    private boolean ended;

    /**
     * @param packets as counted by the first reading; a recording that has grown since is used up to there
     * @param glanceRepeats learns which glances come round again
     */
    Spool(InputStream input, long packets, Repeats glanceRepeats, LongConsumer onBytesRead) {
        this.input = input;
        this.packets = packets;
        this.onBytesRead = onBytesRead;
        watcher = glanceRepeats.newWatcher();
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
            Chunk chunk = chunk(endIndex);
            int most = stride == TsPacket.SIZE ? Math.min(count - done, CHUNK_PACKETS - slot) : 1;
            int taken = glanceUntilFlagged(run, at, most, chunk.glances, slot);
            System.arraycopy(run, at, chunk.bytes, slot * TsPacket.SIZE, taken * TsPacket.SIZE);
            endIndex += taken;
            done += taken;
        }
    }

    private int glanceUntilFlagged(byte[] run, int offset, int most, long[] glances, int slot) {
        int count = 0;
        for (int at = offset; count < most && !TsPacket.isFlagged(run, at); at += TsPacket.SIZE) {
            long glance = Glance.of(run, at);
            glances[slot + count++] = glance;
            watcher.see(glance);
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
        ring[(int) number & (ring.length - 1)] = spareChunks.isEmpty() ? new Chunk() : spareChunks.pop();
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
        return chunk(index).bytes;
    }

    static int offset(long index) {
        return slot(index) * TsPacket.SIZE;
    }

    long glance(long index) {
        return chunk(index).glances[slot(index)];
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

    /** The bytes of forgotten packets will be overwritten, also where strips still refer to them. */
    void forgetBefore(long index) {
        long kept = Math.max(firstIndex, Math.min(index, endIndex));
        for (long number = firstIndex >> CHUNK_SHIFT; number < kept >> CHUNK_SHIFT; number++) {
            spareChunks.push(chunk(number << CHUNK_SHIFT));
        }
        firstIndex = kept;
    }

    private Chunk chunk(long index) {
        return ring[(int) (index >> CHUNK_SHIFT) & (ring.length - 1)];
    }

    private static int slot(long index) {
        return (int) index & (CHUNK_PACKETS - 1);
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
