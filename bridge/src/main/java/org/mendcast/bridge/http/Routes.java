package org.mendcast.bridge.http;

import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.Methods;
import io.undertow.util.StatusCodes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which handler takes which path. Handlers start on an I/O thread and must dispatch before they block. Routes need no
 * login, so they answer only the allowed networks; the fallback guards itself.
 */
public final class Routes implements HttpHandler {
    private final Requests requests;
    private final Map<String, HttpHandler> byPath = new ConcurrentHashMap<>();
    private final List<PatternRoute> byPattern = new CopyOnWriteArrayList<>();
    private volatile HttpHandler fallback = exchange -> exchange.setStatusCode(StatusCodes.NOT_FOUND);

    private record PatternRoute(Pattern path, HttpHandler handler) {}

    public Routes(Requests requests) {
        this.requests = requests;
    }

    public Requests requests() {
        return requests;
    }

    /** Takes GET and HEAD of one path. */
    public void get(String path, HttpHandler handler) {
        byPath.put(path, only(handler, Methods.GET, Methods.HEAD));
    }

    public void get(Pattern path, HttpHandler handler) {
        byPattern.add(new PatternRoute(path, only(handler, Methods.GET, Methods.HEAD)));
    }

    public void post(String path, HttpHandler handler) {
        byPath.put(path, only(handler, Methods.POST));
    }

    /** Takes every path that no route takes, from any address. */
    public void fallback(HttpHandler handler) {
        fallback = handler;
    }

    /** Serves a document that is rendered, on a worker thread, for the base URL of each request. */
    public void document(String path, String contentType, Function<String, byte[]> renderForBaseUrl) {
        HttpHandler render = exchange -> {
            byte[] body = renderForBaseUrl.apply(requests.baseUrl(exchange));
            exchange.getResponseHeaders()
                    .put(Headers.CONTENT_TYPE, contentType)
                    .put(Headers.CACHE_CONTROL, "no-cache")
                    .put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff")
                    .put(Headers.CONTENT_LENGTH, body.length);
            exchange.getResponseSender().send(ByteBuffer.wrap(body));
        };
        get(path, exchange -> exchange.dispatch(render));
    }

    @Override
    public void handleRequest(HttpServerExchange exchange) throws Exception {
        HttpHandler route = find(exchange.getRequestPath());
        if (route == null) {
            fallback.handleRequest(exchange);
        } else if (requests.allows(exchange)) {
            route.handleRequest(exchange);
        } else {
            // No body: Jellyfin takes any body for video, whatever the status.
            exchange.setStatusCode(StatusCodes.FORBIDDEN)
                    .getResponseHeaders()
                    .put(HttpString.tryFromString("X-Mendcast-Error"), "Your address is not in allowed-networks");
        }
    }

    private @Nullable HttpHandler find(String path) {
        for (PatternRoute route : byPattern) {
            if (route.path().matcher(path).matches()) {
                return route.handler();
            }
        }
        return byPath.get(path);
    }

    private static HttpHandler only(HttpHandler handler, HttpString... methods) {
        List<HttpString> allowed = List.of(methods);
        return exchange -> {
            if (allowed.contains(exchange.getRequestMethod())) {
                handler.handleRequest(exchange);
            } else {
                exchange.setStatusCode(StatusCodes.METHOD_NOT_ALLOWED)
                        .getResponseHeaders()
                        .put(
                                Headers.ALLOW,
                                allowed.stream().map(String::valueOf).collect(Collectors.joining(", ")));
            }
        };
    }
}
