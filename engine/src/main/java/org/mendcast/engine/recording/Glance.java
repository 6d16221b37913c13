package org.mendcast.engine.recording;

import org.mendcast.engine.merge.PacketKey;

/**
 * A {@link PacketKey} whose fingerprint takes in only eight bytes, at a fraction of the cost. Equal packets have equal
 * glances, but only their bytes can prove two packets equal.
 */
final class Glance {
    /** The low bytes of a PCR, since a packet that has only a PCR differs nowhere else. */
    private static final int PCR_OFFSET = 7;

    private static final int PAYLOAD_OFFSET = 120;

    private Glance() {}

    static long of(byte[] packet, int offset) {
        return PacketKey.of(probe(packet, offset), PacketKey.describe(packet, offset));
    }

    /** The fingerprint alone. */
    static int probe(byte[] packet, int offset) {
        long bits = (long) word(packet, offset + PCR_OFFSET) << 32 ^ word(packet, offset + PAYLOAD_OFFSET);
        return (int) (PacketKey.fold(PacketKey.fold(1, bits), 0) >>> 32);
    }

    private static int word(byte[] bytes, int at) {
        return bytes[at] << 24 | (bytes[at + 1] & 0xFF) << 16 | (bytes[at + 2] & 0xFF) << 8 | bytes[at + 3] & 0xFF;
    }
}
