package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mendcast.plugin.server.ServerException.Reason;

/** The way in to media servers. Its calls block, and may come from any thread. */
public final class ServerClient {
    private static final String PUBLIC_INFO = "/System/Info/Public";
    private static final int MAX_REDIRECTS = 3;

    private final Transport transport;
    private final String version;

    /** {@code startupPatience} is how long each call waits for a server that says it is starting. */
    public ServerClient(String version, Duration startupPatience) {
        this.transport = new Transport(startupPatience);
        this.version = version;
    }

    /** Finds out what is at an address, with or without its scheme, port and base URL. No secret is sent. */
    public ServerInfo identify(String typedAddress) throws ServerException {
        List<String> candidates = ServerAddress.candidates(typedAddress);
        if (candidates.isEmpty()) {
            throw new ServerException(
                    Reason.NOT_A_SERVER,
                    "Give the server's address as your browser shows it, such as http://192.168.1.10:8096.");
        }
        try {
            return identifyAt(candidates.get(0), MAX_REDIRECTS);
        } catch (ServerException first) {
            if (candidates.size() == 1 || first.reason() == Reason.STARTING) {
                throw first;
            }
            try {
                return identifyAt(candidates.get(1), MAX_REDIRECTS);
            } catch (ServerException second) {
                throw second.reason() == Reason.UNREACHABLE ? first : second;
            }
        }
    }

    /** {@code clientId} names this bridge among the server's devices. Signing in again ends its former session. */
    public SignIn signIn(ServerInfo server, String clientId) {
        return new SignIn(new Api(transport, server, clientId, version, ""));
    }

    /** {@code token} is an API key, or what a sign-in gave. */
    public LiveTv liveTv(ServerInfo server, String clientId, String token) throws ServerException {
        if (!token.matches("[!-~]{1,512}")) {
            throw new ServerException(
                    Reason.NOT_SIGNED_IN, "That is no API key. Copy one from the server's dashboard, under API Keys.");
        }
        return new LiveTv(new Api(transport, server, clientId, version, token));
    }

    /** Asks the bridge itself for its DeviceID; empty if only the server can reach that address. */
    public Optional<String> deviceIdAt(String bridgeUrl) throws ServerException {
        JsonNode tuner;
        try {
            tuner = transport
                    .send("GET", bridgeUrl, "/discover.json", Map.of(), null)
                    .body();
        } catch (ServerException notFromHere) {
            return Optional.empty();
        }
        if (tuner.has("DeviceID") && !Reply.text(tuner, "Manufacturer").equals("Mendcast")) {
            throw new ServerException(
                    Reason.REFUSED, bridgeUrl + " is another tuner. Give the address of Mendcast's own page.");
        }
        return Optional.of(Reply.text(tuner, "DeviceID")).filter(id -> !id.isEmpty());
    }

    private ServerInfo identifyAt(String url, int redirectsLeft) throws ServerException {
        Reply reply = transport.send("GET", url, PUBLIC_INFO, Map.of(), null);
        if (reply.isRedirect()) {
            Optional<String> target = ServerAddress.afterRedirect(url + PUBLIC_INFO, reply.location());
            if (target.isEmpty() || redirectsLeft == 0) {
                throw new ServerException(
                        Reason.NOT_A_SERVER,
                        url + " redirects elsewhere. Give the server's own address, with its base URL if it has one.");
            }
            return identifyAt(target.get(), redirectsLeft - 1);
        }
        if (reply.status() == Reply.NOT_FOUND) {
            reply = transport.send("GET", url, Api.EMBY_PREFIX + PUBLIC_INFO, Map.of(), null);
        }
        JsonNode info = reply.body();
        String id = Reply.text(info, "Id");
        String serverVersion = Reply.text(info, "Version");
        if (!reply.isSuccess() || id.isEmpty() || !serverVersion.matches("\\d+\\.\\d+.*")) {
            throw new ServerException(
                    Reason.NOT_A_SERVER,
                    url + " does not answer as Jellyfin or Emby (HTTP " + reply.status()
                            + "). Check the port, which is usually 8096, and the base URL.");
        }
        if (!info.path("StartupWizardCompleted").asBoolean(true)) {
            throw new ServerException(
                    Reason.STARTING, "The server at " + url + " is not set up yet. Open it and finish its wizard.");
        }
        // Emby gives no product name and is at version 4; Jellyfin began at 10.
        boolean jellyfin =
                Reply.text(info, "ProductName").contains("Jellyfin") || serverVersion.matches("\\d\\d+\\..*");
        return new ServerInfo(
                jellyfin ? ServerKind.JELLYFIN : ServerKind.EMBY,
                id,
                Reply.text(info, "ServerName"),
                url,
                serverVersion);
    }
}
