package org.mendcast.bridge.api;

/** The list of all endpoints. {@code openapi.json} describes each, and a test holds the two together. */
final class Endpoints {
    private Endpoints() {}

    static void addAll(RouteTable routes, Parts parts, Gate gate, EventStreams events) {
        new LoginEndpoints(parts.logins(), gate, parts.demo() != null).addTo(routes);
        new SettingsEndpoints(parts.node().settings(), gate).addTo(routes);
        routes.add("GET", "/api/events", events::subscribe);
    }
}
