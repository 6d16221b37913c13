package org.mendcast.engine.frames;

import org.jspecify.annotations.Nullable;

/** Reads and writes the header of a PES packet of audio or video (ISO/IEC 13818-1, 2.4.3.6). */
final class PesHeader {
    /** The payload length of a packet that runs until the next one begins, which only video may do. */
    static final int UNBOUNDED = -1;

    /** The longest payload that can be declared, whatever time stamps the header has. */
    static final int MAX_PAYLOAD_BYTES = 0xFFFF - 13;

    static final int FIXED_BYTES = 9;
    static final int MAX_BYTES = FIXED_BYTES + 255;

    private static final int UNCOUNTED_BYTES = 6;
    private static final int TIME_BYTES = 5;
    private static final int HAS_PTS = 0x80;
    private static final int HAS_DTS = 0x40;

    private PesHeader() {}

    /** With a stamp, the header also says that a frame begins right after it. */
    static byte[] write(int streamId, int payloadBytes, @Nullable Stamp stamp) {
        int times = stamp == null ? 0 : stamp.decodeTicks() == stamp.presentTicks() ? 1 : 2;
        byte[] header = new byte[FIXED_BYTES + times * TIME_BYTES];
        int declared = payloadBytes == UNBOUNDED ? 0 : header.length - UNCOUNTED_BYTES + payloadBytes;
        header[2] = 1;
        header[3] = (byte) streamId;
        header[4] = (byte) (declared >> 8);
        header[5] = (byte) declared;
        header[6] = (byte) (stamp == null ? 0x80 : 0x84); // '10', and data_alignment_indicator
        header[8] = (byte) (times * TIME_BYTES);
        if (stamp != null) {
            header[7] = (byte) (times == 1 ? HAS_PTS : HAS_PTS | HAS_DTS);
            writeTime(header, FIXED_BYTES, times == 1 ? 0b0010 : 0b0011, stamp.presentTicks());
            if (times == 2) {
                writeTime(header, FIXED_BYTES + TIME_BYTES, 0b0001, stamp.decodeTicks());
            }
        }
        return header;
    }

    /** Whether the first {@link #FIXED_BYTES} are those of a packet whose PES_scrambling_control is 0. */
    static boolean isClear(byte[] header) {
        return header[0] == 0 && header[1] == 0 && header[2] == 1 && (header[6] & 0xF0) == 0x80;
    }

    static int length(byte[] header) {
        return FIXED_BYTES + (header[8] & 0xFF);
    }

    static int streamId(byte[] header) {
        return header[3] & 0xFF;
    }

    static int payloadBytes(byte[] header) {
        int declared = (header[4] & 0xFF) << 8 | header[5] & 0xFF;
        return declared == 0 ? UNBOUNDED : Math.max(0, declared + UNCOUNTED_BYTES - length(header));
    }

    static @Nullable Stamp stamp(byte[] header, boolean randomAccess) {
        int times = (header[7] & HAS_PTS) == 0 ? 0 : (header[7] & HAS_DTS) == 0 ? 1 : 2;
        if (times == 0 || length(header) < FIXED_BYTES + times * TIME_BYTES) {
            return null;
        }
        return new Stamp(
                readTime(header, FIXED_BYTES + (times - 1) * TIME_BYTES), readTime(header, FIXED_BYTES), randomAccess);
    }

    private static long readTime(byte[] bytes, int at) {
        return (bytes[at] & 0x0EL) << 29
                | (bytes[at + 1] & 0xFFL) << 22
                | (bytes[at + 2] & 0xFEL) << 14
                | (bytes[at + 3] & 0xFFL) << 7
                | (bytes[at + 4] & 0xFFL) >> 1;
    }

    private static void writeTime(byte[] bytes, int at, int prefix, long ticks) {
        bytes[at] = (byte) (prefix << 4 | (int) (ticks >> 29) & 0x0E | 1);
        bytes[at + 1] = (byte) (ticks >> 22);
        bytes[at + 2] = (byte) (ticks >> 14 | 1);
        bytes[at + 3] = (byte) (ticks >> 7);
        bytes[at + 4] = (byte) (ticks << 1 | 1);
    }
}
