package org.mendcast.bridge.servers;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.function.IntSupplier;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;

/** Works out the address under which a server reaches this bridge. It never comes from a request's Host. */
final class OwnAddress {
    private static final int ANY_PORT = 9;
    private static final String ADVICE =
            "Give Mendcast's address as the server sees it, such as http://192.168.1.20:5004.";

    private final Settings settings;
    private final IntSupplier httpPort;

    OwnAddress(Settings settings, IntSupplier httpPort) {
        this.settings = settings;
        this.httpPort = httpPort;
    }

    /** The given address in its plain form; if there is none, {@code otherwise}. */
    static String checked(String given, String otherwise) {
        try {
            return given.isBlank()
                    ? otherwise
                    : SettingTable.ADVERTISED_ADDRESS.type().parser().apply(given.strip());
        } catch (IllegalArgumentException wrong) {
            throw new Refusal(ADVICE, wrong);
        }
    }

    String seenFrom(String serverUrl) {
        String advertised = settings.get(SettingTable.ADVERTISED_ADDRESS);
        if (!advertised.isEmpty()) {
            return advertised;
        }
        try (DatagramSocket probe = new DatagramSocket()) {
            InetAddress address = settings.get(SettingTable.BIND);
            if (address.isAnyLocalAddress()) {
                // Connecting a datagram socket picks the route and sends nothing.
                probe.connect(new InetSocketAddress(URI.create(serverUrl).getHost(), ANY_PORT));
                address = probe.getLocalAddress();
            }
            if (address.isAnyLocalAddress()) {
                throw new Refusal(ADVICE);
            }
            return "http://" + Requests.hostInUrl(address) + ":" + httpPort.getAsInt();
        } catch (IOException noRoute) {
            throw new Refusal(ADVICE, noRoute);
        }
    }
}
