package org.mendcast.bridge.api;

import org.mendcast.bridge.api.RouteTable.Access;
import org.mendcast.bridge.http.Requests;

/** The list of all endpoints. {@code openapi.json} describes each, and a test holds the two together. */
final class Endpoints {
    private Endpoints() {}

    static void addAll(RouteTable routes, Parts parts, Gate gate, EventStreams events) {
        Requests requests = new Requests(parts.node().settings());
        new LoginEndpoints(parts.logins(), gate, parts.demo() != null).addTo(routes);
        new SettingsEndpoints(parts.node().settings(), gate).addTo(routes);
        new StatusEndpoints(parts).addTo(routes);
        new NowEndpoints(parts).addTo(routes);
        new HistoryEndpoints(parts.history().week(), parts.television().lineup()).addTo(routes);
        new ChannelEndpoints(parts, requests).addTo(routes);
        new GuideEndpoints(parts, requests).addTo(routes);
        new TunerEndpoints(parts).addTo(routes);
        new ServerEndpoints(parts.mediaServers(), requests).addTo(routes);
        new GroupEndpoints(parts).addTo(routes);
        routes.add("GET", "/metrics", Access.NETWORK, request -> Metrics.scrape(parts));
        routes.add("GET", "/api/events", events::subscribe);
        routes.add(
                "GET",
                "/api/openapi.json",
                Access.ANYONE,
                request -> PageFiles.resource("openapi.json", Reply.JSON).orElseThrow());
    }
}
