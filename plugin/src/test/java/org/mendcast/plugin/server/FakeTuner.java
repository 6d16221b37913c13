package org.mendcast.plugin.server;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import org.mendcast.plugin.face.TunerFace;
import org.mendcast.plugin.face.TunerIdentity;

/** Answers discover.json as a bridge does, for a server to call back. */
public final class FakeTuner implements AutoCloseable {
    private final HttpServer http;

    public FakeTuner(String deviceId) {
        try {
            http = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        byte[] body = TunerFace.discoverJson(new TunerIdentity(deviceId, "Mendcast", "1", 2), url())
                .getBytes(StandardCharsets.UTF_8);
        http.createContext("/discover.json", exchange -> {
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        http.start();
    }

    public String url() {
        return "http://127.0.0.1:" + http.getAddress().getPort();
    }

    @Override
    public void close() {
        http.stop(0);
    }
}
