package org.mendcast.engine.conceal.internal;

/** Takes the packets that a track lets go. The bytes belong to the caller again when the call returns. */
@FunctionalInterface
interface PacketOutput {
    /** @param place the number of the received packet in whose place it belongs; never falls within one PID */
    void write(byte[] bytes, int offset, long place);
}
