package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.plugin.server.ServerException.Reason;

/** Calls to one server, with the prefix and the headers that its kind wants. */
final class Api {
    static final String EMBY_PREFIX = "/emby";

    private final Transport transport;
    private final ServerInfo server;
    private final Map<String, String> headers;

    /** {@code token} is empty before signing in. */
    Api(Transport transport, ServerInfo server, String clientId, String version, String token) {
        this.transport = transport;
        this.server = server;
        String client = "Client=\"Mendcast\", Device=\"Mendcast\", DeviceId=\"" + encode(clientId) + "\", Version=\""
                + encode(version) + "\"";
        if (server.kind() == ServerKind.JELLYFIN) {
            // The one form that every version takes: 12 turns the X-Emby headers off.
            String proof = token.isEmpty() ? "" : ", Token=\"" + encode(token) + "\"";
            headers = Map.of("Authorization", "MediaBrowser " + client + proof);
        } else if (token.isEmpty()) {
            headers = Map.of("X-Emby-Authorization", "Emby " + client);
        } else {
            headers = Map.of("X-Emby-Authorization", "Emby " + client, "X-Emby-Token", token);
        }
    }

    static String encode(String value) {
        return URLEncoder.encode(value, StandardCharsets.UTF_8).replace("+", "%20");
    }

    ServerInfo server() {
        return server;
    }

    Reply send(String method, String path, @Nullable JsonNode body) throws ServerException {
        String prefix = server.kind() == ServerKind.EMBY ? EMBY_PREFIX : "";
        return transport.send(method, server.url(), prefix + path, headers, body);
    }

    /** The body of a call that must succeed. {@code purpose} completes "would not …". */
    JsonNode call(String method, String path, @Nullable JsonNode body, String purpose) throws ServerException {
        return require(send(method, path, body), purpose);
    }

    JsonNode require(Reply reply, String purpose) throws ServerException {
        if (reply.isSuccess()) {
            return reply.body();
        }
        throw switch (reply.status()) {
            case Reply.UNAUTHORIZED ->
                new ServerException(
                        Reason.NOT_SIGNED_IN,
                        server.label() + " does not accept the API key or sign-in. Connect again with a valid one.");
            case Reply.FORBIDDEN ->
                new ServerException(
                        Reason.NO_RIGHTS,
                        server.label() + " does not let this user " + purpose
                                + ". Sign in as an administrator, or use an API key.");
            default ->
                new ServerException(
                        Reason.REFUSED,
                        server.label() + " would not " + purpose + " (HTTP " + reply.status()
                                + "). Its own log says why.");
        };
    }

    ServerException unintelligible(String what) {
        return new ServerException(
                Reason.REFUSED,
                server.label() + " answered without " + what
                        + ". If a proxy stands in front of it, give the server's own address.");
    }
}
