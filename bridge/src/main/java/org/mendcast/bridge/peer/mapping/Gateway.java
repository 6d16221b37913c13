package org.mendcast.bridge.peer.mapping;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;

/** One way of asking a router for a port. Every call may block for a few seconds. */
interface Gateway {
    /** What the router granted. */
    record Mapping(InetSocketAddress outside, Duration lifetime) {}

    /** Makes or renews the mapping of a UDP port, preferably to the same port outside. */
    Mapping map(int port, Duration lifetime) throws IOException;

    void unmap(int port) throws IOException;
}
