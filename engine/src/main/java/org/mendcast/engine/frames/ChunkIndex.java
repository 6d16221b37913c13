package org.mendcast.engine.frames;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/**
 * Tells how far into a recording a chunk lies. It keeps the chunks whose hash ends in enough zero bits, and asks for
 * one bit more whenever it is full, so its size does not depend on the recording's.
 */
final class ChunkIndex {
    /** Three hours get about two entries a second. */
    private static final int MAX_ENTRIES = 1 << 15;

    private static final long REPEATED = -1;
    private static final Intake.Limits LIMITS = new Intake.Limits(1_000_000_000, 2_000_000_000, 48 << 20);

    private final Map<Long, Long> nanosByHash = new HashMap<>();
    private final Overflows overflows;
    private long mask;

    ChunkIndex(Recording recording, Overflows overflows) throws IOException {
        this.overflows = overflows;
        try (RecordingReader reader = new RecordingReader(recording, LIMITS, overflows)) {
            Playback playback = reader.playback;
            while (reader.readMore()) {
                playback.visitNewChunks(chunk -> add(chunk.hash(), playback.elapsedNanos()));
            }
        }
    }

    /** Empty for a chunk that is absent, was not kept, or occurs more than once. */
    OptionalLong nanosOf(long hash) {
        long nanos = (hash & mask) == 0 ? nanosByHash.getOrDefault(hash, REPEATED) : REPEATED;
        return nanos == REPEATED ? OptionalLong.empty() : OptionalLong.of(nanos);
    }

    private void add(long hash, long nanos) {
        if ((hash & mask) == 0) {
            nanosByHash.merge(hash, nanos, (first, again) -> REPEATED);
        }
        while (nanosByHash.size() > MAX_ENTRIES) {
            overflows.count(Overflows.Limit.INDEX);
            mask = mask << 1 | 1;
            nanosByHash.keySet().removeIf(kept -> (kept & mask) != 0);
        }
    }
}
