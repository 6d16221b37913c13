package org.mendcast.bridge.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.Json;
import org.mendcast.bridge.store.StoredFile;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How {@code doctor} reaches a running bridge without the page's password. While it runs, the bridge keeps its address
 * and a fresh secret in the data folder; whoever can read that could read its keys too.
 */
public final class Hatch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Hatch.class);
    private static final String PATH = "/doctor";
    private static final String SECRET_HEADER = "X-Mendcast-Doctor";
    private static final int CONNECT_MILLIS = 2000;
    private static final int PATIENCE_MILLIS = 60_000;
    private static final int MAX_REPORT_BYTES = 1 << 20;

    record Running(String url, String secret) {}

    private final StoredFile<Running> file;

    public Hatch(Node node, Group group, Tuners.Drivers drivers, Routes routes, int httpPort) {
        file = file(node.folder());
        String secret = UUID.randomUUID().toString();
        routes.get(
                PATH,
                request -> request.dispatch(exchange -> {
                    String shown = String.valueOf(exchange.getRequestHeaders().getFirst(SECRET_HEADER));
                    if (MessageDigest.isEqual(secret.getBytes(UTF_8), shown.getBytes(UTF_8))) {
                        send(exchange, LiveCheck.of(node, group, drivers, httpPort));
                    } else {
                        exchange.setStatusCode(StatusCodes.FORBIDDEN);
                    }
                }));
        InetAddress bound = node.settings().get(SettingTable.BIND);
        String host = Requests.hostInUrl(bound.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bound);
        try {
            Files.deleteIfExists(file.path());
            file.write(new Running("http://" + host + ":" + httpPort, secret));
        } catch (IOException | Refusal unwritable) {
            LOG.debug("mendcast doctor will not find this bridge", unwritable);
        }
    }

    /** The report of the bridge that runs on this folder; empty if none answers. */
    static Optional<List<Finding>> ask(DataDirectory folder) {
        try {
            Optional<Running> running = file(folder).read();
            return running.isEmpty() ? Optional.empty() : Optional.of(fetch(running.get()));
        } catch (IOException | Refusal | IllegalArgumentException leftByACrash) {
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        try {
            Files.deleteIfExists(file.path());
        } catch (IOException unwritable) {
            LOG.debug("Cannot delete {}", file.path(), unwritable);
        }
    }

    private static List<Finding> fetch(Running bridge) throws IOException {
        var connection =
                (HttpURLConnection) URI.create(bridge.url() + PATH).toURL().openConnection(Proxy.NO_PROXY);
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setReadTimeout(PATIENCE_MILLIS);
        connection.setInstanceFollowRedirects(false);
        connection.setRequestProperty(SECRET_HEADER, bridge.secret());
        try (InputStream body = connection.getInputStream()) {
            return List.of(Json.MAPPER.readValue(body.readNBytes(MAX_REPORT_BYTES), Finding[].class));
        } finally {
            connection.disconnect();
        }
    }

    private static void send(HttpServerExchange exchange, List<Finding> report) throws IOException {
        exchange.getResponseHeaders()
                .put(Headers.CONTENT_TYPE, "application/json")
                .put(Headers.CACHE_CONTROL, "no-store");
        exchange.getResponseSender().send(ByteBuffer.wrap(Json.MAPPER.writeValueAsBytes(report)));
    }

    private static StoredFile<Running> file(DataDirectory folder) {
        return folder.file("running.json", Running.class);
    }
}
