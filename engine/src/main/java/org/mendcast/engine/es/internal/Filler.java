package org.mendcast.engine.es.internal;

import java.util.Arrays;

/**
 * The filler units of H.264 (7.3.2.7) and HEVC (7.3.2.8): a start code, a header of one or two bytes, any number of
 * 0xFF and a closing 0x80. Two bytes and a length describe one completely, so none ever crosses the Internet.
 */
public final class Filler {
    public static final byte BODY = (byte) 0xFF;
    public static final byte END = (byte) 0x80;

    /** The start code, and two bytes that are header or body. */
    public static final int HEAD_BYTES = 5;

    private Filler() {}

    /** Whether a unit whose first byte after the start code is {@code header} is a filler unit. */
    public static boolean begins(Codec codec, byte header) {
        return VideoUnit.isFiller(codec, header);
    }

    /** The two bytes after the start code; 0 for padding that is all zeros. */
    public static int signature(byte[] unit) {
        return unit.length < HEAD_BYTES ? 0 : (unit[3] & 0xFF) << 8 | unit[4] & 0xFF;
    }

    public static byte[] rebuild(int signature, int length) {
        byte[] unit = new byte[length];
        if (length >= HEAD_BYTES) {
            Arrays.fill(unit, HEAD_BYTES, length, BODY);
            unit[length - 1] = END;
            unit[2] = 1;
            unit[3] = (byte) (signature >> 8);
            unit[4] = (byte) signature;
        }
        return unit;
    }

    /** Whether {@link #rebuild} would give these bytes back. */
    public static boolean isRegular(byte[] unit, int length) {
        for (int at = HEAD_BYTES; at < length - 1; at++) {
            if (unit[at] != BODY) {
                return false;
            }
        }
        return length >= HEAD_BYTES && unit[length - 1] == END;
    }
}
