package org.mendcast.engine.frames;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;

/** A piece of an elementary stream: some content, then perhaps zero bytes. A track's chunks follow without gaps. */
final class Chunk {
    /** The {@link #frameTicks} of a chunk whose frame has no known time. */
    static final long NO_TIME = -1;

    private static final Hasher64 HASHER = Hashing.xxh3_64();

    enum Kind {
        /** Coded picture or sound. */
        PAYLOAD,
        /** What surrounds a picture's slices. Multiplexers add to it and rewrite it, so it proves nothing. */
        HEADER,
        /** A filler unit, or no content at all. */
        FILLER,
        /** Bytes next to a hole, or bytes that fit no syntax. */
        FRAGMENT,
        /** No bytes: the place where some are missing. */
        HOLE
    }

    private final Kind kind;
    private final long position;
    private final byte[] content;
    private final int zeros;
    private final long hash;
    private final @Nullable Timestamps stamp;
    private final long frameTicks;
    private boolean givenAway;

    Chunk(Kind kind, long position, byte[] content, int zeros, @Nullable Timestamps stamp, long frameTicks) {
        this.kind = kind;
        this.position = position;
        this.content = content;
        this.zeros = zeros;
        this.hash = hashOf(content, 0, content.length);
        this.stamp = stamp;
        this.frameTicks = frameTicks;
    }

    static long hashOf(byte[] bytes, int offset, int length) {
        return HASHER.hashBytesToLong(bytes, offset, length);
    }

    Kind kind() {
        return kind;
    }

    /** How many bytes of the stream were received before this chunk. */
    long position() {
        return position;
    }

    long end() {
        return position + content.length + zeros;
    }

    /** Not a copy: never change it. */
    byte[] content() {
        return content;
    }

    int zeros() {
        return zeros;
    }

    long hash() {
        return hash;
    }

    /** Present on the first chunk of a frame whose time is known. */
    @Nullable
    Timestamps stamp() {
        return stamp;
    }

    /** The decoding time of the frame that this is part of, or {@link #NO_TIME}. */
    long frameTicks() {
        return frameTicks;
    }

    /** Whether another household was sent some of its bytes, so that knowing them no longer shows reception. */
    boolean isGivenAway() {
        return givenAway;
    }

    void giveAway() {
        givenAway = true;
    }
}
