package org.mendcast.plugin.face;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TunerFaceTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String BASE = "http://tv.example:5004";
    private static final List<ListedChannel> CHANNELS = List.of(
            new ListedChannel("5.1", "News, \"live\"", false, true, true, "MPEG2", "AC3"),
            new ListedChannel("700", "", true, false, false, "", ""));

    @Test
    void discoverHasWhatServersNeedAndNothingThatMakesThemTranscode() throws Exception {
        JsonNode discover = JSON.readTree(TunerFace.discoverJson(new TunerIdentity("10A1B2C3", "Den", "1", 4), BASE));
        assertThat(discover.path("LineupURL").textValue()).isEqualTo(BASE + "/lineup.json");
        assertThat(discover.path("DeviceID").textValue()).isEqualTo("10A1B2C3");
        assertThat(discover.path("TunerCount").numberValue()).isEqualTo(4);
        assertThat(discover.path("ModelNumber").textValue()).doesNotContainIgnoringCase("hdtc");
        assertThat(JSON.readTree(TunerFace.lineupStatusJson())
                        .path("ScanPossible")
                        .numberValue())
                .isEqualTo(1);
    }

    @Test
    void lineupGivesSwitchesAsNumbersAndLeavesOutWhatIsUnknown() throws Exception {
        assertThat(JSON.readTree(TunerFace.lineupJson(CHANNELS, BASE))).isEqualTo(JSON.readTree("""
                [{"GuideNumber": "5.1", "GuideName": "News, \\"live\\"", "VideoCodec": "MPEG2", "AudioCodec": "AC3",
                  "HD": 1, "Favorite": 1, "URL": "http://tv.example:5004/auto/v5.1"},
                 {"GuideNumber": "700", "GuideName": "Channel 700", "URL": "http://tv.example:5004/auto/v700"}]"""));
    }

    @Test
    void playlistHasTsUrlsAndTheGuidesIds() {
        List<String> lines = TunerFace.playlistM3u(CHANNELS, BASE).lines().toList();
        assertThat(lines.get(0)).startsWith("#EXTM3U url-tvg=\"" + BASE + "/xmltv.xml\"");
        assertThat(lines.get(1))
                .contains("tvg-id=\"5.1\"", "channel-id=\"5.1\"")
                .endsWith(",News‚ 'live'");
        assertThat(lines.get(2)).isEqualTo(BASE + "/stream/5.1.ts");
        assertThat(lines.get(3)).contains("radio=\"true\"");
    }

    @Property(seed = "1", tries = 200)
    void anyNameStaysText(@ForAll String junk) throws Exception {
        String name = junk + "\"\r\n,<&\uD800\u2028" + junk;
        List<ListedChannel> channel = List.of(new ListedChannel("1", name, false, false, false, "", ""));
        assertThat(TunerFace.playlistM3u(channel, BASE))
                .matches("#EXTM3U.*\n#EXTINF:-1( [a-z-]+=\"[^\",\n]*\"){5},[^,\n]+\n.*/1.ts\n");
        byte[] device = TunerFace.deviceXml(new TunerIdentity("10A1B2C3", name, "1", 1), BASE)
                .getBytes(UTF_8);
        assertThat(DocumentBuilderFactory.newDefaultInstance()
                        .newDocumentBuilder()
                        .parse(new ByteArrayInputStream(device))
                        .getElementsByTagName("friendlyName")
                        .item(0)
                        .getTextContent())
                .contains(",<&");
    }
}
