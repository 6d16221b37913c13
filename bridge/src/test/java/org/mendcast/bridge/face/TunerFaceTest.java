package org.mendcast.bridge.face;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.ts.TsPacket;

/** The tuner face over real sockets, fed by a capture. */
@Timeout(60)
class TunerFaceTest {
    private static final List<TestProgram> PROGRAMS = List.of(new TestProgram(7, 1), new TestProgram(7, 2));

    @TempDir
    Path folder;

    private TestBridge bridge;
    private Path capture;

    @BeforeEach
    void start() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        IntStream.range(0, 100).forEach(frame -> out.writeBytes(TestProgram.multiplex(PROGRAMS, frame)));
        capture = Files.write(folder.resolve("air.ts"), out.toByteArray());
        bridge = TestBridge.start(folder.resolve("data"), Map.of("tuner", "file:" + capture, "guide-gathering", "off"));
    }

    @AfterEach
    void stop() {
        bridge.close();
    }

    @Test
    void documentsFollowEachRequestsHost() throws IOException {
        assertThat(ask("GET /lineup.json", "Host: tv.example:81")).contains("\"http://tv.example:81/auto/v2\"");
        assertThat(ask("GET /discover.json", "Host: [fd00::1]:5004")).contains("\"http://[fd00::1]:5004/lineup.json\"");
        assertThat(ask("GET /playlist.m3u")).contains(bridge.url() + "stream/1.ts");
        assertThat(ask("GET /device.xml", "Host: box")).contains("<URLBase>http://box</URLBase>");
        assertThat(ask("GET /lineup_status.json")).contains("\"ScanInProgress\":0");
        assertThat(ask("POST /lineup.post?scan=start&source=Cable")).contains(" 200 ");
        assertThat(ask("DELETE /lineup.json")).contains(" 405 ", "Allow: GET, HEAD");
        assertThat(ask("HEAD /lineup.json")).contains(" 200 ").endsWith("\r\n\r\n");
    }

    @Test
    void proxyHeadersCountOnlyFromATrustedProxy() throws IOException {
        String[] headers = {
            "Host: box", "X-Forwarded-Proto: https", "X-Forwarded-Host: tv.example", "X-Forwarded-Prefix: /tv/"
        };
        assertThat(ask("GET /lineup.json", headers)).contains("\"http://box/auto/v1\"");

        change("trusted-proxies", "loopback");
        assertThat(ask("GET /lineup.json", headers)).contains("\"https://tv.example/tv/auto/v1\"");
        assertThat(ask("GET /lineup.json", "Forwarded: for=10.0.0.2;proto=https;host=\"tv.example:8443\""))
                .contains("\"https://tv.example:8443/auto/v1\"");

        change("advertised-address", "bridge.lan:5004/");
        assertThat(ask("GET /lineup.json", headers)).contains("\"http://bridge.lan:5004/auto/v1\"");
    }

    @Test
    void onlyAllowedNetworksAreServed() throws IOException {
        change("trusted-proxies", "127.0.0.1");
        assertThat(ask("GET /lineup.json", "X-Forwarded-For: 192.168.1.9")).contains(" 200 ");
        for (String client : List.of("203.0.113.9", "192.168.1.9, 203.0.113.9:4711", "unknown")) {
            assertThat(ask("GET /auto/v1", "X-Forwarded-For: " + client))
                    .contains(" 403 ")
                    .endsWith("\r\n\r\n");
        }

        change("allowed-networks", "203.0.113.0/24");
        assertThat(ask("GET /lineup.json", "X-Forwarded-For: 203.0.113.9")).contains(" 200 ");
        assertThat(ask("GET /lineup.json", "X-Forwarded-For: 192.168.1.9")).contains(" 403 ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"/auto/v2?transcode=heavy&duration=x HTTP/1.0", "/tuner0/v2 HTTP/1.1", "/stream/2.ts HTTP/1.1"})
    void streamOpensWithItsTablesAndIsNeverChunked(String target) throws IOException {
        try (Socket socket = send("GET " + target + "\r\nHost: box\r\n\r\n")) {
            assertThat(head(socket)).contains(" 200 ", "video/MP2T").doesNotContain("chunked", "Content-Length");
            assertThat(TestProgram.pids(socket.getInputStream().readNBytes(5 * TsPacket.SIZE)))
                    .startsWith(0, 0x200)
                    .allMatch(pid -> pid == 0 || pid >> 8 == 2);
        }
    }

    @Test
    void durationEndsTheStreamOnAWholePacket() throws IOException {
        try (Socket socket = send("GET /auto/v1?duration=1 HTTP/1.0\r\n\r\n")) {
            head(socket);
            byte[] stream = socket.getInputStream().readAllBytes();

            assertThat(stream.length % TsPacket.SIZE).isZero();
            assertThat(PROGRAMS.get(0).videoSerials(stream)).isNotEmpty();
        }
    }

    @Test
    void headTakesNoTuner() throws IOException {
        assertThat(ask("HEAD /stream/1.ts"))
                .contains(" 200 ", "video/MP2T")
                .doesNotContain("Content-Length")
                .endsWith("\r\n\r\n");
        assertThat(bridge.bridge().television().tuners().tunings()).isEmpty();
    }

    @Test
    void refusalsHaveACodeAndNoBodyAndTheLineupStays() throws IOException {
        for (String path : List.of("/auto/v9", "/auto/", "/auto/ch1-1", "/tuner7/v1", "/stream/x.ts")) {
            assertThat(ask("GET " + path))
                    .contains(" 404 ", "801 Unknown Channel")
                    .endsWith("\r\n\r\n");
        }
        Files.delete(capture);

        assertThat(ask("GET /auto/v1")).contains(" 503 ", "806 Tune Failed").endsWith("\r\n\r\n");
        assertThat(ask("GET /lineup.json")).contains("/auto/v1");
    }

    @Test
    void oversizedRequestsAreRefusedUnread() throws IOException {
        assertThat(ask("POST /lineup.post", "Content-Length: 2000000000")).contains(" 413 ");
        assertThat(ask("GET /lineup.json", "X-Padding: " + "x".repeat(40_000))).contains(" 400 ");
    }

    private void change(String key, String value) {
        bridge.bridge().node().settings().change(Map.of(key, value));
    }

    private String ask(String methodAndPath, String... headers) throws IOException {
        String lines = Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining());
        try (Socket socket = send(methodAndPath + " HTTP/1.0\r\n" + lines + "\r\n")) {
            String head = head(socket);
            boolean cutShort = head.contains(" 400 ") || head.contains(" 413 ");
            return cutShort ? head : head + new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private Socket send(String request) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), bridge.bridge().httpPort());
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    private static String head(Socket socket) throws IOException {
        StringBuilder head = new StringBuilder();
        for (int next;
                head.indexOf("\r\n\r\n") < 0 && (next = socket.getInputStream().read()) >= 0; ) {
            head.append((char) next);
        }
        return head.toString();
    }
}
