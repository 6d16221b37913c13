package org.mendcast.engine.es.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.TsPacket;

/** Reads and writes the header of a PES packet of audio or video (ISO/IEC 13818-1, 2.4.3.6). */
public final class PesHeader {
    /** The payload length of a packet that runs until the next one begins, which only video may do. */
    public static final int UNBOUNDED = -1;

    /** The longest payload that can be declared, whatever time stamps the header has. */
    public static final int MAX_PAYLOAD_BYTES = 0xFFFF - 13;

    public static final int FIXED_BYTES = 9;
    public static final int MAX_BYTES = FIXED_BYTES + 255;

    private static final int UNCOUNTED_BYTES = 6;
    private static final byte[] PADDING_START = {0, 0, 1, (byte) 0xBE};
    private static final int TIME_BYTES = 5;
    private static final int HAS_PTS = 0x80;
    private static final int HAS_DTS = 0x40;

    private PesHeader() {}

    /** With a stamp, the header also says that a frame begins right after it. */
    public static byte[] write(int streamId, int payloadBytes, @Nullable Timestamps stamp) {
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
    public static boolean isClear(byte[] header) {
        return header[0] == 0 && header[1] == 0 && header[2] == 1 && (header[6] & 0xF0) == 0x80;
    }

    public static int length(byte[] header) {
        return FIXED_BYTES + (header[8] & 0xFF);
    }

    public static int streamId(byte[] header) {
        return header[3] & 0xFF;
    }

    public static int payloadBytes(byte[] header) {
        int declared = (header[4] & 0xFF) << 8 | header[5] & 0xFF;
        return declared == 0 ? UNBOUNDED : Math.max(0, declared + UNCOUNTED_BYTES - length(header));
    }

    public static @Nullable Timestamps stamp(byte[] header, boolean randomAccess) {
        int times = (header[7] & HAS_PTS) == 0 ? 0 : (header[7] & HAS_DTS) == 0 ? 1 : 2;
        if (times == 0 || length(header) < FIXED_BYTES + times * TIME_BYTES) {
            return null;
        }
        return new Timestamps(
                readTime(header, FIXED_BYTES + (times - 1) * TIME_BYTES), readTime(header, FIXED_BYTES), randomAccess);
    }

    /** The header of the PES packet that begins in a transport packet; null if it is not clear, or not all there. */
    public static byte @Nullable [] in(byte[] packet, int offset) {
        int from = offset + TsPacket.payloadStart(packet, offset);
        int room = offset + TsPacket.SIZE - from;
        if (room < FIXED_BYTES || TsPacket.isScrambled(packet, offset)) {
            return null;
        }
        int length = FIXED_BYTES + (packet[from + FIXED_BYTES - 1] & 0xFF);
        byte[] header = Arrays.copyOfRange(packet, from, from + Math.min(room, length));
        return length <= room && isClear(header) ? header : null;
    }

    /** Whether a padding_stream packet begins in a transport packet. */
    public static boolean beginsPadding(byte[] packet, int offset) {
        int from = offset + TsPacket.payloadStart(packet, offset);
        return from + PADDING_START.length <= offset + TsPacket.SIZE
                && Arrays.equals(packet, from, from + PADDING_START.length, PADDING_START, 0, PADDING_START.length);
    }

    /** Adds to the time stamps of the header that {@link #in} found in a transport packet, and that has some. */
    public static void shift(byte[] packet, int offset, long ticks) {
        int header = offset + TsPacket.payloadStart(packet, offset);
        int times = (packet[header + 7] & HAS_DTS) == 0 ? 1 : 2;
        for (int i = 0, at = header + FIXED_BYTES; i < times; i++, at += TIME_BYTES) {
            writeTime(packet, at, packet[at] >> 4 & 0x0F, readTime(packet, at) + ticks);
        }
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
