package org.mendcast.engine.frames;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Filler;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Message.Line;
import org.mendcast.engine.frames.Message.Listing;
import org.mendcast.engine.frames.Message.Reply;
import org.mendcast.engine.frames.Message.Survey;
import org.mendcast.engine.frames.Message.Wait;
import org.mendcast.engine.ts.Clock90kHz;

/** Gets one helper's listing of one window, asking again for parts that are lost. */
final class Inquiry {
    /** More than the longest window of the fastest broadcast. */
    private static final int MAX_LISTED_BYTES = 24 << 20;

    private static final int MAX_UNANSWERED = 4;
    private static final long LEAST_WAIT_NANOS = 30_000_000;

    final Helper.Source source;
    private final Window window;
    private final long deadlineNanos;
    private final Overflows overflows;
    private final int id;
    private final NavigableMap<Integer, Listing> parts = new TreeMap<>();
    private long partsHeld;
    private long askedNanos;
    private long dueNanos;
    private int unanswered;
    private boolean over;
    private @Nullable List<Entry> entries;

    Inquiry(Helper.Source source, Window window, long deadlineNanos, Overflows overflows, long nowNanos) {
        this.source = source;
        this.window = window;
        this.deadlineNanos = deadlineNanos;
        this.overflows = overflows;
        this.id = source.helper.nextId();
        this.dueNanos = nowNanos;
    }

    boolean isOver() {
        return over;
    }

    /** The whole listing, once. */
    @Nullable
    List<Entry> takeEntries() {
        List<Entry> taken = entries;
        entries = null;
        return taken;
    }

    void advance(long nowNanos) {
        if (over || nowNanos - dueNanos < 0) {
            return;
        }
        if (unanswered == MAX_UNANSWERED) {
            fail();
            return;
        }
        unanswered++;
        askedNanos = nowNanos;
        dueNanos = nowNanos + source.helper.timeoutNanos();
        long offsetTicks = source.pair.offsetTicks();
        source.helper.send(
                new Survey(
                        id,
                        source.channel,
                        source.pair.helperPid(),
                        Clock90kHz.wrap(window.fromTicks + offsetTicks),
                        Clock90kHz.wrap(window.toTicks + offsetTicks),
                        partsHeld,
                        List.copyOf(window.knownFrames.keySet())),
                nowNanos);
    }

    void onReply(Helper from, Reply reply, long nowNanos) {
        if (over || from != source.helper || reply.id() != id) {
            return;
        }
        if (unanswered == 1) {
            from.onRoundTrip(nowNanos - askedNanos);
        }
        unanswered = 0;
        if (reply instanceof Listing listing && listing.part() < listing.parts()) {
            onListing(listing);
            dueNanos = nowNanos + from.timeoutNanos();
        } else if (reply instanceof Wait wait) {
            dueNanos = nowNanos + Math.max(LEAST_WAIT_NANOS, wait.millis() * 1_000_000L - from.roundTripNanos());
            if (dueNanos - deadlineNanos > 0) {
                fail();
            }
        } else {
            from.onRefusal();
            fail();
        }
    }

    void fail() {
        if (!over) {
            over = true;
            source.onUseless();
        }
    }

    private void onListing(Listing listing) {
        parts.put(listing.part(), listing);
        partsHeld |= 1L << listing.part();
        if (parts.size() >= listing.parts()) {
            entries = assemble();
            if (entries == null) {
                fail();
            }
            over = true;
        }
    }

    /** Null if the parts do not fit together, as when the helper's oldest chunks went between two answers. */
    private @Nullable List<Entry> assemble() {
        Entry.Builder builder = new Entry.Builder();
        long position = parts.values().iterator().next().position();
        long listedBytes = 0;
        for (Listing part : parts.values()) {
            if (part.position() != position) {
                return null;
            }
            for (Line line : part.lines()) {
                listedBytes += bytesOf(line);
                if (listedBytes > MAX_LISTED_BYTES) {
                    overflows.count(Overflows.Limit.LISTING);
                    return null;
                }
                if (!add(builder, line, position)) {
                    return null;
                }
                position += (long) line.length() + line.zeros();
            }
        }
        return builder.build();
    }

    /** A known frame is filled in from the household's own, and each of its chunks costs memory too. */
    private long bytesOf(Line line) {
        List<Chunk> frame = line.kind() == null ? window.knownFrames.get(line.hash()) : null;
        return frame == null
                ? (long) line.length() + line.zeros()
                : frame.get(frame.size() - 1).end() - frame.get(0).position() + 64L * frame.size() + line.zeros();
    }

    private boolean add(Entry.Builder builder, Line line, long position) {
        Timestamps stamp = line.stamp() == null ? null : line.stamp().shifted(-source.pair.offsetTicks());
        if (line.kind() == null) {
            List<Chunk> frame = window.knownFrames.get(line.hash());
            if (frame == null) {
                return false;
            }
            for (int i = 0; i < frame.size(); i++) {
                builder.addOwn(frame.get(i), i == 0 ? stamp : null);
            }
        } else if (line.kind() == Chunk.Kind.FILLER) {
            builder.pad(Filler.rebuild(line.hash(), line.length()));
        } else {
            builder.addListed(line.kind(), line.hash(), line.length(), stamp, position, source);
        }
        builder.pad(new byte[line.zeros()]);
        return true;
    }
}
