package org.mendcast.engine.frames;

import java.util.List;
import java.util.OptionalInt;

/** One number for a whole frame, so that a frame which both sides have need not be listed chunk by chunk. */
final class FrameDigest {
    private static final int MULTIPLIER = 0x9E3779B1;

    private FrameDigest() {}

    /** Where the frame that begins at {@code from} ends: at the next chunk with a stamp, or at the end of the list. */
    static int endOfFrame(List<Chunk> chunks, int from) {
        int end = from + 1;
        while (end < chunks.size() && chunks.get(end).stamp() == null) {
            end++;
        }
        return end;
    }

    /** Empty for a damaged frame, and for one of a single chunk, which is as short to list. */
    static OptionalInt of(List<Chunk> frame) {
        int digest = 0;
        int parts = 0;
        for (Chunk chunk : frame) {
            if (chunk.kind() == Chunk.Kind.HOLE || chunk.kind() == Chunk.Kind.FRAGMENT) {
                return OptionalInt.empty();
            }
            if (chunk.kind() != Chunk.Kind.FILLER) {
                digest = digest * MULTIPLIER + (int) chunk.hash();
                parts++;
            }
        }
        return parts > 1 ? OptionalInt.of(digest) : OptionalInt.empty();
    }
}
