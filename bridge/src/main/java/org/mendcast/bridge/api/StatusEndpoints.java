package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import io.undertow.util.StatusCodes;
import java.util.List;
import org.mendcast.bridge.api.RouteTable.Access;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.settings.SettingTable;

/** Whether all is well: in sentences for the household, and in one word for a monitor. */
final class StatusEndpoints {
    private final Parts parts;

    record Status(String version, int tuners, int channels, List<String> problems) {}

    record Health(String status, int problems) {}

    StatusEndpoints(Parts parts) {
        this.parts = parts;
    }

    void addTo(RouteTable routes) {
        routes.topic("status", this::status);
        routes.add("GET", "/health", Access.NETWORK, request -> health());
    }

    private Status status() {
        return new Status(
                Version.NUMBER,
                parts.node().settings().get(SettingTable.TUNER).size(),
                parts.television().lineup().entries().size(),
                parts.node().problems().all());
    }

    /**
     * A problem such as an absent tuner still gives 200, because a restart would cut other streams and cure
     * nothing. The answer waits for the engine's lock, so an engine that hangs shows as a timeout. One whose
     * timers have stopped gives 503.
     */
    private HttpHandler health() {
        if (!parts.node().engine().isKeepingTime()) {
            return Reply.error(StatusCodes.SERVICE_UNAVAILABLE, "The engine's timers have stopped. Restart Mendcast.");
        }
        int problems = parts.node().problems().all().size();
        return Reply.json(new Health(problems == 0 ? "ok" : "degraded", problems));
    }
}
