package org.mendcast.engine.es.internal;

/** What follows a start code, as far as cutting cares. */
public enum VideoUnit {
    /** A header that begins a new access unit if it comes after a slice. */
    OPENER,
    FIRST_SLICE,
    SLICE,
    FILLER,
    OTHER;

    private static final int CODE = 3;

    public boolean mayOpenPicture() {
        return this == OPENER || this == FIRST_SLICE;
    }

    public boolean isSlice() {
        return this == FIRST_SLICE || this == SLICE;
    }

    /** {@code unit} begins with the three bytes of its start code. */
    public static VideoUnit of(Codec codec, byte[] unit, int length) {
        if (length <= CODE) {
            return OTHER;
        }
        int code = unit[CODE] & 0xFF;
        return switch (codec) {
            case H264 -> ofH264(code & 0x1F, length > CODE + 1 && unit[CODE + 1] < 0);
            case HEVC -> ofHevc(code >> 1 & 0x3F, length > CODE + 2 && unit[CODE + 2] < 0);
            default -> ofMpeg(code);
        };
    }

    /** Whether a unit with this first byte opens a sequence: the sequence header, the SPS, or HEVC's VPS or SPS. */
    public static boolean isSequenceHeader(Codec codec, byte header) {
        return switch (codec) {
            case H264 -> (header & 0x1F) == 7;
            case HEVC -> (header & 0x7C) >> 2 == 16;
            default -> header == (byte) 0xB3;
        };
    }

    /** Whether a unit with this first byte is a slice. */
    public static boolean isSlice(Codec codec, byte header) {
        return switch (codec) {
            case H264 -> ofH264(header & 0x1F, false).isSlice();
            case HEVC -> ofHevc(header >> 1 & 0x3F, false).isSlice();
            default -> ofMpeg(header & 0xFF).isSlice();
        };
    }

    public static boolean isFiller(Codec codec, byte header) {
        return codec == Codec.H264 ? (header & 0x1F) == 12 : codec == Codec.HEVC && (header >> 1 & 0x3F) == 38;
    }

    /** ISO/IEC 13818-2, table 6-1. */
    private static VideoUnit ofMpeg(int code) {
        return switch (code) {
            case 0x00, 0xB3, 0xB8 -> OPENER; // picture, sequence header, group of pictures
            default -> code <= 0xAF ? SLICE : OTHER;
        };
    }

    /** ITU-T H.264, table 7-1 and 7.4.1.2.3. A set first bit means that first_mb_in_slice is 0. */
    private static VideoUnit ofH264(int type, boolean first) {
        return switch (type) {
            case 1, 2, 5 -> first ? FIRST_SLICE : SLICE;
            case 3, 4, 19, 20, 21 -> SLICE;
            case 6, 7, 8, 9 -> OPENER; // SEI, parameter sets, delimiter
            case 12 -> FILLER;
            default -> OTHER;
        };
    }

    /** ITU-T H.265, table 7-1 and 7.4.2.4.4. The first bit is first_slice_segment_in_pic_flag. */
    private static VideoUnit ofHevc(int type, boolean first) {
        if (type < 32) {
            return first ? FIRST_SLICE : SLICE;
        }
        return switch (type) {
            case 32, 33, 34, 35, 39 -> OPENER; // parameter sets, delimiter, prefix SEI
            case 38 -> FILLER;
            default -> OTHER;
        };
    }
}
