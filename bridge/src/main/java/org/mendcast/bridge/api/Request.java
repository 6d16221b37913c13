package org.mendcast.bridge.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.undertow.server.HttpServerExchange;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** A request that has passed the guards, with its body read in full. */
final class Request {
    private final HttpServerExchange exchange;
    private final String id;
    private final byte[] body;

    Request(HttpServerExchange exchange, String id, byte[] body) {
        this.exchange = exchange;
        this.id = id;
        this.body = body;
    }

    HttpServerExchange exchange() {
        return exchange;
    }

    /** What stood for <code>{id}</code> in the route's path, decoded. */
    String id() {
        return id;
    }

    Optional<String> query(String name) {
        return Optional.ofNullable(exchange.getQueryParameters().get(name)).map(Deque::peekFirst);
    }

    /** Whether the query has {@code name=true}. */
    boolean isSet(String name) {
        return query(name).filter("true"::equals).isPresent();
    }

    byte[] bytes() {
        return body;
    }

    ObjectNode json() {
        return ApiJson.readObject(body);
    }

    Fields fields(String... known) {
        return new Fields(json(), List.of(known));
    }
}
