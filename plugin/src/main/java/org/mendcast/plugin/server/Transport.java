package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.mendcast.plugin.fetch.NetworkFailure;
import org.mendcast.plugin.server.ServerException.Reason;

/** JSON over HTTP, bounded in time and size. It waits for a server that is starting, and follows no redirect. */
final class Transport {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
    /** Saving a tuner makes the server call the bridge, for which it allows 100 s. */
    private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(110);

    private static final Duration READ_TIMEOUT = Duration.ofSeconds(15);
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 2000;

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(CONNECT_TIMEOUT)
            .build();
    private final Duration startupPatience;

    Transport(Duration startupPatience) {
        this.startupPatience = startupPatience;
    }

    Reply send(String method, String serverUrl, String path, Map<String, String> headers, @Nullable JsonNode body)
            throws ServerException {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(serverUrl + path)).header("Accept", "application/json");
        headers.forEach(request::header);
        if (body == null) {
            request.method(method, HttpRequest.BodyPublishers.noBody());
        } else {
            request.header("Content-Type", "application/json")
                    .method(method, HttpRequest.BodyPublishers.ofString(body.toString()));
        }
        long deadlineNanos = System.nanoTime() + startupPatience.toNanos();
        try {
            for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
                Reply reply = exchange(request.build(), serverUrl);
                if (!isStarting(reply)) {
                    return reply;
                }
                if (System.nanoTime() - deadlineNanos >= 0) {
                    throw new ServerException(
                            Reason.STARTING, "The server at " + serverUrl + " is still starting. Try again shortly.");
                }
                Thread.sleep(pause);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ServerException(Reason.UNREACHABLE, "The call to " + serverUrl + " was interrupted.", e);
        }
    }

    private static boolean isStarting(Reply reply) {
        // While it starts, Jellyfin 10.11 has a stand-in that answers the public information in camel case.
        return reply.status() == Reply.UNAVAILABLE || reply.body().has("startupWizardCompleted");
    }

    private Reply exchange(HttpRequest request, String serverUrl) throws ServerException, InterruptedException {
        Duration timeout = request.method().equals("GET") ? READ_TIMEOUT : WRITE_TIMEOUT;
        Future<HttpResponse<byte[]>> pending = client.sendAsync(request, head -> new LimitedBody());
        try {
            HttpResponse<byte[]> response = pending.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
            return new Reply(
                    response.statusCode(),
                    response.headers().firstValue("Location").orElse(""),
                    parse(response.body()));
        } catch (ExecutionException | TimeoutException e) {
            throw new ServerException(
                    Reason.UNREACHABLE,
                    "Cannot reach " + serverUrl + ": " + NetworkFailure.explain(e)
                            + ". Check the address, and that the server is running.",
                    e);
        } finally {
            pending.cancel(true);
        }
    }

    static JsonNode parse(byte[] bytes) {
        try {
            return JSON.readTree(bytes);
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }
}
