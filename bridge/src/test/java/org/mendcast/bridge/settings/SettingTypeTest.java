package org.mendcast.bridge.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.bridge.problem.Refusal;

class SettingTypeTest {
    @ParameterizedTest
    @CsvSource({"400ms, 400", "2 S, 2000", "1.5min, 90000", "6h, 21600000", "off, 0", "0, 0"})
    void readsTimes(String text, long millis) {
        assertThat(SettingTable.MAX_VIEWING_TIME.parse(text, "it")).hasMillis(millis);
    }

    @ParameterizedTest
    @CsvSource({"10Mbit/s, 10000000", "2.5 Mbps, 2500000", "500k, 500000", "1gbit, 1000000000", "64000, 64000"})
    void readsRates(String text, long bitsPerSecond) {
        assertThat(SettingTable.MAX_UPLOAD.parse(text, "it")).isEqualTo(bitsPerSecond);
    }

    @ParameterizedTest
    @CsvSource({
        "max-upload, 10",
        "max-upload, 1MB/s",
        "max-delay, 2",
        "max-delay, -1s",
        "max-delay, 1h",
        "http-port, 65536",
        "allowed-networks, 10.0.0.0/33",
        "allowed-networks, localhost",
        "tuner, rtsp://box",
        "bind, 1.2.3",
        "advertised-address, ftp://box"
    })
    void refusesWhatIsWrongOrAmbiguous(String key, String text) {
        assertThatThrownBy(() -> SettingTable.find(key).orElseThrow().parse(text, "--" + key))
                .isInstanceOf(Refusal.class)
                .hasMessageStartingWith("--" + key + " cannot be \"" + text + "\". Use ");
    }

    @Test
    void splitsListsButNotFileNames() {
        assertThat(SettingTable.TUNER.parse("HDHomeRun://a, file:/b, c.ts dvb://0\r\n\r\nfile:d.ts,", "it"))
                .containsExactly("hdhomerun://a", "file:/b, c.ts", "dvb://0", "file:d.ts");
    }

    @ParameterizedTest
    @CsvSource({
        "private, 172.31.255.1, true", "private, 172.32.0.1, false", "private, fd12::1, true",
        "private, 2001:db8::1, false", "private, ::ffff:10.0.0.1, true", "all, 203.0.113.9, true",
        "'fd00::/8, 192.0.2.77/28', 192.0.2.64, true", "192.0.2.1, 192.0.2.2, false"
    })
    void matchesNetworks(String networks, String address, boolean inside) {
        List<Network> parsed = SettingTable.ALLOWED_NETWORKS.parse(networks, "it");

        assertThat(Network.anyContains(parsed, Network.literal(address).orElseThrow()))
                .isEqualTo(inside);
    }

    @Property(seed = "5", tries = 400)
    void junkIsReadOrRefusedInOneLine(@ForAll long seed) {
        String[] parts = {
            "", "1", "99999999999", ".", ":", "/", ",", " ", "\n", "s", "M", "[", "]", "%", "\0", "http://", "file:"
        };
        String junk = new Random(seed)
                .ints(seed % 2 == 0 ? 3 : 8, 0, parts.length)
                .mapToObj(i -> parts[i])
                .collect(Collectors.joining());
        for (Setting<?> setting : SettingTable.all()) {
            try {
                assertThat(setting.parse(junk, "it")).isNotNull();
            } catch (Refusal refusal) {
                assertThat(refusal.getMessage()).startsWith("it cannot be").doesNotContain("\n");
            }
        }
    }
}
