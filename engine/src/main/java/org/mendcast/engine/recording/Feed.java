package org.mendcast.engine.recording;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.recording.RecordingMerge.Job;
import org.mendcast.engine.recording.RecordingMerge.Worker;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/** Reads a recording's unflagged packets into chunks, some batches ahead of their use. */
final class Feed implements PacketFramer.RunSink, Closeable {
    /*
     * Batches may be read on another thread, one after another. A batch is that thread's from when it is started until
     * it has been waited for, and the framer and the chunk being filled are its alone.
     */
    static final int CHUNK_SHIFT = 8;
    static final int CHUNK_PACKETS = 1 << CHUNK_SHIFT;

    /** Enough that passing work between threads costs little. */
    private static final int BATCH_CHUNKS = 8;

    /** The last read may bring a few more. */
    private static final int MOST_BATCH_CHUNKS = BATCH_CHUNKS + 3;

    /** Packets with their {@link Glance}s. Only a recording's last chunk is not full. */
    static final class Chunk {
        final byte[] bytes = new byte[CHUNK_PACKETS * TsPacket.SIZE];
        final long[] glances = new long[CHUNK_PACKETS];
        int count;
    }

    private final class Batch implements Job {
        final Queue<Chunk> full = new ArrayDeque<>();
        final Queue<Chunk> empty = new ArrayDeque<>();

        @Override
        public void run() throws IOException {
            read(this);
        }
    }

    private record Started(Batch batch, Job completion) {}

    private final InputStream input;
    private final Worker worker;
    private final LongConsumer onBytesRead;
    private final Queue<Started> started = new ArrayDeque<>();
    private final Deque<Chunk> spares = new ArrayDeque<>();
    private Batch current = new Batch();
    private boolean exhausted;

    private final PacketFramer framer = PacketFramer.forFile(this);
    private Batch reading = current;
    private Chunk filling = new Chunk();
    private boolean ended;

    Feed(InputStream input, Worker worker, int batchesAhead, LongConsumer onBytesRead) {
        this.input = input;
        this.worker = worker;
        this.onBytesRead = onBytesRead;
        for (int n = 0; n < batchesAhead; n++) {
            start(new Batch());
        }
    }

    /** Makes the chunks that it will need when its user holds so many packets. */
    void reserve(int packets) {
        int idleChunks = MOST_BATCH_CHUNKS + started.size() * (MOST_BATCH_CHUNKS - BATCH_CHUNKS);
        for (int n = 0; n < packets / CHUNK_PACKETS + idleChunks; n++) {
            spares.push(new Chunk());
        }
    }

    /** Returns null at the end. */
    @Nullable
    Chunk next() throws IOException {
        if (current.full.isEmpty() && !exhausted) {
            start(current);
            Started first = started.remove();
            first.completion.run();
            current = first.batch;
            exhausted = current.full.isEmpty();
        }
        return current.full.poll();
    }

    /** Takes back a chunk, to overwrite it. */
    void recycle(Chunk chunk) {
        spares.push(chunk);
    }

    private void start(Batch batch) {
        while (batch.empty.size() < MOST_BATCH_CHUNKS && !spares.isEmpty()) {
            batch.empty.add(spares.pop());
        }
        started.add(new Started(batch, worker.start(batch)));
    }

    private void read(Batch batch) throws IOException {
        reading = batch;
        while (batch.full.size() < BATCH_CHUNKS && !ended) {
            int count = framer.readFrom(input);
            ended = count < 0;
            onBytesRead.accept(Math.max(0, count));
        }
        if (ended && filling.count > 0) {
            nextChunk();
        }
    }

    @Override
    public void onPackets(byte[] run, int offset, int count, int stride) {
        for (int done = 0; done < count; ) {
            int at = offset + done * stride;
            int most = stride == TsPacket.SIZE ? Math.min(count - done, CHUNK_PACKETS - filling.count) : 1;
            int taken = glanceAtUnflagged(run, at, most);
            System.arraycopy(run, at, filling.bytes, filling.count * TsPacket.SIZE, taken * TsPacket.SIZE);
            filling.count += taken;
            done += Math.max(1, taken);
            if (filling.count == CHUNK_PACKETS) {
                nextChunk();
            }
        }
    }

    /** Returns how many there are before a flagged one. */
    private int glanceAtUnflagged(byte[] run, int offset, int most) {
        int count = 0;
        for (int at = offset; count < most && !TsPacket.isFlagged(run, at); at += TsPacket.SIZE) {
            filling.glances[filling.count + count++] = Glance.of(run, at);
        }
        return count;
    }

    private void nextChunk() {
        reading.full.add(filling);
        filling = reading.empty.isEmpty() ? new Chunk() : reading.empty.remove();
        filling.count = 0;
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
