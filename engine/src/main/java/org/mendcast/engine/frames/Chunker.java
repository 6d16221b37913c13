package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.Timestamps;

/** Cuts the bytes of one elementary stream into chunks, and gives each PES packet's time to the frame it is for. */
abstract class Chunker {
    /** A chunk is cut here whatever it holds. Only a stream that is not what its PMT says gets this far. */
    static final int MAX_CHUNK_BYTES = 1 << 16;

    /** Headers whose frame has not been cut yet. Two are usual; past the limit the oldest is of no use any more. */
    private static final int MAX_WAITING_STAMPS = 32;

    private static final byte[] NOTHING = {};

    private record Waiting(long position, Timestamps stamp) {}

    private final Consumer<Chunk> sink;
    private final ArrayDeque<Waiting> waiting = new ArrayDeque<>();
    private long position;

    Chunker(Consumer<Chunk> sink) {
        this.sink = sink;
    }

    static Chunker of(Codec codec, Consumer<Chunk> sink) {
        return codec.isVideo() ? new VideoChunker(codec, sink) : new AudioChunker(codec, sink);
    }

    abstract void accept(byte[] bytes, int from, int to);

    /** Emits whatever is left, and forgets the syntax so far. */
    abstract void flush();

    /**
     * How long the frame of sound that begins here lasts. It is 0 if the frame only adds channels, if its length is
     * not known yet, and for anything else.
     */
    double durationTicks(byte[] bytes, int at) {
        return 0;
    }

    void onPesStart(long startPosition, @Nullable Timestamps stamp) {
        if (stamp != null) {
            if (waiting.size() == MAX_WAITING_STAMPS) {
                waiting.removeFirst();
            }
            waiting.addLast(new Waiting(startPosition, stamp));
        }
    }

    final void onHole() {
        flush();
        waiting.clear();
        sink.accept(new Chunk(Chunk.Kind.HOLE, position, NOTHING, 0, null, Chunk.NO_TIME));
    }

    /** Where the next chunk begins. */
    final long position() {
        return position;
    }

    /** The time for a frame that begins now: a PES header's is for the first frame that begins in it (2.4.3.7). */
    final @Nullable Timestamps takeStamp() {
        Timestamps stamp = null;
        while (!waiting.isEmpty() && waiting.getFirst().position() <= position) {
            stamp = waiting.removeFirst().stamp();
        }
        return stamp;
    }

    final void emit(
            Chunk.Kind kind, byte[] bytes, int from, int to, int zeros, @Nullable Timestamps stamp, long ticks) {
        Chunk chunk = new Chunk(kind, position, Arrays.copyOfRange(bytes, from, to), zeros, stamp, ticks);
        position = chunk.end();
        sink.accept(chunk);
    }
}
