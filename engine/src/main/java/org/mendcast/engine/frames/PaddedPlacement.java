package org.mendcast.engine.frames;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.Filler;

/**
 * {@link Placement} for video that the two multiplexers padded differently. Runs are found with all zero bytes and
 * filler units left out. The edges of each fill are then made to fit the padding that the household has there: zeros
 * that it has inside a unit are not put in again, and a filler unit that a hole cut open is closed, or given a new
 * beginning.
 */
final class PaddedPlacement {
    /** Fewer bytes of 0xFF after a hole are taken for picture data. */
    private static final int LEAST_FILLER_BYTES = 4;

    /** Zeros that go in where only padding was lost, so that there is something for the packets to carry. */
    private static final int SPARE_ZEROS = 32;

    private static final byte[] H264_FILLER_HEAD = {0, 0, 1, 12};
    private static final byte[] HEVC_FILLER_HEAD = {0, 0, 1, 38 << 1, 1};

    /** Bytes without their padding, and where each of them was. */
    private final class Core {
        final byte[] bytes;
        final int[] offsets;
        final int from;
        final int to;
        int length;
        boolean beginsInFiller;
        boolean endsInFiller;

        Core(byte[] source, int from, int to, boolean afterHole) {
            this.from = from;
            this.to = to;
            bytes = new byte[to - from];
            offsets = new int[to - from];
            int at = from;
            if (afterHole && codec != Codec.MPEG_VIDEO) {
                int bodyEnd = skipBody(source, from);
                beginsInFiller =
                        bodyEnd - from >= LEAST_FILLER_BYTES && (bodyEnd == to || source[bodyEnd] == Filler.END);
                at = beginsInFiller ? skipFiller(source, from) : from;
            }
            for (int zeros = 0; at < to; ) {
                byte value = source[at++];
                if (value == 1 && zeros >= 2 && at < to && Filler.begins(codec, source[at])) {
                    at = skipFiller(source, Math.min(to, at + (codec == Codec.HEVC ? 2 : 1)));
                } else if (value != 0) {
                    offsets[length] = at - 1;
                    bytes[length++] = value;
                }
                zeros = value == 0 ? zeros + 1 : 0;
            }
        }

        private int skipFiller(byte[] source, int bodyStart) {
            int end = skipBody(source, bodyStart);
            endsInFiller = end == to;
            return end < to && source[end] == Filler.END ? end + 1 : end;
        }

        private int skipBody(byte[] source, int start) {
            int at = start;
            while (at < to && source[at] == Filler.BODY) {
                at++;
            }
            return at;
        }
    }

    private final Codec codec;
    private final Passage ours;
    private final Passage theirs;

    PaddedPlacement(Codec codec, Passage ours, Passage theirs) {
        this.codec = codec;
        this.ours = ours;
        this.theirs = theirs;
    }

    /** One fill for each hole, or none at all. */
    List<Fill> fills() {
        int[] bounds = ours.runBounds();
        Core whole = new Core(theirs.bytes, 0, theirs.bytes.length, false);
        Core before = new Core(ours.bytes, 0, bounds[1], false);
        if (Placement.indexOf(before.bytes, 0, before.length, whole.bytes, 0, Math.min(before.length, whole.length))
                < 0) {
            return List.of();
        }
        List<Fill> fills = new ArrayList<>();
        int cursor = before.length;
        int placedEnd = cursor == 0 ? 0 : whole.offsets[cursor - 1] + 1;
        for (int run = 1; run < bounds.length - 1; run++) {
            Core after = new Core(ours.bytes, bounds[run], bounds[run + 1], true);
            boolean last = run == bounds.length - 2;
            int earliest = last ? Math.max(cursor, whole.length - after.length) : cursor;
            int at = Placement.indexOf(after.bytes, 0, after.length, whole.bytes, earliest, whole.length);
            if (at < 0) {
                return List.of();
            }
            int start = after.length > 0 ? whole.offsets[at] : last ? theirs.bytes.length : placedEnd;
            Fill fill = between(before, placedEnd, after, start);
            if (fill == null) {
                return List.of();
            }
            fills.add(fill);
            cursor = at + after.length;
            placedEnd = after.length > 0 ? whole.offsets[cursor - 1] + 1 : placedEnd;
            before = after;
        }
        return fills;
    }

    /** {@code from} and {@code to} enclose the helper's bytes between the two cores. */
    private @Nullable Fill between(Core before, int from, Core after, int to) {
        int zerosFrom = zeros(theirs.bytes, from, theirs.bytes.length, 1);
        int zerosTo = zeros(theirs.bytes, to - 1, -1, -1);
        int ownZerosBefore = zeros(ours.bytes, before.to - 1, before.from - 1, -1);
        int ownZerosAfter = zeros(ours.bytes, after.from, after.to, 1);
        boolean unitEndsAtFrom = unitEndsAt(from);
        if (((before.endsInFiller || ownZerosBefore > zerosFrom) && !unitEndsAtFrom)
                || ((after.beginsInFiller || ownZerosAfter > zerosTo) && !unitEndsAt(to - zerosTo))) {
            return null;
        }
        int end = Math.max(from, to - (after.beginsInFiller ? zerosTo : Math.min(ownZerosAfter, zerosTo)));
        // Between units more zeros do no harm, and the next start code must stay whole for a PES header to precede it.
        int start = unitEndsAtFrom ? from : Math.min(end, from + ownZerosBefore);
        ByteArrayOutputStream opening = new ByteArrayOutputStream();
        if (before.endsInFiller) {
            opening.write(Filler.END);
        }
        if (unitEndsAtFrom && end - start < SPARE_ZEROS) {
            opening.writeBytes(new byte[SPARE_ZEROS]);
        }
        byte[] head = codec == Codec.HEVC ? HEVC_FILLER_HEAD : H264_FILLER_HEAD;
        return new Fill(
                opening.toByteArray(), theirs, start, end, Arrays.copyOf(head, after.beginsInFiller ? head.length : 0));
    }

    /** Whether only zeros lie between here and a start code, or the end, where the next anchor has one. */
    private boolean unitEndsAt(int offset) {
        int zeros = zeros(theirs.bytes, offset, theirs.bytes.length, 1);
        return offset + zeros == theirs.bytes.length || (zeros >= 2 && theirs.bytes[offset + zeros] == 1);
    }

    private static int zeros(byte[] bytes, int from, int limit, int step) {
        int count = 0;
        for (int at = from; at != limit && bytes[at] == 0; at += step) {
            count++;
        }
        return count;
    }
}
