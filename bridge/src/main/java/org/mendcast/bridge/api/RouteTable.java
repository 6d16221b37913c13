package org.mendcast.bridge.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.undertow.server.HttpHandler;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.mendcast.bridge.login.LoginException;

/** The table of everything that the API answers. A route needs a login unless it says otherwise. */
final class RouteTable {
    static final int MAX_BODY_BYTES = 64 * 1024;
    static final int MAX_UPLOAD_BYTES = 4 * 1024 * 1024;

    private static final String ID = "{id}";

    enum Access {
        ANYONE,
        /** No login, but only from the allowed networks. */
        NETWORK,
        /** A session or an API token. */
        LOGIN,
        /** A session only, so that a leaked token cannot be turned into lasting access. */
        SESSION
    }

    @FunctionalInterface
    interface Endpoint {
        HttpHandler answer(Request request) throws LoginException;
    }

    /** An endpoint that has nothing to say when it succeeds. */
    @FunctionalInterface
    interface Command {
        void run(Request request) throws LoginException;
    }

    /** @param path may have one segment <code>{id}</code>, which stands for any text */
    record Route(String method, String path, Access access, int maxBodyBytes, Endpoint endpoint) {
        /** If the still encoded path is this route's: its decoded id, which is empty for a route without one. */
        Optional<String> match(String rawPath) {
            int at = path.indexOf(ID);
            if (at < 0) {
                return path.equals(rawPath) ? Optional.of("") : Optional.empty();
            }
            String suffix = path.substring(at + ID.length());
            int end = rawPath.length() - suffix.length();
            if (end <= at || !rawPath.regionMatches(0, path, 0, at) || !rawPath.endsWith(suffix)) {
                return Optional.empty();
            }
            String id = rawPath.substring(at, end);
            return id.contains("/") ? Optional.empty() : Optional.of(decode(id));
        }

        private static String decode(String segment) {
            try {
                return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
            } catch (IllegalArgumentException e) {
                throw ApiException.badRequest("The address has a broken %-escape. Percent-encode the id as UTF-8.");
            }
        }
    }

    private final List<Route> routes = new ArrayList<>();
    private final Map<String, Supplier<Object>> topics = new LinkedHashMap<>();

    void add(String method, String path, Access access, Endpoint endpoint) {
        routes.add(new Route(method, path, access, MAX_BODY_BYTES, endpoint));
    }

    void add(String method, String path, Endpoint endpoint) {
        add(method, path, Access.LOGIN, endpoint);
    }

    void command(String method, String path, Command command) {
        add(method, path, request -> {
            command.run(request);
            return Reply.DONE;
        });
    }

    /** A POST that takes a whole file. */
    void upload(String path, Endpoint endpoint) {
        routes.add(new Route("POST", path, Access.LOGIN, MAX_UPLOAD_BYTES, endpoint));
    }

    /** A document at {@code /api/<name>} that the event stream also offers. Making it must be quick. */
    void topic(String name, Supplier<Object> document) {
        topics.put(name, document);
        add("GET", "/api/" + name, request -> Reply.json(document.get()));
    }

    List<Route> all() {
        return routes;
    }

    Map<String, Supplier<Object>> topics() {
        return topics;
    }
}
