package org.mendcast.bridge.app;

import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.http.WebServer;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;

/** One household's running bridge. This is the only class that knows every part. */
public final class Bridge implements AutoCloseable {
    private final Node node;
    private final WebServer server;

    private Bridge(Node node) {
        this.node = node;
        Settings settings = node.settings();
        Routes routes = new Routes(new Requests(settings));

        server = node.closeLater(new WebServer(
                settings.get(SettingTable.BIND), settings.get(SettingTable.HTTP_PORT), routes, node.overflows()));
    }

    /**
     * Starts every part on a node, which the bridge then owns.
     *
     * @throws Refusal if one cannot start; nothing is left running then
     */
    public static Bridge start(Node node) {
        try {
            return new Bridge(node);
        } catch (RuntimeException failure) {
            node.close();
            throw failure;
        }
    }

    public Node node() {
        return node;
    }

    public int httpPort() {
        return server.port();
    }

    @Override
    public void close() {
        node.close();
    }
}
