package org.mendcast.engine.psi;

/** Reads and writes the frame of a section (ISO/IEC 13818-1, 2.4.4.10). */
public final class Section {
    static final int MAX_SIZE = 4096;
    /** From table_id to last_section_number. */
    public static final int HEADER_SIZE = 8;

    public static final int CRC_SIZE = 4;
    static final int SHORT_HEADER_SIZE = 3;

    private static final int CRC_POLYNOMIAL = 0x04C11DB7;
    private static final int[] CRC_TABLE = crcTable();

    private Section() {}

    public static int tableId(byte[] section) {
        return section[0] & 0xFF;
    }

    /** Whether the section has the long header and a CRC, and is in force now rather than next. */
    public static boolean isCurrent(byte[] section, int length) {
        return length >= HEADER_SIZE + CRC_SIZE && hasLongHeader(section) && (section[5] & 1) != 0;
    }

    public static int tableIdExtension(byte[] section) {
        return u16(section, 3);
    }

    static int version(byte[] section) {
        return section[5] >> 1 & 0x1F;
    }

    public static int number(byte[] section) {
        return section[6] & 0xFF;
    }

    static int lastNumber(byte[] section) {
        return section[7] & 0xFF;
    }

    /** The CRC_32 field, which serves as a fingerprint of a checked section. */
    public static int crcField(byte[] section, int length) {
        return u16(section, length - 4) << 16 | u16(section, length - 2);
    }

    public static int u16(byte[] bytes, int offset) {
        return (bytes[offset] & 0xFF) << 8 | bytes[offset + 1] & 0xFF;
    }

    /** A 12-bit length after four other bits. */
    static int u12(byte[] bytes, int offset) {
        return u16(bytes, offset) & 0x0FFF;
    }

    /** A 13-bit PID after three other bits. */
    static int u13(byte[] bytes, int offset) {
        return u16(bytes, offset) & 0x1FFF;
    }

    /** A table of one current section around {@code body}. */
    static byte[] build(int tableId, int tableIdExtension, int version, byte[] body) {
        return build(tableId, tableIdExtension, version, 0, 0, body);
    }

    static byte[] build(int tableId, int extension, int version, int number, int lastNumber, byte[] body) {
        int size = HEADER_SIZE + body.length + CRC_SIZE;
        if (size > MAX_SIZE) {
            throw new IllegalArgumentException("A section cannot hold " + body.length + " bytes");
        }
        byte[] section = new byte[size];
        section[0] = (byte) tableId;
        put16(section, 1, 0xB000 | size - SHORT_HEADER_SIZE);
        put16(section, 3, extension);
        section[5] = (byte) (0xC1 | (version & 0x1F) << 1);
        section[6] = (byte) number;
        section[7] = (byte) lastNumber;
        System.arraycopy(body, 0, section, HEADER_SIZE, body.length);
        int crc = crc(section, size - CRC_SIZE);
        put16(section, size - 4, crc >>> 16);
        put16(section, size - 2, crc);
        return section;
    }

    /** The CRC of Annex A over the first {@code length} bytes; zero over a whole, intact section. */
    static int crc(byte[] bytes, int length) {
        int crc = -1;
        for (int i = 0; i < length; i++) {
            crc = crc << 8 ^ CRC_TABLE[(crc >>> 24 ^ bytes[i]) & 0xFF];
        }
        return crc;
    }

    static boolean hasLongHeader(byte[] section) {
        return (section[1] & 0x80) != 0;
    }

    static void put16(byte[] bytes, int offset, int value) {
        bytes[offset] = (byte) (value >> 8);
        bytes[offset + 1] = (byte) value;
    }

    private static int[] crcTable() {
        int[] table = new int[256];
        for (int value = 0; value < table.length; value++) {
            int crc = value << 24;
            for (int bit = 0; bit < 8; bit++) {
                crc = crc < 0 ? crc << 1 ^ CRC_POLYNOMIAL : crc << 1;
            }
            table[value] = crc;
        }
        return table;
    }
}
