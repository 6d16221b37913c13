package org.mendcast.engine.frames;

import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Passage.Mark;
import org.mendcast.engine.frames.Passage.Slot;

/** The bytes that belong in one hole, and the frames that begin among them. */
final class Fill {
    private static final byte[] NOTHING = {};

    final byte[] bytes;
    final List<Mark> marks;

    /** The offsets at which something is still missing. */
    final List<Integer> breaks;

    /** The helper's chunks that begin among the bytes. */
    final List<Slot> slots;

    /** Where the bytes are from. An offset here, plus {@link #shift}, is one there. */
    final Passage source;

    final int shift;

    /** The helper's time for the frame after these bytes. */
    final @Nullable Timestamps resumes;

    Fill(Passage theirs, int from, int to) {
        this(NOTHING, theirs, from, to, NOTHING);
    }

    Fill(byte[] before, Passage theirs, int from, int to, byte[] after) {
        bytes = new byte[before.length + to - from + after.length];
        System.arraycopy(before, 0, bytes, 0, before.length);
        System.arraycopy(theirs.bytes, from, bytes, before.length, to - from);
        System.arraycopy(after, 0, bytes, bytes.length - after.length, after.length);
        marks = theirs.marks.stream()
                .filter(mark -> mark.offset() >= from && mark.offset() < to)
                .map(mark -> new Mark(mark.offset() - from + before.length, mark.stamp()))
                .toList();
        breaks = theirs.slots.stream()
                .filter(slot -> slot.entry().isHole() && slot.offset() >= from && slot.offset() <= to)
                .map(slot -> slot.offset() - from + before.length)
                .distinct()
                .toList();
        slots = theirs.slots.stream()
                .filter(slot -> slot.offset() >= from && slot.offset() < to)
                .map(slot -> new Slot(slot.offset() - from + before.length, slot.entry()))
                .toList();
        source = theirs;
        shift = from - before.length;
        resumes = theirs.stampFrom(to);
    }

    private Fill(Fill original, List<Mark> marks, List<Integer> breaks) {
        this.bytes = original.bytes;
        this.marks = marks;
        this.breaks = breaks;
        this.slots = original.slots;
        this.source = original.source;
        this.shift = original.shift;
        this.resumes = original.resumes;
    }

    Fill marked(List<Mark> otherMarks) {
        return new Fill(this, otherMarks, breaks);
    }

    /** The same, where more is missing before it or after it. */
    Fill open(boolean atStart, boolean atEnd) {
        TreeSet<Integer> all = new TreeSet<>(breaks);
        if (atStart) {
            all.add(0);
        }
        if (atEnd) {
            all.add(bytes.length);
        }
        return new Fill(this, marks, List.copyOf(all));
    }
}
