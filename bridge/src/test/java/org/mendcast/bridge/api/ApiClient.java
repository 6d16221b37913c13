package org.mendcast.bridge.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.HashMap;
import java.util.Map;

/** Speaks HTTP/1.0 to a bridge on loopback, with any headers, which the JDK's client would not allow. */
public record ApiClient(int port, Map<String, String> headers) {
    public record Response(int status, String head, String body) {
        public String header(String name) {
            return head.lines()
                    .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
                    .map(line -> line.substring(name.length() + 1).strip())
                    .findFirst()
                    .orElse("");
        }

        public JsonNode json() {
            try {
                return new ObjectMapper().readTree(body);
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }

        public String error() {
            return json().path("error").asText();
        }
    }

    public static ApiClient anonymous(int port) {
        return new ApiClient(port, Map.of("Host", "127.0.0.1:" + port));
    }

    public ApiClient with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new ApiClient(port, more);
    }

    public ApiClient withSessionOf(Response response) {
        return with("Cookie", response.header("Set-Cookie").replaceFirst(";.*", ""));
    }

    public Response get(String path) {
        return send("GET", path, "");
    }

    /** Apostrophes in the body stand for quotation marks. */
    public Response send(String method, String path, String body) {
        return send(method, path, body.replace('\'', '"').getBytes(UTF_8));
    }

    public Response send(String method, String path, byte[] body) {
        try (Socket socket = open(method, path, body)) {
            String[] parts = new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
            return new Response(Integer.parseInt(parts[0].substring(9, 12)), parts[0], parts[1]);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Sends a request and leaves the answer to be read. */
    public Socket open(String method, String path, byte[] body) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout(60_000);
        StringBuilder head = new StringBuilder(method + " " + path + " HTTP/1.0\r\n");
        Map<String, String> all = new HashMap<>(headers);
        all.putIfAbsent("Content-Length", String.valueOf(body.length));
        all.forEach((name, value) -> head.append(name + ": " + value + "\r\n"));
        socket.getOutputStream().write((head + "\r\n").getBytes(UTF_8));
        socket.getOutputStream().write(body);
        return socket;
    }
}
