package org.mendcast.engine.recording;

import java.util.zip.CRC32C;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.TsPacket;

/**
 * Makes the {@link PacketKey}s of recordings, for one thread. They never leave the process, so their fingerprint need
 * not be the peer protocol's, and is a checksum that processors have an instruction for.
 */
final class Keyer {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private final CRC32C checksum = new CRC32C();

    long key(byte[] bytes, int offset) {
        checksum.reset();
        checksum.update(bytes, offset + TsPacket.HEADER_SIZE, TsPacket.SIZE - TsPacket.HEADER_SIZE);
        int header = (bytes[offset + 1] & 0xFF) << 16 | (bytes[offset + 2] & 0xFF) << 8 | bytes[offset + 3] & 0xF0;
        int fingerprint = (int) (checksum.getValue() + (header * GOLDEN_RATIO >>> 32));
        return PacketKey.of(fingerprint, PacketKey.describe(bytes, offset));
    }
}
