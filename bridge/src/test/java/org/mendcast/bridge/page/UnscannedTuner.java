package org.mendcast.bridge.page;

import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.stubbing.Scenario;

/** An HDHomeRun fresh from its box: it has no channels until a scan, which lasts until the test ends it. */
final class UnscannedTuner implements AutoCloseable {
    private static final String SCAN = "scan";
    private static final String RUNNING = "running";
    private static final String DONE = "done";

    private final WireMockServer http =
            new WireMockServer(options().bindAddress("127.0.0.1").dynamicPort());

    UnscannedTuner(String name, String channelName) {
        http.start();
        http.stubFor(get("/discover.json").willReturn(okJson("""
                {"FriendlyName": "%s", "ModelNumber": "HDHR5-2DT",
                 "DeviceID": "1250A1B2", "TunerCount": 2}""".formatted(name))));
        http.stubFor(post(urlPathEqualTo("/lineup.post"))
                .inScenario(SCAN)
                .willSetStateTo(RUNNING)
                .willReturn(ok()));
        String idle = "{\"ScanInProgress\": 0, \"ScanPossible\": 1, \"Source\": \"Antenna\"}";
        answer(Scenario.STARTED, idle, "[]");
        answer(RUNNING, "{\"ScanInProgress\": 1, \"Progress\": 40, \"Found\": 1}", "[]");
        answer(DONE, idle, """
                [{"GuideNumber": "1", "GuideName": "News", "URL": "%1$s/auto/v1"},
                 {"GuideNumber": "2", "GuideName": "%2$s", "URL": "%1$s/auto/v2"}]""".formatted("http://" + address(), channelName));
    }

    String address() {
        return "127.0.0.1:" + http.port();
    }

    void finishScan() {
        http.setScenarioState(SCAN, DONE);
    }

    @Override
    public void close() {
        http.stop();
    }

    private void answer(String state, String status, String lineup) {
        http.stubFor(get(urlPathEqualTo("/lineup_status.json"))
                .inScenario(SCAN)
                .whenScenarioStateIs(state)
                .willReturn(okJson(status)));
        http.stubFor(get(urlPathEqualTo("/lineup.json"))
                .inScenario(SCAN)
                .whenScenarioStateIs(state)
                .willReturn(okJson(lineup)));
    }
}
