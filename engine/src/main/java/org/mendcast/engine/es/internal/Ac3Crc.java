package org.mendcast.engine.es.internal;

/** The CRC of AC-3 and E-AC-3, x^16 + x^15 + x^2 + 1 (ATSC A/52, 7.10.1). */
public final class Ac3Crc {
    private static final int SYNC_BYTES = 2;
    private static final char[] TABLE = new char[256];

    static {
        for (int value = 0; value < TABLE.length; value++) {
            int crc = value << Byte.SIZE;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = crc << 1 ^ ((crc & 0x8000) == 0 ? 0 : 0x8005);
            }
            TABLE[value] = (char) crc;
        }
    }

    private Ac3Crc() {}

    /** Whether the frame between two indexes is as it was sent. */
    public static boolean holds(byte[] bytes, int from, int to) {
        return of(bytes, from + SYNC_BYTES, to) == 0;
    }

    /** Sets the two bytes before an index so that the CRC of the frame up to there holds. */
    static void seal(byte[] frame, int to) {
        int crc = of(frame, SYNC_BYTES, to - 2);
        frame[to - 2] = (byte) (crc >> Byte.SIZE);
        frame[to - 1] = (byte) crc;
    }

    private static int of(byte[] bytes, int from, int to) {
        int crc = 0;
        for (int at = from; at < to; at++) {
            crc = (crc << Byte.SIZE ^ TABLE[(crc >> Byte.SIZE ^ bytes[at]) & 0xFF]) & 0xFFFF;
        }
        return crc;
    }
}
