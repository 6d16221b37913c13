package org.mendcast.hdhomerun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;
import org.mendcast.hdhomerun.DeviceMemory.ScannedChannel;
import org.mendcast.hdhomerun.wire.Announcement;

@Timeout(30)
class LegacyTunerTest {
    private static final DeviceInfo INFO = new DeviceInfo("1012ABCD", "HDHomeRun", "hdhomerun_atsc", 2);
    private static final long RF_14 = 473_000_000;
    private static final int DATAGRAM_BYTES = 7 * 188;

    private final DeviceMemory memory = new TransientMemory();
    private FakeLegacyDevice device;
    private LegacyTuner tuner;

    @BeforeEach
    void switchOn() throws Exception {
        device = new FakeLegacyDevice();
        device.air.put(RF_14, "3: 5.1 Five\n4: 5.2 Pay (encrypted)\n9: 0 (control)\ntsid=0x0719\n");
        memory.rememberScan(INFO.id(), List.of(new ScannedChannel("5.1", "Five", RF_14, 0x719, 3, false)));
        tuner = new LegacyTuner("127.0.0.1", device.access(), INFO, memory);
    }

    @AfterEach
    void switchOff() throws IOException {
        device.close();
    }

    @Test
    void scansTheDevicesChannelMapAndRemembersTheResult() throws Exception {
        device.air.put(57_000_000L, "1: 0\ntsid=0x0001\n");
        List<Integer> percents = new ArrayList<>();

        tuner.scan((percent, found) -> percents.add(percent));

        assertThat(tuner.channels())
                .extracting(TunerChannel::number, TunerChannel::multiplex, TunerChannel::copyProtected)
                .containsExactly(
                        tuple("800", "ch57000000", false),
                        tuple("5.1", "ch473000000", false),
                        tuple("5.2", "ch473000000", true));
        assertThat(percents).isSorted().hasSizeGreaterThan(40).endsWith(100);
        assertThat(device.variables).containsEntry("/tuner0/lockkey", "none");
    }

    @Test
    void aScanThatFindsNothingKeepsTheChannels() throws Exception {
        device.air.clear();

        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(() -> tuner.scan((percent, found) -> {}))
                .withMessageContaining("aerial");
        assertThat(tuner.channels()).hasSize(1);
    }

    @Test
    void aScanKeepsTheChannelsOfAMultiplexThatItDoesNotHear() throws Exception {
        device.air.clear();
        device.air.put(57_000_000L, "1: 2.1 Two\n");

        tuner.scan((percent, found) -> {});

        assertThat(tuner.channels()).map(TunerChannel::number).containsExactly("2.1", "5.1");
    }

    @Test
    void aDeviceThatCallsItselfLegacyIsTunedOverTheControlProtocol() throws Exception {
        HttpServer web = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        web.createContext("/discover.json", exchange -> {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write("{\"DeviceID\":\"1012ABCD\",\"Legacy\":1}".getBytes(UTF_8));
            exchange.close();
        });
        web.start();
        HdHomeRun dual = new HdHomeRun(
                URI.create("hdhomerun://127.0.0.1:" + web.getAddress().getPort()),
                new Discovery(List::of, device.access().controlPort()),
                memory);

        try (TunerStream stream = dual.open(dual.channels().get(0))) {
            assertThat(device.variables).containsEntry("/tuner0/channel", "auto:473000000");
            assertThat(stream.signal()).isPresent();
        } finally {
            web.stop(0);
        }
    }

    @Test
    void streamsTheWholeMultiplexWithoutDuplicatesOrLateDatagrams() throws Exception {
        try (TunerStream stream = open()) {
            int[] sequences = {0xFFFE, 0xFFFF, 0xFFFF, 1, 0, 2};
            for (int i = 0; i < sequences.length; i++) {
                device.sendRtp(0, sequences[i], i);
            }
            byte[] received = new byte[4 * DATAGRAM_BYTES];
            for (int at = 0; at < received.length; ) {
                at += stream.read(received, at, Math.min(1_000, received.length - at));
            }

            assertThat(List.of(0, 1, 2, 3))
                    .map(i -> (int) received[i * DATAGRAM_BYTES])
                    .containsExactly(0, 1, 3, 5);
            assertThat(device.variables)
                    .containsEntry("/tuner0/filter", "0x0000-0x1fff")
                    .containsEntry("/tuner0/lockkey", Integer.toString(device.nextKeepAlive()));
            assertThat(stream.signal()).contains(new Signal(true, 83, 71));
        }
        assertThat(device.variables).containsEntry("/tuner0/lockkey", "none").containsEntry("/tuner0/target", "none");
    }

    @Test
    void leavesAloneTunersThatOthersLockOrStreamFrom() {
        device.variables.put("/tuner0/lockkey", "7");
        device.variables.put("/tuner1/target", "udp://127.0.0.1:9");

        assertThatExceptionOfType(TunerException.class).isThrownBy(this::open).matches(e -> e.kind() == Kind.BUSY);
        assertThat(device.variables).containsEntry("/tuner1/channel", "none");
    }

    @Test
    void releasesTheTunerWhenThereIsNoSignal() {
        device.air.clear();

        assertThatExceptionOfType(TunerException.class).isThrownBy(this::open).matches(e -> e.kind() == Kind.NO_SIGNAL);
        assertThat(device.variables).containsEntry("/tuner0/lockkey", "none");
    }

    @Test
    void theStreamEndsWhenTheDeviceRestartsAndTheNextUserIsNotCutOff() throws Exception {
        try (TunerStream stream = open()) {
            device.restart();
            device.variables.put("/tuner0/target", "udp://127.0.0.1:9");

            assertThat(stream.read(new byte[188], 0, 188)).isEqualTo(-1);
        }
        assertThat(device.variables).containsEntry("/tuner0/target", "udp://127.0.0.1:9");
    }

    @Test
    void closingEndsABlockedRead() throws Exception {
        TunerStream stream = open();
        CompletableFuture.runAsync(stream::close, CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS));

        assertThatExceptionOfType(IOException.class).isThrownBy(() -> stream.read(new byte[188], 0, 188));
    }

    @Test
    void firmwareWithoutHttpIsIdentifiedOverPort65001() throws Exception {
        try (FakeAnnouncer announcer = new FakeAnnouncer(device.access().controlPort())) {
            announcer.announce(new Announcement(INFO.id(), 0, "", ""));
            Locator locator = new Locator(URI.create("hdhomerun://127.0.0.1"), announcer.discovery(), memory);

            assertThat(locator.identifyLegacy("127.0.0.1")).contains(Description.ofLegacy(INFO));
        }
    }

    private TunerStream open() throws Exception {
        return tuner.open(tuner.channels().get(0));
    }
}
