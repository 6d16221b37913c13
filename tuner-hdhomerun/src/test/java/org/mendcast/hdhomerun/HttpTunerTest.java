package org.mendcast.hdhomerun;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.notFound;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.postRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static com.github.tomakehurst.wiremock.client.WireMock.urlEqualTo;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static com.github.tomakehurst.wiremock.stubbing.Scenario.STARTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.http.Fault;
import com.github.tomakehurst.wiremock.junit5.WireMockExtension;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;

class HttpTunerTest {
    private static final String TUNING = "'Frequency':490000000,'ProgramNumber':4164,'TransportStreamID':7";

    @RegisterExtension
    static final WireMockExtension DEVICE = WireMockExtension.newInstance()
            .options(options().dynamicPort().bindAddress("127.0.0.1"))
            .build();

    private HdHomeRun tuner;

    @BeforeEach
    void connectModel() {
        model("HDHR5-2DT", "hdhomerun5_dvbt");
        tuner = new HdHomeRun(URI.create("hdhomerun://127.0.0.1:" + DEVICE.getPort()));
    }

    @Test
    void describesItself() throws Exception {
        assertThat(tuner.describe()).isEqualTo(new DeviceInfo("1250A0AB", "Loft", "HDHR5-2DT", 4));
    }

    @Test
    void countsTheTunersThatAnybodyUsesIfItTells() {
        assertThat(tuner.busyTuners()).isEmpty();

        DEVICE.stubFor(get("/status.json")
                .willReturn(json("[{'Resource':'tuner0'},{'Resource':'tuner1','Frequency':490000000},"
                        + "{'Resource':'tuner2','VctNumber':'5.1'},{'Resource':'live','TargetIP':'127.0.0.1'}]")));
        assertThat(tuner.busyTuners()).hasValue(2);
    }

    @Test
    void knowsAMendcastAndTheBridgesBehindIt() throws Exception {
        tuner.describe();
        assertThat(tuner.bridgeIds()).isEmpty();

        DEVICE.stubFor(get("/discover.json")
                .willReturn(json(
                        "{'DeviceID':'1250a0ab','Manufacturer':'Mendcast','UpstreamDeviceIDs':['10a12347',{},'x']}")));
        tuner.describe();
        assertThat(tuner.bridgeIds()).containsExactlyInAnyOrder("1250A0AB", "10A12347");
    }

    @Test
    void takesTheWholeMultiplexWhereTheFrequencyIsKnown() throws Exception {
        lineup(channel("1", TUNING), channel("2", "'Frequency':490000000,'ProgramNumber':4228"));
        DEVICE.stubFor(get("/auto/ch490000000").willReturn(ok("multiplex")));

        assertThat(tuner.channels())
                .extracting(TunerChannel::multiplex, TunerChannel::programNumber, TunerChannel::transportStreamId)
                .containsExactly(tuple("ch490000000", 4164, 7), tuple("ch490000000", 4228, TunerChannel.UNKNOWN));
        assertThat(playFirst()).isEqualTo("multiplex");
    }

    @Test
    void takesTheLineupsUrlFromOldFirmwareButStaysOnTheDevicesAddress() throws Exception {
        lineup(channel("5.1", "'HD':1"));
        DEVICE.stubFor(get("/auto/v5.1").willReturn(ok("program")));

        assertThat(tuner.channels().get(0).programNumber()).isEqualTo(TunerChannel.UNKNOWN);
        assertThat(playFirst()).isEqualTo("program");
    }

    @Test
    void asksAgainWithoutTuningDetailsIfTheQueryIsRefused() throws Exception {
        lineup(channel("5.1", "'HD':1"));
        DEVICE.stubFor(get("/lineup.json?tuning").willReturn(notFound()));

        assertThat(tuner.channels()).hasSize(1);
    }

    @Test
    void fallsBackToSingleProgramsIfTheDeviceDoesNotTuneByFrequency() throws Exception {
        lineup(channel("1", TUNING));
        DEVICE.stubFor(get("/auto/ch490000000").willReturn(refusal(404, "801 Unknown Channel")));
        DEVICE.stubFor(get("/auto/v1").willReturn(ok("program")));

        assertThat(playFirst()).isEqualTo("program");
        assertThat(tuner.channels().get(0).multiplex()).isEqualTo("v1");
    }

    @Test
    void marksCopyProtectionInBothSpellings() throws Exception {
        lineup(channel("1", "'DRM':1"), channel("2", "'Tags':'favorite,drm'"), channel("3", "'Tags':'favorite'"));

        assertThat(tuner.channels()).extracting(TunerChannel::copyProtected).containsExactly(true, true, false);
    }

    @Test
    void passesAtsc3ThroughOneServiceAtATime() throws Exception {
        model("HDFX-4K", "hdhomerun_dvr_atsc3");
        lineup(
                channel("105.1", TUNING + ",'Modulation':'atsc3'"),
                channel("107.1", "'VideoCodec':'HEVC','AudioCodec':'AC4'"),
                channel("5.1", TUNING + ",'Modulation':'8vsb'"));

        assertThat(tuner.channels())
                .extracting(TunerChannel::multiplex, TunerChannel::asBroadcast)
                .containsExactly(tuple("v105.1", false), tuple("v107.1", false), tuple("ch490000000", true));
    }

    @Test
    void asksACableCardModelByNumberSoThatItDecrypts() throws Exception {
        model("HDHR3-CC", "hdhomerun3_cablecard");
        lineup(channel("702", TUNING));

        assertThat(tuner.channels().get(0).multiplex()).isEqualTo("v702");
    }

    @Test
    void asksATranscoderForTheOriginalAndTakesWhatItGivesIfItCannot() throws Exception {
        model("HDTC-2US", "hdhomeruntc_atsc");
        lineup(channel("5.1", "'HD':1"));
        DEVICE.stubFor(get("/auto/v5.1").willReturn(ok("transcoded")));
        DEVICE.stubFor(get("/auto/v5.1?transcode=none").willReturn(ok("original")));
        assertThat(playFirst()).isEqualTo("original");

        DEVICE.stubFor(get("/auto/v5.1?transcode=none").willReturn(refusal(503, "802 Unknown Transcode Profile")));
        assertThat(playFirst()).isEqualTo("transcoded");
    }

    @ParameterizedTest
    @CsvSource({
        "404, 801 Unknown Channel, UNKNOWN_CHANNEL, scan",
        "503, 802 Unknown Transcode Profile, FAILED, transcode profile",
        "503, 803 System Busy, BUSY, try again",
        "503, 804 Tuner In Use, BUSY, stop another",
        "503, 805 All Tuners In Use, BUSY, stop another",
        "503, 806 Tune Failed, NO_SIGNAL, aerial",
        "503, 807 No Video Data, NO_SIGNAL, aerial",
        "503, 808 DVR Failure, FAILED, drive",
        "503, 809 Playback Connection Limit, BUSY, stop another",
        "503, 810 DVR Full, FAILED, delete",
        "503, 811 Content Protection Required, COPY_PROTECTED, copy-protected",
        "503, 899 Not Invented Yet, FAILED, Restart",
        "503, '', BUSY, HTTP 503",
        "404, '', UNKNOWN_CHANNEL, HTTP 404",
        "302, '', FAILED, HTTP 302",
        "500, '', FAILED, HTTP 500"
    })
    void explainsEveryRefusal(int status, String error, Kind kind, String advice) {
        lineup(channel("1", "'HD':1"));
        DEVICE.stubFor(get("/auto/v1").willReturn(refusal(status, error)));

        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(this::playFirst)
                .withMessageContainingAll("channel 1", error, advice)
                .matches(e -> e.kind() == kind);
    }

    @ParameterizedTest
    @EnumSource(Fault.class)
    void aBrokenConnectionIsAnUnreachableDevice(Fault fault) {
        DEVICE.stubFor(get("/discover.json").willReturn(aResponse().withFault(fault)));

        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(tuner::describe)
                .matches(e -> e.kind() == Kind.UNREACHABLE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "<html>Router login</html>", "{}", "[{\"GuideNumber\":\"1\""})
    void anUnreadableLineupIsAFailureAndNeverAnEmptyList(String body) {
        DEVICE.stubFor(get(urlPathEqualTo("/lineup.json")).willReturn(ok(body)));

        assertThatExceptionOfType(TunerException.class).isThrownBy(tuner::channels);
    }

    @Test
    void neverRepeatsTheCloudCredential() {
        DEVICE.stubFor(get("/discover.json").willReturn(ok("{\"DeviceAuth\":s3cret}")));

        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(tuner::describe)
                .satisfies(e -> assertThat(e + " " + e.getCause()).doesNotContain("s3cret"));
    }

    @Test
    void reportsTheSignalOfItsOwnTuner() throws Exception {
        lineup(channel("1", TUNING));
        DEVICE.stubFor(get("/auto/ch490000000").willReturn(ok().withHeader("X-HDHomeRun-Resource", "tuner1")));
        DEVICE.stubFor(get("/status.json")
                .willReturn(json("[{'Resource':'tuner0','SignalStrengthPercent':9,'SignalQualityPercent':9},"
                        + "{'Resource':'tuner1','SignalStrengthPercent':70,'SignalQualityPercent':60}]")));

        try (TunerStream stream = tuner.open(tuner.channels().get(0))) {
            assertThat(stream.signal()).contains(new Signal(true, 70, 60));
            DEVICE.stubFor(get("/status.json").willReturn(notFound()));
            assertThat(stream.signal()).isEmpty();
        }
    }

    @Test
    void closingAHungStreamEndsTheReadAndTheConnection() throws Exception {
        try (ServerSocket streams = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            lineup("{'GuideNumber':'1','URL':'http://127.0.0.1:%d/auto/v1'}".formatted(streams.getLocalPort()));
            FutureTask<byte[]> hungUp = new FutureTask<>(() -> {
                try (Socket client = streams.accept()) {
                    client.getOutputStream()
                            .write("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
                                    .getBytes(StandardCharsets.US_ASCII));
                    return client.getInputStream().readAllBytes();
                }
            });
            new Thread(hungUp).start();
            TunerStream stream = tuner.open(tuner.channels().get(0));

            CompletableFuture.runAsync(stream::close, CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS));

            assertThatExceptionOfType(IOException.class).isThrownBy(() -> stream.read(new byte[188], 0, 188));
            assertThat(hungUp.get(10, TimeUnit.SECONDS)).asString().startsWith("GET /auto/v1 ");
        }
    }

    @Test
    void anInterruptHangsUpOnADeviceThatIsStillTuning() throws Exception {
        try (ServerSocket streams = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            lineup("{'GuideNumber':'1','URL':'http://127.0.0.1:%d/auto/v1'}".formatted(streams.getLocalPort()));
            Thread viewer = new Thread(new FutureTask<>(this::playFirst));
            viewer.start();
            try (Socket tuning = streams.accept()) {
                tuning.setSoTimeout(10_000);
                assertThat(tuning.getInputStream().read()).isEqualTo('G');

                viewer.interrupt();

                assertThat(tuning.getInputStream().readAllBytes()).asString().endsWith("\r\n\r\n");
            }
        }
    }

    @Test
    void scansOnTheDeviceAndReportsProgress() throws Exception {
        lineup(channel("1", TUNING), channel("2", TUNING));
        DEVICE.stubFor(post(urlPathEqualTo("/lineup.post")).willReturn(ok()));
        scanStep(STARTED, "{'ScanInProgress':0,'ScanPossible':1,'Source':'Antenna'}", "half");
        scanStep("half", "{'ScanInProgress':1,'Progress':50,'Found':1}", "done");
        scanStep("done", "{'ScanInProgress':0,'ScanPossible':1}", "done");
        List<String> heard = new ArrayList<>();

        tuner.scan((percent, found) -> heard.add(percent + "% " + found));

        assertThat(heard).containsExactly("50% 1", "100% 2");
        DEVICE.verify(1, postRequestedFor(urlEqualTo("/lineup.post?scan=start&source=Antenna")));
    }

    @Test
    void anInterruptedScanIsAbortedOnTheDevice() {
        DEVICE.stubFor(post(urlPathEqualTo("/lineup.post")).willReturn(ok()));
        DEVICE.stubFor(get("/lineup_status.json").willReturn(json("{'ScanInProgress':1,'Progress':5}")));

        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(() ->
                        tuner.scan((percent, found) -> Thread.currentThread().interrupt()));

        assertThat(Thread.interrupted()).isTrue();
        DEVICE.verify(1, postRequestedFor(urlEqualTo("/lineup.post?scan=abort")));
    }

    private static void scanStep(String state, String status, String next) {
        DEVICE.stubFor(get("/lineup_status.json")
                .inScenario("scan")
                .whenScenarioStateIs(state)
                .willReturn(json(status))
                .willSetStateTo(next));
    }

    private String playFirst() throws Exception {
        try (TunerStream stream = tuner.open(tuner.channels().get(0))) {
            byte[] buffer = new byte[100];
            return new String(buffer, 0, stream.read(buffer, 0, buffer.length), StandardCharsets.US_ASCII);
        }
    }

    private static void model(String number, String firmware) {
        DEVICE.stubFor(get("/discover.json")
                .willReturn(json("{'DeviceID':'1250a0ab','FriendlyName':'Loft','TunerCount':4,"
                        + "'ModelNumber':'%s','FirmwareName':'%s'}".formatted(number, firmware))));
    }

    private static void lineup(String... channels) {
        DEVICE.stubFor(get(urlPathEqualTo("/lineup.json")).willReturn(json("[" + String.join(",", channels) + "]")));
    }

    private static String channel(String number, String fields) {
        return "{'GuideNumber':'%s','GuideName':'Name','URL':'http://hdhomerun.invalid:%d/auto/v%s',%s}"
                .formatted(number, DEVICE.getPort(), number, fields);
    }

    private static ResponseDefinitionBuilder json(String singleQuoted) {
        return okJson(singleQuoted.replace('\'', '"'));
    }

    private static ResponseDefinitionBuilder refusal(int status, String error) {
        return error.isEmpty() ? status(status) : status(status).withHeader("X-HDHomeRun-Error", error);
    }
}
