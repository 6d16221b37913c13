package org.mendcast.bridge.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.RouteTable.Route;
import org.mendcast.bridge.app.Bridge;
import org.mendcast.bridge.app.Innards;

/** What must hold for every route, present and future. */
class RoutesTest {
    private static final List<String> WITHOUT_LOGIN = List.of(
            "GET /api/session",
            "POST /api/session",
            "DELETE /api/session",
            "POST /api/password",
            "GET /api/openapi.json",
            "GET /health",
            "GET /metrics");

    private static TestBridge house;
    private static List<Route> routes;

    @BeforeAll
    static void start(@TempDir Path folder) {
        house = TestBridge.start(folder, Map.of("trusted-proxies", "127.0.0.1"));
        Bridge bridge = house.bridge();
        routes = bridge.node().closeLater(new WebInterface(Innards.of(bridge))).routes();
    }

    @AfterAll
    static void stop() {
        house.close();
    }

    @Test
    void openApiDescribesExactlyTheRoutesAndWhoMayUseThem() {
        List<String> described = new ArrayList<>();
        for (Map.Entry<String, JsonNode> path :
                OpenApi.of(house).document().get("paths").properties()) {
            path.getValue()
                    .properties()
                    .forEach(operation -> described.add(operation.getKey().toUpperCase(Locale.ROOT) + " "
                            + path.getKey() + " " + operation.getValue().path("security")));
        }
        assertThat(routes)
                .map(route -> name(route) + " "
                        + switch (route.access()) {
                            case ANYONE, NETWORK -> "[]";
                            case SESSION -> "[{\"session\":[]}]";
                            case LOGIN -> "";
                        })
                .containsExactlyInAnyOrderElementsOf(described);
    }

    @Test
    void allButAFewRoutesAnswer401WithoutALogin() {
        assertThat(routes)
                .filteredOn(route -> house.anonymous()
                                .send(route.method(), route.path().replace("{id}", "1"), "")
                                .status()
                        != 401)
                .map(RoutesTest::name)
                .containsExactlyInAnyOrderElementsOf(WITHOUT_LOGIN);
    }

    @Test
    void noRouteFailsOnAnEmptyRequestOrAnUnknownId() {
        ApiClient script = house.script();
        for (Route route : routes) {
            if (!route.path().equals("/api/events")) {
                assertThat(script.send(route.method(), route.path().replace("{id}", "%3Cb%3E"), "")
                                .status())
                        .as(name(route))
                        .isLessThan(500);
            }
        }
    }

    @Test
    void monitoringIsForTheAllowedNetworksOnly() {
        ApiClient outsider = house.anonymous().with("X-Forwarded-For", "unknown");
        for (String path : List.of("/metrics", "/health")) {
            assertThat(house.anonymous().get(path).status()).isEqualTo(200);
            assertThat(outsider.get(path).error()).contains("allowed-networks");
        }
    }

    private static String name(Route route) {
        return route.method() + " " + route.path();
    }
}
