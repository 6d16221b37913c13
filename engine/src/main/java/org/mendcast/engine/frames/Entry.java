package org.mendcast.engine.frames;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Chunk.Kind;

/**
 * A chunk as alignment sees it, be it the household's or a helper's. All padding that follows is folded into it and
 * takes no part in comparing. Times are on the household's clock.
 */
final class Entry {
    private static final byte[] NO_PADDING = {};

    final Kind kind;
    final int hash;
    final int length;
    final @Nullable Timestamps stamp;

    /** In the stream of {@link #source}, or else in the household's. */
    final long position;

    /** Null if it would have to be fetched. */
    final byte @Nullable [] content;

    final Helper.@Nullable Source source;
    private byte[] padding = NO_PADDING;

    private Entry(
            Kind kind,
            int hash,
            int length,
            @Nullable Timestamps stamp,
            long position,
            byte @Nullable [] content,
            Helper.@Nullable Source source) {
        this.kind = kind;
        this.hash = hash;
        this.length = length;
        this.stamp = stamp;
        this.position = position;
        this.content = content;
        this.source = source;
    }

    /** An anchor without bytes at the start of this entry, for a frame that has nothing before it. */
    Entry edge() {
        return new Entry(Kind.HEADER, 0, 0, null, position, new byte[0], source);
    }

    boolean isEdge() {
        return kind == Kind.HEADER && length == 0;
    }

    byte[] padding() {
        return padding;
    }

    boolean isHole() {
        return kind == Kind.HOLE;
    }

    boolean isPayload() {
        return kind == Kind.PAYLOAD;
    }

    long identity() {
        return (long) length << Integer.SIZE | Integer.toUnsignedLong(hash);
    }

    /** The same content, and not known to be at another time. */
    boolean matches(Entry other) {
        return length > 0
                && identity() == other.identity()
                && (stamp == null || other.stamp == null || Ticks.same(stamp.decodeTicks(), other.stamp.decodeTicks()));
    }

    /** Gathers entries in order. */
    static final class Builder {
        private final List<Entry> entries = new ArrayList<>();
        private final ByteArrayOutputStream padding = new ByteArrayOutputStream();

        void addOwn(Chunk chunk, @Nullable Timestamps stamp) {
            byte[] content = chunk.content();
            if (chunk.kind() == Kind.FILLER) {
                pad(content);
            } else {
                add(new Entry(
                        chunk.kind(), (int) chunk.hash(), content.length, stamp, chunk.position(), content, null));
            }
            pad(new byte[chunk.zeros()]);
        }

        void addListed(
                Kind kind, int hash, int length, @Nullable Timestamps stamp, long position, Helper.Source source) {
            add(new Entry(kind, hash, length, stamp, position, null, source));
        }

        void pad(byte[] bytes) {
            padding.writeBytes(bytes);
        }

        List<Entry> build() {
            closeLast();
            return entries;
        }

        private void add(Entry entry) {
            closeLast();
            entries.add(entry);
        }

        private void closeLast() {
            if (padding.size() > 0 && !entries.isEmpty()) {
                entries.get(entries.size() - 1).padding = padding.toByteArray();
            }
            padding.reset();
        }
    }
}
