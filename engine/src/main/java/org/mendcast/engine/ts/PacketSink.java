package org.mendcast.engine.ts;

/** Takes whole 188-byte packets. The bytes belong to the caller again when the call returns. */
@FunctionalInterface
public interface PacketSink {
    void onPacket(byte[] bytes, int offset);
}
