package org.mendcast.engine.ts;

/** Reads the header of a transport packet in place (ISO/IEC 13818-1, 2.4.3.2 and 2.4.3.4). */
public final class TsPacket {
    public static final int SIZE = 188;
    public static final int HEADER_SIZE = 4;
    public static final byte SYNC_BYTE = 0x47;
    public static final int PAT_PID = 0;
    public static final int NULL_PID = 0x1FFF;
    public static final int PID_COUNT = 0x2000;

    private static final int DISCONTINUITY = 0x80;
    private static final int RANDOM_ACCESS = 0x40;
    private static final int PCR_PRESENT = 0x10;
    private static final int SHORTEST_FIELD_WITH_PCR = 7;

    private TsPacket() {}

    /** Whether the demodulator set transport_error_indicator. No other field of such a packet means anything. */
    public static boolean isFlagged(byte[] bytes, int offset) {
        return (bytes[offset + 1] & 0x80) != 0;
    }

    public static boolean startsPayloadUnit(byte[] bytes, int offset) {
        return (bytes[offset + 1] & 0x40) != 0;
    }

    public static int pid(byte[] bytes, int offset) {
        return (bytes[offset + 1] & 0x1F) << 8 | bytes[offset + 2] & 0xFF;
    }

    public static boolean isScrambled(byte[] bytes, int offset) {
        return (bytes[offset + 3] & 0xC0) != 0;
    }

    public static boolean hasAdaptationField(byte[] bytes, int offset) {
        return (bytes[offset + 3] & 0x20) != 0;
    }

    public static boolean hasPayload(byte[] bytes, int offset) {
        return (bytes[offset + 3] & 0x10) != 0;
    }

    public static int counter(byte[] bytes, int offset) {
        return bytes[offset + 3] & 0x0F;
    }

    /** Where the payload begins, counted from the sync byte; {@link #SIZE} if there is none. */
    public static int payloadStart(byte[] bytes, int offset) {
        if (!hasPayload(bytes, offset)) {
            return SIZE;
        }
        return hasAdaptationField(bytes, offset)
                ? Math.min(SIZE, HEADER_SIZE + 1 + (bytes[offset + HEADER_SIZE] & 0xFF))
                : HEADER_SIZE;
    }

    public static boolean signalsDiscontinuity(byte[] bytes, int offset) {
        return (adaptationFlags(bytes, offset) & DISCONTINUITY) != 0;
    }

    public static boolean signalsRandomAccess(byte[] bytes, int offset) {
        return (adaptationFlags(bytes, offset) & RANDOM_ACCESS) != 0;
    }

    public static boolean hasPcr(byte[] bytes, int offset) {
        return (adaptationFlags(bytes, offset) & PCR_PRESENT) != 0
                && (bytes[offset + HEADER_SIZE] & 0xFF) >= SHORTEST_FIELD_WITH_PCR;
    }

    /** The 33-bit program_clock_reference_base of a packet that {@link #hasPcr has a PCR}. */
    public static long pcr90kHz(byte[] bytes, int offset) {
        return (bytes[offset + 6] & 0xFFL) << 25
                | (bytes[offset + 7] & 0xFFL) << 17
                | (bytes[offset + 8] & 0xFFL) << 9
                | (bytes[offset + 9] & 0xFFL) << 1
                | (bytes[offset + 10] & 0xFFL) >> 7;
    }

    private static int adaptationFlags(byte[] bytes, int offset) {
        return hasAdaptationField(bytes, offset) && bytes[offset + HEADER_SIZE] != 0 ? bytes[offset + 5] : 0;
    }
}
