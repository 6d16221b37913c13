package org.mendcast.bridge.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.node.Node;
import org.mendcast.hdhomerun.DeviceMemory;
import org.mendcast.hdhomerun.DeviceMemory.ScannedChannel;
import org.mendcast.hdhomerun.DeviceMemory.Sighting;

class SightingsTest {
    private static final String URL = "hdhomerun://127.0.0.1:1";
    private static final Sighting SEEN = new Sighting("1032ABCD", "127.0.0.1", 2);

    @TempDir
    Path folder;

    private Node node;

    @BeforeEach
    void open() {
        node = Node.open(folder, Map.of("discovery", "off"), Map.of());
        node.settings().change(Map.of("tuner", URL));
    }

    @AfterEach
    void close() {
        node.close();
    }

    @Test
    void remembersOnlyTunersInUse() {
        Sightings sightings = new Sightings(node);
        sightings.of(URL).remember(SEEN);
        sightings.of("hdhomerun://tried").remember(new Sighting("1250A0AB", "tried", 80));

        assertThat(new Sightings(node).of(URL).lastSighting()).contains(SEEN);
        assertThat(sightings.of(URL).belongsToAnother("1250A0AB")).isFalse();
        assertThat(sightings.of("hdhomerun://tried").belongsToAnother(SEEN.deviceId()))
                .isTrue();
        node.settings().change(Map.of("tuner", ""));
        assertThat(folder.resolve("tuner-addresses.json")).content().doesNotContain(SEEN.deviceId());
    }

    @Test
    void aDamagedFileIsReportedAndKeptWhileTheTunerGoesOn() throws IOException {
        Path file = Files.writeString(folder.resolve("tuner-addresses.json"), "{\"format\":1,\"byUrl\":{\"a\":{}}}");
        DeviceMemory memory = new Sightings(node).of(URL);

        assertThat(memory.lastSighting()).isEmpty();
        memory.remember(SEEN);

        assertThat(memory.lastSighting()).contains(SEEN);
        assertThat(node.problems().all()).singleElement().asString().contains("damaged");
        assertThat(file).content().doesNotContain(SEEN.deviceId());
    }

    @Test
    void filesInFormat1StillOpen() throws Exception {
        install("tuner-addresses-format-1.json", "tuner-addresses.json");
        install("scan-format-1.json", "scan-1032ABCD.json");
        DeviceMemory memory = new Sightings(node).of(URL);

        assertThat(memory.lastSighting()).contains(SEEN);
        assertThat(memory.scannedChannels(SEEN.deviceId()))
                .containsExactly(new ScannedChannel("5.1", "Five", 473_000_000, 1817, 3, false));
    }

    private void install(String sample, String name) throws IOException {
        try (InputStream content = getClass().getResourceAsStream(sample)) {
            Files.copy(content, folder.resolve(name));
        }
    }
}
