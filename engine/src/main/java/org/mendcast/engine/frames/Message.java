package org.mendcast.engine.frames;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;

/** What households say to each other about frames. A reply repeats the id of its request. */
sealed interface Message {
    int id();

    sealed interface Request extends Message {}

    sealed interface Reply extends Message {}

    /** A request about one stream of a helper's channel. */
    sealed interface Query extends Request {
        int channel();

        int pid();
    }

    /**
     * Asks who carries a service and, with samples, shows what the asker receives.
     *
     * @param damaged the asker's reception is bad, so an idle tuner is worth tuning
     * @param packetPrints of recent packets with a PCR, by which a receiver of the same multiplex knows itself
     */
    record Probe(int id, boolean damaged, String name, List<Integer> packetPrints, List<Samples> streams)
            implements Request {}

    record Samples(int pid, int codec, List<Sample> samples) {}

    /** @param proof the half of a chunk's hash that listings leave out */
    record Sample(int proof, long ticks) {}

    /** The helper has a channel of that name. Without pairs, none of its content was found to be the same. */
    record Offer(int id, int channel, List<Pair> pairs) implements Reply {}

    /** @param offsetTicks what to add to the asker's times to get the helper's, modulo 2^33 */
    record Pair(int askerPid, int helperPid, long offsetTicks) {}

    /**
     * Asks for the chunks of the frames from one time up to another, on the helper's clock.
     *
     * @param partsHeld a bit for each part of the listing that has arrived already
     * @param knownFrames digests of frames that the asker has whole, and that need not be spelled out
     */
    record Survey(int id, int channel, int pid, long fromTicks, long toTicks, long partsHeld, List<Integer> knownFrames)
            implements Query {}

    /** @param position in the helper's stream, of the first line's first byte */
    record Listing(int id, int part, int parts, long position, List<Line> lines) implements Reply {}

    /**
     * A chunk, or a run of them.
     *
     * @param kind null for a whole known frame
     * @param hash of the content; for a filler its signature; for a known frame its digest
     */
    record Line(
            Chunk.@Nullable Kind kind,
            int length,
            int zeros,
            int hash,
            @Nullable Timestamps stamp) {}

    /** The helper has not received that far yet. */
    record Wait(int id, int millis) implements Reply {}

    /** The channel, the stream or the bytes are gone, or the asker has not shown reception lately. */
    record Refusal(int id) implements Reply {}

    record Fetch(int id, int channel, int pid, long position, int length) implements Query {}

    record Data(int id, long position, ByteBuffer bytes) implements Reply {}
}
