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
    private static final int GOLDEN_RATIO = 0x9E3779B1;

    private Glance() {}

    static long of(byte[] packet, int offset) {
        return PacketKey.of(probe(packet, offset), PacketKey.describe(packet, offset));
    }

    /** The fingerprint alone. */
    static int probe(byte[] packet, int offset) {
        int at = offset + PCR_OFFSET;
        int early = packet[at] << 24 ^ packet[at + 1] << 16 ^ packet[at + 2] << 8 ^ packet[at + 3];
        at = offset + PAYLOAD_OFFSET;
        int late = packet[at] << 24 ^ packet[at + 1] << 16 ^ packet[at + 2] << 8 ^ packet[at + 3];
        int mixed = (early + 1) * GOLDEN_RATIO + late;
        mixed = (mixed ^ mixed >>> 16) * GOLDEN_RATIO;
        return mixed ^ mixed >>> 16;
    }
}
