package org.mendcast.engine.picture.internal;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/** Writes slices of MPEG-2 (ISO/IEC 13818-2, 6.2.4 to 6.2.6, with the code tables of annex B). */
final class Mpeg2Slices {
    /** Table B.1 as runs of codes: the largest increment, the width, and the sum of an increment and its code. */
    private static final int[][] INCREMENTS = {
        {1, 1, 2}, {3, 3, 5}, {5, 4, 7}, {7, 5, 9}, {9, 7, 15}, {15, 8, 21}, {21, 10, 39}, {33, 11, 57}
    };

    private static final int ESCAPE_BITS = 11;
    private static final int ESCAPE = 8;
    private static final int ESCAPED_INCREMENT = 33;
    private static final int LUMA_BLOCKS = 4;

    /** No macroblock begins with this many zeros, and only zeros follow the last. */
    private static final int END_OF_SLICE_BITS = 23;

    /** What a stand-in repeats. */
    enum Reference {
        EARLIER,
        LATER,
        /** The I-field of its own frame. Skipped macroblocks would use another (7.6.3.5). */
        FIRST_FIELD
    }

    private Mpeg2Slices() {}

    static BitReader afterSliceHeader(CodeUnit slice) {
        BitReader in = new BitReader(slice.bytes(), slice.from(), slice.to());
        in.skip(8 + 5); // slice_vertical_position, quantiser_scale_code
        while (in.flag()) {
            in.skip(8);
        }
        return in;
    }

    static int readAddressIncrement(BitReader in) {
        int escaped = 0;
        while (in.peek(ESCAPE_BITS) == ESCAPE) {
            in.skip(ESCAPE_BITS);
            escaped += ESCAPED_INCREMENT;
        }
        int least = 1;
        for (int[] run : INCREMENTS) {
            int increment = run[2] - in.peek(run[1]);
            if (increment >= least && increment <= run[0]) {
                in.skip(run[1]);
                return escaped + increment;
            }
            least = run[0] + 1;
        }
        throw new BitstreamException("macroblock_address_increment");
    }

    /**
     * A slice within one row that repeats a reference picture: its first and last macroblocks have a zero vector and
     * no coefficients, and those between are skipped. In an I-picture, which has no reference, it is grey.
     */
    static byte[] standIn(Mpeg2Picture picture, int firstBlock, int endBlock, Reference reference) {
        int columns = picture.sequence().columns();
        BitWriter out =
                new BitWriter().bits(8, firstBlock / columns + 1).bits(5, 1).flag(false);
        writeAddressIncrement(out, firstBlock % columns + 1);
        if (picture.type() == Mpeg2Picture.I) {
            writeGrey(out, picture);
            for (int block = firstBlock + 1; block < endBlock; block++) {
                writeAddressIncrement(out, 1);
                writeGrey(out, picture);
            }
        } else {
            writeRepeat(out, picture, reference);
            int step = reference == Reference.FIRST_FIELD ? 1 : Math.max(1, endBlock - firstBlock - 1);
            for (int block = firstBlock + step; block < endBlock; block += step) {
                writeAddressIncrement(out, step);
                writeRepeat(out, picture, reference);
            }
        }
        return out.toBytes();
    }

    /**
     * A slice of an I-picture as it is coded in a P-picture. Only the code of each macroblock_type differs (tables B.2
     * and B.3), so the coefficients are stepped over by their lengths and copied. Null if the slice does not parse.
     */
    static byte @Nullable [] inPredictedPicture(Slice<Mpeg2SliceHeader> slice) {
        CodeUnit unit = slice.unit();
        Mpeg2Picture picture = slice.header().picture;
        int origin = unit.from() * Byte.SIZE;
        BitWriter out = new BitWriter();
        try {
            BitReader in = afterSliceHeader(unit);
            int copied = 0;
            for (int block = slice.firstBlock(); block < slice.endBlock(); block++) {
                readAddressIncrement(in);
                out.copy(unit.bytes(), origin + copied, origin + in.position());
                boolean quantised = !in.flag();
                BitstreamException.require(!quantised || in.flag(), "macroblock_type");
                out.bits(quantised ? 6 : 5, quantised ? 1 : 3);
                copied = in.position();
                in.skip((picture.choosesFrameOrField() ? 1 : 0) + (quantised ? 5 : 0)); // dct_type, the new scale
                skipIntraData(in, picture);
            }
            out.copy(unit.bytes(), origin + copied, origin + in.position());
            return in.peek(END_OF_SLICE_BITS) == 0 ? out.toBytes() : null;
        } catch (BitstreamException damaged) {
            return null;
        }
    }

    private static void skipIntraData(BitReader in, Mpeg2Picture picture) {
        if (picture.hasConcealmentVectors()) {
            in.skip(picture.isField() ? 1 : 0); // motion_vertical_field_select
            for (int shift = 12; shift >= 8; shift -= 4) {
                boolean moves = readAddressIncrement(in) != 1; // with its sign, motion_code has the same codes (B.10)
                in.skip(moves ? (picture.fCodes() >> shift & 0xF) - 1 : 0);
            }
            in.skip(1); // marker_bit
        }
        for (int block = 0; block < LUMA_BLOCKS + picture.sequence().chromaBlocks(); block++) {
            in.skip(readDcSize(in, block < LUMA_BLOCKS));
            int endBits = picture.usesIntraVlc() ? 4 : 2;
            while (in.peek(endBits) != (picture.usesIntraVlc() ? 0b0110 : 0b10)) {
                in.skip(coefficientBits(in.peek(16), picture.usesIntraVlc()));
            }
            in.skip(endBits);
        }
    }

    /** Tables B.12 and B.13. */
    private static int readDcSize(BitReader in, boolean luma) {
        int start = in.bits(2);
        if (start < 3) {
            return !luma ? start : start < 2 ? start + 1 : in.flag() ? 3 : 0;
        }
        int size = luma ? 4 : 3;
        while (size < 11 && in.flag()) {
            size++;
        }
        return size;
    }

    /** The length of the code at the top of 16 bits, with its sign or its escaped values (tables B.14 and B.15). */
    private static int coefficientBits(int code, boolean intraVlc) {
        int zeros = Integer.numberOfLeadingZeros(code) - 16;
        BitstreamException.require(zeros < 12, "DCT coefficient");
        int top = code >> 8;
        return 1
                + switch (zeros) {
                    case 0 -> !intraVlc || top < 0xC0 ? 2 : top < 0xE0 ? 3 : top < 0xF0 ? 5 : top < 0xFA ? 7 : 8;
                    case 1 -> (top >= 0x60) != intraVlc ? 3 : 4;
                    case 2 -> top < 0x28 ? 8 : 5;
                    case 3 -> 6;
                    case 4 -> 7;
                    case 5 -> 23;
                    case 6 -> !intraVlc || code >> 7 == 6 ? 10 : 9;
                    default -> zeros + 5;
                };
    }

    private static void writeAddressIncrement(BitWriter out, int increment) {
        int left = increment;
        for (; left > ESCAPED_INCREMENT; left -= ESCAPED_INCREMENT) {
            out.bits(ESCAPE_BITS, ESCAPE);
        }
        for (int[] run : INCREMENTS) {
            if (left <= run[0]) {
                out.bits(run[1], run[2] - left);
                return;
            }
        }
    }

    private static void writeRepeat(BitWriter out, Mpeg2Picture picture, Reference reference) {
        if (picture.type() == Mpeg2Picture.P) {
            out.bits(3, 0b001);
        } else {
            out.bits(reference == Reference.LATER ? 3 : 4, 0b0010);
        }
        if (picture.isField()) {
            out.bits(2, 0b01); // field_motion_type: by field
        } else if (picture.choosesFrameOrField()) {
            out.bits(2, 0b10); // frame_motion_type: by frame
        }
        writeZeroVector(out, picture, reference == Reference.FIRST_FIELD);
    }

    private static void writeGrey(BitWriter out, Mpeg2Picture picture) {
        out.flag(true).zeros(picture.choosesFrameOrField() ? 1 : 0); // macroblock_type, dct_type
        if (picture.hasConcealmentVectors()) {
            writeZeroVector(out, picture, false);
            out.flag(true);
        }
        for (int block = 0; block < LUMA_BLOCKS + picture.sequence().chromaBlocks(); block++) {
            out.bits(block < LUMA_BLOCKS ? 1 : 0, 1).zeros(2); // dct_dc_size 0
            out.bits(picture.usesIntraVlc() ? 4 : 2, 0b0110); // end of block
        }
    }

    private static void writeZeroVector(BitWriter out, Mpeg2Picture picture, boolean otherParity) {
        if (picture.isField()) {
            out.flag((picture.structure() == SliceHeader.Structure.BOTTOM_FIELD) != otherParity); // the field to use
        }
        out.bits(2, 0b11);
    }
}
