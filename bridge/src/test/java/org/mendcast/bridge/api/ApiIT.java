package org.mendcast.bridge.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.ApiClient.Response;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.process.Child;
import org.mendcast.bridge.process.Viewer;
import org.mendcast.plugin.server.FakeMediaServer;

/** The API as a script uses it, on a whole bridge. Every reply is held against the OpenAPI description. */
class ApiIT {
    @TempDir
    Path folder;

    private TestBridge house;
    private ApiClient script;
    private OpenApi openApi;

    @BeforeEach
    void start() {
        house = TestBridge.start(folder.resolve("house"), Map.of());
        script = house.script();
        openApi = OpenApi.of(house);
    }

    @AfterEach
    void stop() {
        house.close();
    }

    @Test
    void aWatchedChannelShowsInNowMetricsAndHistoryWhichOutlivesARestart() throws Exception {
        try (StandIns air = new StandIns(1, 1, 2)) {
            air.setWeatherPercent(100);
            call("POST", "/api/tuners", "{'url': '" + air.url(0) + "'}");
            try (Viewer viewer = new Viewer(house.bridge().httpPort(), 1)) {
                JsonNode now = await(
                        "/api/now",
                        it -> it.at("/channels/0/lastHour/lostPackets").asLong() > 0);
                assertThat(get("/api/tuners").at("/tuners/0/tunings").findValuesAsText("use"))
                        .contains("viewer");
                assertThat(house.anonymous().get("/metrics").body())
                        .containsPattern("mendcast_lost_packets_total\\{channel=\"1\"} [1-9]")
                        .contains("mendcast_viewers{channel=\"1\"} 1.0");

                call("PATCH", "/api/settings", "{'max-delay': '400ms', 'lending': false}");
                assertThat(viewer.hasEnded()).isFalse();
                call(
                        "DELETE",
                        "/api/viewers/" + now.at("/channels/0/viewers/0/id").asText(),
                        "");
                await("/api/status", it -> viewer.hasEnded());
            }
            stop();
        }
        start();
        JsonNode series = get("/api/history?hours=168").at("/series/0");
        assertThat(series.get("channels").toString()).contains("One");
        assertThat(series.at("/repair/lostPackets").asLong()).isPositive();
        assertThat(series.get("lost")).hasSize(168);
    }

    @Test
    void metricsHoldEveryOverflowCounter() {
        String metrics = house.anonymous().get("/metrics").body();
        assertThat(house.bridge().node().overflows().all().keySet())
                .contains("login_tries", "event_streams", "history_intervals", "http_connections")
                .allSatisfy(name -> assertThat(metrics).contains("mendcast_overflows_total{name=\"" + name + "\"}"));
    }

    @Test
    void channelsAreEditedFieldByFieldAndTunersRemoved() {
        try (StandIns air = new StandIns(1, 1, 2)) {
            call("POST", "/api/tuners", "{'url': '" + air.url(0) + "'}");
            String first =
                    "/api/channels/" + get("/api/channels").at("/channels/0/id").asText();
            call("PATCH", first, "{'name': 'News', 'number': '40'}");
            JsonNode edited = call("PATCH", first, "{'favourite': true}");
            assertThat(edited.get("name").asText()).isEqualTo("News");
            assertThat(edited.get("url").asText()).isEqualTo(house.url() + "auto/v40");
            assertThat(script.send("PATCH", first, "{'number': '2'}").error()).contains("Two has number 2");

            String second = get("/api/channels").at("/channels/0/id").asText();
            JsonNode joint = call("POST", first + "/join", "{'channel': '" + second + "'}");
            assertThat(joint.at("/formerNumbers/0").asText()).isEqualTo("2");
            String source = joint.at("/sources/1/id").asText();
            assertThat(call("POST", first + "/order", "{'sources': ['" + source + "']}")
                            .at("/sources/0/id")
                            .asText())
                    .isEqualTo(source);
            assertThat(call("POST", first + "/split", "{'source': '" + source + "'}")
                            .get("number")
                            .asText())
                    .isEqualTo("2");
            assertThat(script.send(
                                    "POST",
                                    "/api/tuners",
                                    "{'url': '127.0.0.1:" + house.bridge().httpPort() + "'}")
                            .error())
                    .contains("It is this Mendcast");

            call("DELETE", "/api/tuners?url=" + air.url(0), "");
            assertThat(get("/api/tuners").get("tuners")).isEmpty();
        }
    }

    @Test
    void aServerIsRegisteredByQuickConnectAndItsTokenIsNeverShown() {
        try (FakeMediaServer jellyfin = FakeMediaServer.jellyfin("10.11.11")) {
            String poll = "/api/quick-connect/"
                    + call("POST", "/api/quick-connect", "{'url': '" + jellyfin.url() + "'}")
                            .get("id")
                            .asText();
            assertThat(script.send("POST", poll, "").status()).isEqualTo(202);
            jellyfin.approveQuickConnect(FakeMediaServer.ADMIN);
            String server = "/api/servers/" + call("POST", poll, "").get("id").asText();
            call(
                    "POST",
                    "/api/servers",
                    "{'url': '" + jellyfin.url() + "', 'apiKey': '" + FakeMediaServer.API_KEY + "'}");
            call("POST", server + "/test", "");
            call("POST", server + "/refresh", "");
            assertThat(jellyfin.tuners()).hasSize(1);
            assertThat(get("/api/servers") + " " + get("/api/settings/export")).doesNotContain(FakeMediaServer.API_KEY);

            call("DELETE", server, "");
            assertThat(jellyfin.tuners()).isEmpty();
        }
    }

    @Test
    void anOwnerInvitesSeesAndRemovesAMember() throws Exception {
        call("POST", "/api/group", "{'name': 'Hill Road'}");
        String terms = "{'address': '127.0.0.1:" + house.bridge().group().port() + "', 'maxUses': 2}";
        String code = call("POST", "/api/group/invitations", terms).get("code").asText();
        try (TestBridge guest = TestBridge.start(folder.resolve("guest"), Map.of("join", code))) {
            JsonNode group =
                    await("/api/group", it -> it.at("/members/0/link").asText().equals("direct"));
            assertThat(group.at("/invitations/0/uses").asInt()).isOne();
            assertThat(group.toString()).doesNotContain(code);
            assertThat(guest.script().get("/api/settings").body()).doesNotContain(code);
            assertThat(guest.script().get("/api/settings/export").body()).doesNotContain(code);

            call("DELETE", "/api/group/members/" + group.at("/members/0/id").asText(), "");
            assertThat(get("/api/group").get("members")).isEmpty();
        }
        call("DELETE", "/api/group", "");
        assertThat(get("/api/group").get("state").asText()).isEqualTo("none");
    }

    @Test
    void anExportRestoresTheSettingsAndABadChangeChangesNothing() throws Exception {
        call("PATCH", "/api/settings", "{'max-delay': '700ms', 'host-names': ['a.example', 'b.example']}");
        byte[] export = script.get("/api/settings/export").body().getBytes(UTF_8);
        call("PATCH", "/api/settings", "{'max-delay': '1s'}");
        assertThat(script.send("POST", "/api/settings/import", export).status()).isEqualTo(200);

        Response refused = script.send("PATCH", "/api/settings", "{'max-delay': '3s', 'outage-limit': 'soon'}");
        assertThat(refused.status()).isEqualTo(422);
        assertThat(script.send("PATCH", "/api/settings", "{'discovery': 'on'}").error())
                .contains("--discovery");
        assertThat(Files.readString(folder.resolve("house/settings.json"))).contains("700ms", "b.example");
    }

    @Test
    void eventsFollowAChangeAndEndWithTheirToken() throws Exception {
        try (Socket socket = script.open("GET", "/api/events?topics=status", new byte[0])) {
            BufferedReader events = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            assertThat(nextData(events)).contains("\"problems\":[]");
            house.bridge().node().problems().report("test", "Two\nlines");
            assertThat(nextData(events)).contains("Two\\nlines");
            assertThat(openApi.call(house.anonymous(), "GET", "/health", "")
                            .get("status")
                            .asText())
                    .isEqualTo("degraded");

            ApiClient browser = house.choosePassword();
            JsonNode tokens = openApi.call(browser, "GET", "/api/tokens", "");
            openApi.call(
                    browser,
                    "DELETE",
                    "/api/tokens/" + tokens.at("/tokens/0/id").asText(),
                    "");
            assertThat(nextData(events)).isEmpty();
        }
    }

    @Test
    void theConsoleShowsTheCodeAndResetPasswordReachesARunningBridge() throws Exception {
        int port = Child.freePort();
        Path data = folder.resolve("served");
        ApiClient visitor = ApiClient.anonymous(port);
        try (Child serve = Child.mendcast(
                folder,
                "serve",
                "--data-dir",
                data,
                "--bind",
                "127.0.0.1",
                "--http-port",
                port,
                "--discovery",
                "off")) {
            serve.await("the one-time code", () -> serve.out().matches("(?s).*code: \\S{14}\n"));
            String code = serve.out().replaceFirst("(?s).*code: ", "").strip();
            ApiClient browser = visitor.withSessionOf(
                    visitor.send("POST", "/api/password", "{'code': '" + code + "', 'password': 'first password'}"));
            assertThat(browser.get("/api/settings").status()).isEqualTo(200);

            String newCode = Child.mendcast(folder, "reset-password", "--data-dir", data)
                    .result()
                    .strip();
            assertThat(browser.get("/api/settings").status()).isEqualTo(401);
            String body = "{'code': '" + newCode + "', 'password': 'second password'}";
            assertThat(visitor.send("POST", "/api/password", body).status()).isEqualTo(204);
            assertThat(serve.err()).doesNotContain(code, newCode, "first password");
        }
    }

    private JsonNode get(String target) {
        return call("GET", target, "");
    }

    private JsonNode call(String method, String target, String body) {
        return openApi.call(script, method, target, body);
    }

    private JsonNode await(String target, Predicate<JsonNode> condition) throws InterruptedException {
        long deadlineNanos = System.nanoTime() + Child.PATIENCE.toNanos();
        for (JsonNode reply = get(target); ; reply = get(target)) {
            if (condition.test(reply)) {
                return reply;
            }
            assertThat(deadlineNanos - System.nanoTime())
                    .as("patience with %s", reply)
                    .isPositive();
            Thread.sleep(100);
        }
    }

    /** Empty at the end of the stream. */
    private static String nextData(BufferedReader events) {
        return events.lines()
                .filter(line -> line.startsWith("data:"))
                .findFirst()
                .orElse("");
    }
}
