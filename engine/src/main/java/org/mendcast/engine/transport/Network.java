package org.mendcast.engine.transport;

import org.mendcast.engine.wire.Address;

/** Where datagrams go. */
@FunctionalInterface
public interface Network {
    /** Must not block, keep the array, or call back. */
    void send(Address to, byte[] datagram, int length);
}
