package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.ts.Clock90kHz;

/** The bytes between two anchors, laid end to end: the padding of the first anchor, then each entry with its own. */
final class Passage {
    /** A frame that begins at this offset. */
    record Mark(int offset, Timestamps stamp) {
        long ticksUntil(Mark later) {
            return Clock90kHz.between(stamp.decodeTicks(), later.stamp.decodeTicks());
        }
    }

    /** Where an entry's content lies. */
    record Slot(int offset, Entry entry) {}

    /** Content that has to be fetched is zero until then. */
    final byte[] bytes;

    final List<Slot> slots = new ArrayList<>();
    final List<Mark> marks = new ArrayList<>();

    private final Entry anchor;
    private final @Nullable Timestamps resumes;

    /** The first of the entries is the anchor. {@code resumes} is the time of the anchor after them. */
    Passage(List<Entry> entries, @Nullable Timestamps resumes) {
        this.resumes = resumes;
        anchor = entries.get(0);
        int length = -entries.get(0).length;
        for (Entry entry : entries) {
            length += entry.length + entry.padding().length;
        }
        bytes = new byte[length];
        int at = put(entries.get(0).padding(), 0);
        for (Entry entry : entries.subList(1, entries.size())) {
            addSlot(at, entry);
            if (entry.content != null) {
                put(entry.content, at);
            }
            at = put(entry.padding(), at + entry.length);
        }
    }

    private Passage(Passage original, byte[] padding) {
        anchor = original.anchor;
        resumes = original.resumes;
        int contentBytes =
                original.slots.stream().mapToInt(slot -> slot.entry().length).sum();
        bytes = new byte[contentBytes + (original.slots.size() + 1) * padding.length];
        int at = put(padding, 0);
        for (Slot slot : original.slots) {
            addSlot(at, slot.entry());
            System.arraycopy(original.bytes, slot.offset(), bytes, at, slot.entry().length);
            at = put(padding, at + slot.entry().length);
        }
    }

    /** Whether the household's copy of its anchor has more or less padding. */
    boolean isPaddedUnlike(Entry ownAnchor) {
        return anchor.padding().length != ownAnchor.padding().length;
    }

    /** Whether the household's copy of its anchor has another time. */
    boolean isTimedUnlike(Entry ownAnchor) {
        return !ownAnchor.isEdge() && !anchor.matches(ownAnchor);
    }

    /** The marks, between those of the anchors that are timed. */
    List<Mark> marksWithAnchors() {
        List<Mark> all = new ArrayList<>(marks);
        if (anchor.stamp != null) {
            all.add(0, new Mark(-anchor.length, anchor.stamp));
        }
        if (resumes != null) {
            all.add(new Mark(bytes.length, resumes));
        }
        return all;
    }

    /** The time of the first frame from this offset on, if only whole frames lead up to it. */
    @Nullable
    Timestamps stampFrom(int offset) {
        for (Slot slot : slots) {
            if (slot.offset() >= offset
                    && (slot.entry().stamp != null || !slot.entry().isPayload())) {
                return slot.entry().stamp;
            }
        }
        return resumes;
    }

    /** The same content with this padding after every entry. */
    Passage paddedWith(byte[] padding) {
        return new Passage(this, padding);
    }

    /** The offsets of the holes, with 0 before them and the length after: run n lies between bounds n and n + 1. */
    int[] runBounds() {
        int[] bounds = new int[slots.size() + 2];
        int count = 1;
        for (Slot slot : slots) {
            if (slot.entry().isHole()) {
                bounds[count++] = slot.offset();
            }
        }
        bounds[count++] = bytes.length;
        return Arrays.copyOf(bounds, count);
    }

    private void addSlot(int at, Entry entry) {
        slots.add(new Slot(at, entry));
        if (entry.stamp != null) {
            marks.add(new Mark(at, entry.stamp));
        }
    }

    private int put(byte[] part, int at) {
        System.arraycopy(part, 0, bytes, at, part.length);
        return at + part.length;
    }
}
