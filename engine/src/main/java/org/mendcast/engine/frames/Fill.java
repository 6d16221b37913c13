package org.mendcast.engine.frames;

import java.util.List;
import org.mendcast.engine.frames.Passage.Mark;

/** The bytes that belong in one hole, and the frames that begin among them. */
final class Fill {
    private static final byte[] NOTHING = {};

    final byte[] bytes;
    final List<Mark> marks;

    /** The offsets at which the helper too has lost something. */
    final List<Integer> breaks;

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
    }
}
