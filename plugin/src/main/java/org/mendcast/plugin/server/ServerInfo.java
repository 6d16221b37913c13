package org.mendcast.plugin.server;

/**
 * A media server as it names itself.
 *
 * @param url includes any base URL, and has no slash at its end
 * @param version empty until the server has been asked over HTTP
 */
public record ServerInfo(ServerKind kind, String id, String name, String url, String version) {
    /** How messages refer to it. */
    String label() {
        return kind.productName() + " at " + url;
    }
}
