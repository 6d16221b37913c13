package org.mendcast.engine.es.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * What follows a start code in coded video, up to the next one: a NAL unit of H.264 or HEVC, or a header or slice of
 * MPEG-2. It lies within an array that nobody changes.
 *
 * @param from the index of the byte after 00 00 01
 * @param whole its end was received, and nothing is known to be missing before that
 * @param afterLoss bytes are missing between the unit before and this one
 */
public record CodeUnit(byte[] bytes, int from, int to, boolean whole, boolean afterLoss) {
    private static final int PREFIX_BYTES = 3;

    /** A whole unit that fills an array. */
    public static CodeUnit of(byte[] unit) {
        return new CodeUnit(unit, 0, unit.length, true, false);
    }

    /** The units that begin within a range. The last is taken to be cut short. */
    public static List<CodeUnit> split(byte[] bytes, int from, int to) {
        List<CodeUnit> units = new ArrayList<>();
        split(bytes, from, to, false, false, units);
        return units;
    }

    /** Adds the units that begin within a range in which no byte is missing. */
    public static void split(
            byte[] bytes, int from, int to, boolean afterLoss, boolean endsUnit, List<CodeUnit> units) {
        boolean first = true;
        for (int start = nextPrefix(bytes, from, to) + PREFIX_BYTES; start < to; ) {
            int end = nextPrefix(bytes, start + 1, to);
            units.add(new CodeUnit(bytes, start, end, end + PREFIX_BYTES < to || endsUnit, first && afterLoss));
            first = false;
            start = end + PREFIX_BYTES;
        }
    }

    /** The index of the next 00 00 01, or {@code to}. A byte above 1 rules out three places at once. */
    private static int nextPrefix(byte[] bytes, int from, int to) {
        for (int at = from + 2; at < to; ) {
            if (bytes[at] == 0) {
                at++;
            } else if (bytes[at] == 1 && bytes[at - 1] == 0 && bytes[at - 2] == 0) {
                return at - 2;
            } else {
                at += PREFIX_BYTES;
            }
        }
        return to;
    }

    /** The start code's value, or the first byte of the NAL unit's header. */
    public byte header() {
        return bytes[from];
    }

    /** Where a NAL unit ends. Zeros after it belong to the byte stream (ITU-T H.264, B.1). */
    public int nalEnd() {
        int end = to;
        while (end > from + 1 && bytes[end - 1] == 0) {
            end--;
        }
        return end;
    }
}
