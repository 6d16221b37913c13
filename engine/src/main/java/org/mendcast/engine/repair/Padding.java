package org.mendcast.engine.repair;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.TsPacket;

/** The filler that a channel's aerials keep delivering. Where a helper lists the same, it need not be downloaded. */
final class Padding {
    /** Newer filler takes the slot of older, so the table never fills. A service has a handful of kinds. */
    private static final int SLOTS = 32;

    private final long[] seenOnce = new long[SLOTS];
    private final long[] kept = new long[SLOTS];
    private final byte[][] packets = new byte[SLOTS][TsPacket.SIZE];

    void see(long key, byte[] bytes, int offset) {
        int slot = slot(key);
        long content = PacketKey.content(key);
        if (!PacketKey.isFiller(key) || kept[slot] == content) {
            return;
        }
        if (seenOnce[slot] == content) {
            kept[slot] = content;
            System.arraycopy(bytes, offset, packets[slot], 0, TsPacket.SIZE);
        }
        seenOnce[slot] = content;
    }

    /** The packet with this key, if it differs from one that is kept in its counter alone. */
    byte @Nullable [] make(long key) {
        if (kept[slot(key)] != PacketKey.content(key)) {
            return null;
        }
        byte[] packet = packets[slot(key)].clone();
        packet[3] = (byte) ((packet[3] & 0xF0) | (PacketKey.descriptor(key) & 0x0F));
        return packet;
    }

    private static int slot(long key) {
        return PacketKey.fingerprint(key) & (SLOTS - 1);
    }
}
