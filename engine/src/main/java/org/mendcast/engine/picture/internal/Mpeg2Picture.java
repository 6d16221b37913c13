package org.mendcast.engine.picture.internal;

import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * A picture header with its coding extension (ISO/IEC 13818-2, 6.2.3 and 6.2.3.1).
 *
 * @param fCodes the four of them, forward horizontal first
 * @param flags the 13 bits from intra_dc_precision to progressive_frame
 * @param closedGop the B-pictures that follow it directly do not use the picture before it
 */
record Mpeg2Picture(Mpeg2Sequence sequence, int temporalReference, int type, int fCodes, int flags, boolean closedGop) {
    static final int I = 1;
    static final int P = 2;
    static final int B = 3;

    private static final int DC_PRECISION = 3 << 11;
    private static final int STRUCTURE_SHIFT = 9;
    private static final int FRAME_STRUCTURE = 3 << STRUCTURE_SHIFT;
    private static final int TOP_FIELD_FIRST = 1 << 8;
    private static final int FRAME_PRED_FRAME_DCT = 1 << 7;
    private static final int CONCEALMENT_VECTORS = 1 << 6;
    private static final int INTRA_VLC_FORMAT = 1 << 4;
    private static final int REPEAT_FIRST_FIELD = 1 << 2;
    private static final int UNUSED_F_CODES = 0xFFFF;
    private static final int FORWARD_F_CODES = 0x11FF;
    private static final int BOTH_F_CODES = 0x1111;

    /** The flags that decide how an intra slice is parsed. The others only change what its values mean. */
    private static final int SYNTAX_FLAGS =
            DC_PRECISION | FRAME_STRUCTURE | FRAME_PRED_FRAME_DCT | CONCEALMENT_VECTORS | INTRA_VLC_FORMAT;

    static Mpeg2Picture read(Mpeg2Sequence sequence, CodeUnit header, CodeUnit extension, boolean closedGop) {
        BitReader in = new BitReader(header.bytes(), header.from() + 1, header.to());
        int temporalReference = in.bits(10);
        int type = in.bits(3);
        in = new BitReader(extension.bytes(), extension.from() + 1, extension.to());
        in.skip(4); // extension_start_code_identifier
        Mpeg2Picture picture = new Mpeg2Picture(sequence, temporalReference, type, in.bits(16), in.bits(13), closedGop);
        BitstreamException.require(type >= I && type <= B && (picture.flags & FRAME_STRUCTURE) != 0, "picture type");
        BitstreamException.require(!picture.isField() || sequence.rows() % 2 == 0, "field of a progressive sequence");
        return picture;
    }

    /** The header of a frame picture that holds only stand-in slices, with this picture's field order. */
    Mpeg2Picture standIn(int newType, int newReference) {
        int order = structure() == SliceHeader.Structure.TOP_FIELD ? TOP_FIELD_FIRST : 0;
        int kept = flagsForOnePeriod() & ~CONCEALMENT_VECTORS | FRAME_STRUCTURE | order;
        int codes = newType == I ? UNUSED_F_CODES : newType == P ? FORWARD_F_CODES : BOTH_F_CODES;
        return new Mpeg2Picture(sequence, newReference, newType, codes, kept, false);
    }

    /** The same picture as a P-picture. */
    Mpeg2Picture predicted() {
        int codes = type == I && !hasConcealmentVectors() ? FORWARD_F_CODES : fCodes;
        return new Mpeg2Picture(sequence, temporalReference, P, codes, flags, false);
    }

    /** The same picture at another time, shown for one frame period. */
    Mpeg2Picture repeatedAt(int newReference) {
        return new Mpeg2Picture(sequence, newReference, type, fCodes, flagsForOnePeriod(), false);
    }

    /** In a progressive sequence top_field_first counts repeats too (6.3.10). */
    private int flagsForOnePeriod() {
        return flags & ~(REPEAT_FIRST_FIELD | (sequence.progressive() ? TOP_FIELD_FIRST : 0));
    }

    byte[] header() {
        BitWriter out = new BitWriter().zeros(8).bits(10, temporalReference).bits(3, type);
        out.bits(16, 0xFFFF); // vbv_delay: not given
        for (int direction = I; direction < type; direction++) {
            out.bits(4, 7); // full_pel_vector and f_code, which MPEG-2 fixes
        }
        return out.flag(false).toBytes(); // extra_bit_picture
    }

    byte[] codingExtension() {
        return new BitWriter()
                .bits(8, 0xB5)
                .bits(4, 8)
                .bits(16, fCodes)
                .bits(13, flags)
                .flag(false)
                .toBytes();
    }

    SliceHeader.Structure structure() {
        return switch (flags >> STRUCTURE_SHIFT & 3) {
            case 1 -> SliceHeader.Structure.TOP_FIELD;
            case 2 -> SliceHeader.Structure.BOTTOM_FIELD;
            default -> SliceHeader.Structure.FRAME;
        };
    }

    boolean isField() {
        return structure() != SliceHeader.Structure.FRAME;
    }

    int macroblocks() {
        return sequence.columns() * (isField() ? sequence.rows() / 2 : sequence.rows());
    }

    /** Whether its macroblocks say if they are predicted and transformed by frame or by field. */
    boolean choosesFrameOrField() {
        return !isField() && (flags & FRAME_PRED_FRAME_DCT) == 0;
    }

    boolean hasConcealmentVectors() {
        return (flags & CONCEALMENT_VECTORS) != 0;
    }

    boolean usesIntraVlc() {
        return (flags & INTRA_VLC_FORMAT) != 0;
    }

    boolean repeatsFirstField() {
        return (flags & REPEAT_FIRST_FIELD) != 0;
    }

    boolean hasSyntaxOf(Mpeg2Picture other) {
        return sequence.hasSizeOf(other.sequence)
                && type == other.type
                && fCodes == other.fCodes
                && ((flags ^ other.flags) & SYNTAX_FLAGS) == 0;
    }
}
