package org.mendcast.hdhomerun;

/**
 * Where a device's HTTP server listens.
 *
 * @param host a name or an address; an IPv6 address is in brackets
 */
record Endpoint(String host, int port) {
    static final int HTTP_PORT = 80;

    Endpoint withPort(int otherPort) {
        return new Endpoint(host, otherPort);
    }

    @Override
    public String toString() {
        return port == HTTP_PORT ? host : host + ":" + port;
    }
}
