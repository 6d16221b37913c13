package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import io.undertow.util.StatusCodes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.servers.Credentials;
import org.mendcast.bridge.servers.MediaServers;
import org.mendcast.bridge.servers.ServerView;

/** Registration in Jellyfin and Emby. */
final class ServerEndpoints {
    private final MediaServers servers;
    private final Requests requests;

    record ServerList(List<ServerView> servers, String baseUrl) {}

    ServerEndpoints(MediaServers servers, Requests requests) {
        this.servers = servers;
        this.requests = requests;
    }

    void addTo(RouteTable routes) {
        routes.add(
                "GET",
                "/api/servers",
                request -> Reply.json(new ServerList(servers.servers(), requests.baseUrl(request.exchange()))));
        routes.add("POST", "/api/servers", this::connect);
        routes.add("POST", "/api/servers/search", request -> Reply.json(Map.of("servers", servers.discover())));
        routes.add("POST", "/api/servers/{id}/test", request -> Reply.json(servers.test(known(request))));
        routes.command("POST", "/api/servers/{id}/refresh", request -> servers.refresh(known(request)));
        routes.command("DELETE", "/api/servers/{id}", this::remove);
        routes.add("POST", "/api/quick-connect", this::startQuickConnect);
        routes.add("POST", "/api/quick-connect/{id}", this::pollQuickConnect);
    }

    private HttpHandler connect(Request request) {
        Fields fields = request.fields("url", "apiKey", "user", "password", "bridgeUrl");
        Optional<String> apiKey = fields.optionalText("apiKey");
        if (apiKey.isPresent() == fields.optionalText("user").isPresent()) {
            throw ApiException.badRequest("Give either \"apiKey\", or \"user\" and \"password\".");
        }
        Credentials credentials = apiKey.isPresent()
                ? Credentials.apiKey(fields.text("apiKey"))
                : Credentials.password(
                        fields.text("user"), fields.optionalText("password").orElse(""));
        return Reply.created(servers.connect(fields.text("url"), credentials, bridgeUrl(fields)));
    }

    private void remove(Request request) {
        if (request.isSet("forget")) {
            servers.forget(known(request));
        } else {
            servers.remove(known(request));
        }
    }

    private HttpHandler startQuickConnect(Request request) {
        Fields fields = request.fields("url", "bridgeUrl");
        return Reply.created(servers.startQuickConnect(fields.text("url"), bridgeUrl(fields)));
    }

    private HttpHandler pollQuickConnect(Request request) {
        return servers.pollQuickConnect(request.id())
                .map(Reply::created)
                .orElse(waiting -> waiting.setStatusCode(StatusCodes.ACCEPTED));
    }

    private String known(Request request) {
        if (servers.servers().stream().noneMatch(server -> server.id().equals(request.id()))) {
            throw ApiException.notFound("There is no such media server. It may have been removed already.");
        }
        return request.id();
    }

    private static String bridgeUrl(Fields fields) {
        return fields.optionalText("bridgeUrl").orElse("");
    }
}
