package org.mendcast.engine.trust;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** The 128 random bits that make an invitation. */
public record Secret(long high, long low) {
    public static Secret read(ByteBuffer in) {
        return new Secret(in.getLong(), in.getLong());
    }

    public byte[] bytes() {
        return ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    }

    /** Names the invitation without giving it away. */
    public String id() {
        return HexFormat.of().formatHex(Key.sha256(bytes()), 0, 6);
    }

    boolean matches(Secret other) {
        return ((high ^ other.high) | (low ^ other.low)) == 0;
    }

    @Override
    public String toString() {
        return "invitation " + id();
    }
}
