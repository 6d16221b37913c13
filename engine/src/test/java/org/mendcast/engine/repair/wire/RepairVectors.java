package org.mendcast.engine.repair.wire;

import java.io.IOException;
import java.util.Arrays;
import org.mendcast.engine.trust.Vectors;
import org.mendcast.engine.ts.TsPacket;

/** The vectors of docs/repair-protocol.md, which were worked out from its text and not by this code. */
public final class RepairVectors {
    public static final int BLOCK_TICKS = 180_000;
    public static final int NEXT_BLOCK_TICKS = 183_600;

    private final Vectors vectors;

    public RepairVectors() throws IOException {
        vectors = new Vectors("docs/repair-protocol.md");
    }

    public long number(String name) {
        return Long.parseUnsignedLong(vectors.text(name), 16);
    }

    /** A packet or a share, whose last two published bytes repeat. */
    public byte[] packet(String name) {
        byte[] start = bytes(name);
        byte[] packet = Arrays.copyOf(start, TsPacket.SIZE);
        for (int i = start.length; i < packet.length; i++) {
            packet[i] = packet[i - 2];
        }
        return packet;
    }

    byte[] bytes(String name) {
        return vectors.bytes(name);
    }
}
