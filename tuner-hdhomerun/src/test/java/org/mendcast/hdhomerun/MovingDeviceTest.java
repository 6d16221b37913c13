package org.mendcast.hdhomerun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.hdhomerun.wire.Announcement;

/** Two ports on loopback stand for two addresses that DHCP hands out. */
class MovingDeviceTest {
    private static final String OURS = "1250A0AB";
    private static final String OTHER = "1250A0BE";

    private final TransientMemory memory = new TransientMemory();
    private FakeAnnouncer network;
    private Address first;
    private Address second;

    @BeforeEach
    void connect() throws IOException {
        network = new FakeAnnouncer(0);
        first = new Address();
        second = new Address();
        first.occupant = OURS;
    }

    @AfterEach
    void disconnect() {
        network.close();
        first.server.stop(0);
        second.server.stop(0);
    }

    @Test
    void followsTheDeviceEvenIfAnotherTakesItsAddressAndRemembersWhereItWent() throws Exception {
        HdHomeRun tuner = new HdHomeRun(first.url(), network.discovery(), memory);
        tuner.describe();

        first.occupant = OTHER;
        second.occupant = OURS;
        network.announce(first.announcement(), second.announcement());

        assertThat(tuner.describe().id()).isEqualTo(OURS);
        HdHomeRun afterRestart = new HdHomeRun(first.url(), Discovery.off(), memory);
        assertThat(afterRestart.describe().id()).isEqualTo(OURS);
    }

    @Test
    void takesAReplacementAtTheSameAddress() throws Exception {
        HdHomeRun tuner = new HdHomeRun(first.url(), network.discovery(), memory);
        tuner.describe();

        first.occupant = OTHER;

        assertThat(tuner.describe().id()).isEqualTo(OTHER);
    }

    @Test
    void doesNotMistakeOurOtherTunerForAReplacement() throws Exception {
        HdHomeRun tuner = new HdHomeRun(first.url(), network.discovery(), new TransientMemory() {
            @Override
            public boolean belongsToAnother(String deviceId) {
                return deviceId.equals(OTHER);
            }
        });
        tuner.describe();

        first.occupant = OTHER;

        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(tuner::describe)
                .withMessageContaining("now the address of HDHomeRun " + OTHER);
    }

    @Test
    void findsADeviceByItsIdOnlyWithDiscovery() throws Exception {
        network.announce(first.announcement());
        URI url = URI.create("hdhomerun://1250a0ab");

        assertThat(new HdHomeRun(url, network.discovery(), memory).describe().id())
                .isEqualTo(OURS);
        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(new HdHomeRun(url)::describe)
                .withMessageContaining("Turn discovery on");
    }

    @Test
    void aSearchListsEachDeviceOnce() {
        network.announce(first.announcement(), new Announcement(OTHER, 2, "http://hdhr.local:80", ""));

        assertThat(network.discovery().search())
                .map(Discovery.Found::url)
                .containsExactly(first.url().toString(), "hdhomerun://127.0.0.1");
    }

    @Test
    void aSearchIsBounded() {
        network.announce(IntStream.range(0, Discovery.MAX_DEVICES + 5)
                .mapToObj(i -> new Announcement("%08X".formatted(i), 2, "", ""))
                .toArray(Announcement[]::new));
        Discovery discovery = network.discovery();

        assertThat(discovery.search()).hasSize(Discovery.MAX_DEVICES);
        assertThat(discovery.ignoredAnswers()).isPositive();
    }

    private static final class Address {
        final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        volatile String occupant = "";

        Address() throws IOException {
            server.createContext("/discover.json", exchange -> {
                byte[] body = ("{\"DeviceID\":\"" + occupant + "\"}").getBytes(StandardCharsets.UTF_8);
                exchange.sendResponseHeaders(200, body.length);
                exchange.getResponseBody().write(body);
                exchange.close();
            });
            server.start();
        }

        URI url() {
            return URI.create("hdhomerun://127.0.0.1:" + server.getAddress().getPort());
        }

        Announcement announcement() {
            return new Announcement(occupant, 2, "http://" + url().getAuthority(), "");
        }
    }
}
