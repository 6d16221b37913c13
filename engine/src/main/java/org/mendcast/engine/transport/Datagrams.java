package org.mendcast.engine.transport;

import org.mendcast.engine.trust.Cryptography;

/** The layout of datagrams, and the kinds of message that the transport handles itself. */
final class Datagrams {
    // The first byte: the protocol's version, then the type, four bits each.
    static final byte INITIATION = 0x11;
    static final byte RESPONSE = 0x12;
    static final byte DATA = 0x13;

    /** IPv6 never fragments 1280 bytes, of which its header and UDP's take 48. */
    static final int MAX_BYTES = 1232;

    /** Type, receiver's index, counter. */
    static final int DATA_HEADER_BYTES = 9;

    /** Header, kind and tag. */
    static final int DATA_OVERHEAD_BYTES = DATA_HEADER_BYTES + 1 + Cryptography.TAG_BYTES;

    /** What a relay's envelope adds: a datagram of its own, and a member's identity. */
    static final int ENVELOPE_BYTES = DATA_OVERHEAD_BYTES + Long.BYTES;

    static final int PING = 0x01;
    static final int PONG = 0x02;
    static final int PUNCH = 0x03;
    static final int CLOSE = 0x04;
    static final int RELAY_TO = 0x05;
    static final int RELAYED_FROM = 0x06;
    static final int NO_ROUTE = 0x07;
    static final int KEEP = 0x08;

    private Datagrams() {}
}
