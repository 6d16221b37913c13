package org.mendcast.hdhomerun;

import java.net.InetAddress;
import java.util.List;

/** Discovery that never leaves this machine. */
public final class Loopback {
    private Loopback() {}

    public static Discovery discovery(int port) {
        return new Discovery(() -> List.of(InetAddress.getLoopbackAddress()), port);
    }
}
