package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.frames.Passage.Mark;
import org.mendcast.engine.frames.Passage.Slot;

/**
 * Places sound from a helper that lacks frames which the household has, with no sign of the loss. A remultiplexer makes
 * such a stream of damaged input: it drops what has no PES header, and numbers its packets afresh.
 *
 * <p>A run of the household's is then not found whole, so its two ends are sought apart, frame by frame. What the
 * helper has between two found ends belongs in the holes between them, and a hole stays open on a side where the
 * household's bytes were not found. That is done only if the helper's bytes fit in beside the household's, by the
 * counters or by the clock. If they do not, the helper has other sound there, not less.
 */
final class AudioPlacement {
    private static final int ABSENT = -1;

    /** The household's bytes from {@code from} to {@code to} are the helper's from {@code at}. */
    private record Found(int from, int to, int at) {
        int end() {
            return at + to - from;
        }
    }

    private final Passage ours;
    private final Passage theirs;
    private final int[] bounds;
    private final int[] lostPackets;
    private final long spareFrames;
    private final Fill[] fills;

    /**
     * @param lostPackets what the counters say of each hole
     * @param spareFrames how many more frames than the helper has there is time for between the anchors
     */
    AudioPlacement(Passage ours, Passage theirs, int[] lostPackets, long spareFrames) {
        this.ours = ours;
        this.theirs = theirs;
        this.bounds = ours.runBounds();
        this.lostPackets = lostPackets;
        this.spareFrames = spareFrames;
        this.fills = new Fill[lostPackets.length];
    }

    /** One fill for each hole, empty where nothing could be placed. */
    List<Fill> fills() {
        Arrays.fill(fills, new Fill(theirs, 0, 0));
        Found before = new Found(0, 0, 0);
        int firstHole = 0;
        for (int run = 0; run <= fills.length; run++) {
            for (Found found : endsOf(run, before.end())) {
                if (firstHole < run) {
                    fillBetween(before, found, firstHole, run - 1);
                }
                before = found;
                firstHole = run;
            }
        }
        return List.of(fills);
    }

    /** The longest start and end of a run that the helper has. An anchor vouches for the bytes next to it. */
    private List<Found> endsOf(int run, int earliest) {
        int from = bounds[run];
        int to = bounds[run + 1];
        int[] cuts = ours.slots.stream()
                .mapToInt(Slot::offset)
                .filter(offset -> offset > from && offset < to)
                .toArray();
        List<Found> ends = new ArrayList<>();
        Found start = new Found(from, from, earliest);
        for (int i = cuts.length; i >= 0 && ends.isEmpty(); i--) {
            int cut = i == cuts.length ? to : cuts[i];
            int at = find(from, cut, earliest, run == 0, run == fills.length && cut == to);
            if (at != ABSENT) {
                start = new Found(from, cut, at);
                ends.add(start);
            }
        }
        for (int cut : cuts) {
            int at = cut < start.to() ? ABSENT : find(cut, to, start.end(), false, run == fills.length);
            if (at != ABSENT) {
                ends.add(new Found(cut, to, at));
                return ends;
            }
        }
        if (run == fills.length && (ends.isEmpty() || start.to() < to)) {
            ends.add(new Found(to, to, theirs.bytes.length));
        }
        return ends;
    }

    private int find(int from, int to, int earliest, boolean atStart, boolean atEnd) {
        if (!atStart && !atEnd) {
            return Placement.onlyIndexOf(ours.bytes, from, to, theirs.bytes, earliest);
        }
        int at = atStart ? 0 : theirs.bytes.length - (to - from);
        boolean inside = at >= earliest && at + to - from <= theirs.bytes.length;
        return inside && Placement.isAt(ours.bytes, from, to, theirs.bytes, at) ? at : ABSENT;
    }

    private void fillBetween(Found before, Found after, int firstHole, int lastHole) {
        int from = before.end();
        int to = after.at();
        boolean adjoinsBefore = before.to() == bounds[firstHole + 1];
        boolean adjoinsAfter = after.from() == bounds[lastHole + 1];
        if (firstHole == lastHole && adjoinsBefore && adjoinsAfter) {
            fills[firstHole] = new Fill(theirs, from, to);
        } else if (!fitsBeside(before, after, firstHole, lastHole)) {
            return;
        } else if (firstHole == lastHole) {
            fills[firstHole] = new Fill(theirs, from, to).open(!adjoinsBefore, !adjoinsAfter);
        } else {
            int cut = whereTheyLack(from, to, lostPackets[firstHole]);
            if (cut != ABSENT) {
                fills[firstHole] = new Fill(theirs, from, cut).open(!adjoinsBefore, true);
                fills[lastHole] = new Fill(theirs, cut, to).open(true, !adjoinsAfter);
            }
        }
    }

    private boolean fitsBeside(Found before, Found after, int firstHole, int lastHole) {
        long unfoundFrames = ours.slots.stream()
                .filter(slot ->
                        slot.entry().isPayload() && slot.offset() >= before.to() && slot.offset() < after.from())
                .count();
        int roomBytes = PacketWriter.PAYLOAD_BYTES
                * Arrays.stream(lostPackets, firstHole, lastHole + 1).sum();
        return after.at() - before.end() <= roomBytes || spareFrames >= Math.max(1, unfoundFrames);
    }

    /**
     * The start of the frame before which the helper lacks the household's bytes. Its times jump there or, since they
     * are counted on up to its next PES header, a little later. So a short first hole gets only what it has room for.
     */
    private int whereTheyLack(int from, int to, int firstLostPackets) {
        int cut = to;
        long longestTicks = 0;
        List<Mark> marks = theirs.marksWithAnchors();
        for (int i = 1; i < marks.size(); i++) {
            long ticks = marks.get(i - 1).ticksUntil(marks.get(i));
            if (marks.get(i).offset() >= from && ticks > longestTicks + Ticks.TOLERANCE) {
                longestTicks = ticks;
                cut = Math.min(to, marks.get(i).offset());
            }
        }
        boolean isShort = cut - from < 16 * PacketWriter.PAYLOAD_BYTES;
        int latest = isShort ? Math.min(cut, from + firstLostPackets * PacketWriter.PAYLOAD_BYTES) : cut;
        return marks.stream()
                .mapToInt(Mark::offset)
                .filter(offset -> offset >= from && offset <= latest)
                .max()
                .orElse(ABSENT);
    }
}
