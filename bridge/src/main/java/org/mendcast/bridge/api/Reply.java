package org.mendcast.bridge.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.undertow.server.HttpHandler;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.nio.ByteBuffer;
import java.util.Map;

/** The ways in which an endpoint answers. */
final class Reply {
    static final String JSON = "application/json";
    static final HttpHandler DONE =
            exchange -> exchange.setStatusCode(StatusCodes.NO_CONTENT).endExchange();

    private Reply() {}

    static HttpHandler json(Object document) {
        return json(StatusCodes.OK, document);
    }

    static HttpHandler json(int status, Object document) {
        return bytes(status, JSON, ApiJson.write(document).getBytes(UTF_8));
    }

    static HttpHandler created(Object document) {
        return json(StatusCodes.CREATED, document);
    }

    static HttpHandler error(int status, String message) {
        HttpHandler reply = json(status, Map.of("error", message));
        return exchange -> {
            if (status == StatusCodes.UNAUTHORIZED) {
                exchange.getResponseHeaders().put(Headers.WWW_AUTHENTICATE, "Bearer realm=\"Mendcast\"");
            }
            reply.handleRequest(exchange);
        };
    }

    static HttpHandler bytes(int status, String contentType, byte[] content) {
        return exchange -> {
            exchange.setStatusCode(status).getResponseHeaders().put(Headers.CONTENT_TYPE, contentType);
            exchange.getResponseSender().send(ByteBuffer.wrap(content));
        };
    }
}
