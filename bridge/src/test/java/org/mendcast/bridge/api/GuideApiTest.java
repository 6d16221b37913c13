package org.mendcast.bridge.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuideApiTest {
    @TempDir
    Path folder;

    private OpenApi api;
    private ApiClient script;

    @Test
    void sourcesMatchesShiftsAndLogosAreManagedAsDescribed() throws Exception {
        Path list = Files.writeString(
                folder.resolve("channels.conf"),
                "[Alpha]\nSERVICE_ID = 1\nVIDEO_PID = 101\nFREQUENCY = 474000000\nDELIVERY_SYSTEM = DVBT\n");
        Path file = Files.writeString(folder.resolve("north,south.xml"), """
                <tv><channel id="n"><display-name>Alpha</display-name></channel>
                <channel id="s"><display-name>Alpha</display-name></channel>
                <channel id="x"><display-name>Other</display-name><display-name>1</display-name></channel>
                <programme channel="x" start="209901012000"><title>Other</title></programme>
                <programme channel="n" start="209901012000"><title>North</title></programme>
                <programme channel="s" start="209901012000"><title>South</title></programme></tv>""");
        Map<String, String> flags = Map.of("tuner", "dvb://99?channels=" + list, "guide-gathering", "off");
        try (TestBridge house = TestBridge.start(folder.resolve("data"), flags)) {
            api = OpenApi.of(house);
            script = house.script();
            api.call(script, "POST", "/api/guide/sources", "{\"location\": \"" + folder + "/absent.xml\"}");
            api.call(
                    script,
                    "POST",
                    "/api/guide/sources",
                    "{\"location\": \"" + file + "\", \"zone\": \"europe/berlin\"}");
            JsonNode moved =
                    api.call(script, "PATCH", "/api/guide/sources/2", "{\"position\": 1, \"shiftMinutes\": 30}");
            assertThat(moved.at("/sources/0/name").asText()).isEqualTo(file.toString());
            api.call(script, "DELETE", "/api/guide/sources/2", "");
            assertThat(script.send("PATCH", "/api/guide/sources/1", "{\"zone\": \"Mars\"}")
                            .error())
                    .contains("Europe/Berlin");

            JsonNode channel = await(it -> it.at("/match/reason").asText().equals("ambiguous"));
            assertThat(channel.get("candidates").findValuesAsText("xmltvId"))
                    .as("number 1 is made up")
                    .containsExactly("n", "s");
            assertThat(api.call(script, "GET", "/api/guide/xmltv-channels?search=OTH", "")
                            .findValuesAsText("xmltvId"))
                    .containsExactly("x");

            String path = "/api/guide/channels/" + channel.get("id").asText();
            api.call(script, "PATCH", path, "{\"chosenId\": \"s\", \"shiftMinutes\": 60}");
            await(it -> it.at("/match/reason").asText().equals("chosen"));
            JsonNode shown = api.call(script, "GET", path + "/programmes?from=2099-01-01T18:00:00Z", "");
            assertThat(shown.findValuesAsText("title")).containsExactly("South");
            assertThat(shown.findValuesAsText("start")).containsExactly("2099-01-01T20:30:00Z");

            assertThat(script.send("POST", path + "/logo", "<svg/>").error()).contains("PNG");
            String logo = api.call(script, "POST", path + "/logo", "GIF89a.")
                    .get("logo")
                    .asText();
            assertThat(house.anonymous().get("/playlist.m3u").body()).contains("tvg-logo=\"" + logo + "\"");
            ApiClient.Response picture = house.anonymous().get(URI.create(logo).getPath());
            assertThat(picture.header("Content-Type")).isEqualTo("image/gif");
            assertThat(picture.body()).isEqualTo("GIF89a.");
            api.call(script, "DELETE", path + "/logo", "");
            assertThat(house.anonymous().get(URI.create(logo).getPath()).status())
                    .isEqualTo(404);
        }
    }

    private JsonNode await(Predicate<JsonNode> wanted) throws InterruptedException {
        JsonNode guide = null;
        for (int tries = 0; tries < 300; tries++) {
            guide = api.call(script, "GET", "/api/guide", "");
            if (wanted.test(guide.at("/channels/0"))) {
                return guide.at("/channels/0");
            }
            Thread.sleep(100);
        }
        throw new AssertionError("The guide stayed " + guide);
    }
}
