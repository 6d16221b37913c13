package org.mendcast.bridge.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.testing.Tools;

/** A bridge with an eighth of its usual heap refuses what is past its limits, and its viewer notices nothing. */
class LimitsIT {
    private static final int MAX_CONNECTIONS = 1000;
    private static final Pattern RATE_EXCEEDED = Pattern.compile("\"peer_message_rate\"} [1-9]");

    @TempDir
    Path folder;

    private final int port = Child.freePort();

    LimitsIT() throws IOException {}

    @Test
    void oversizedInputIsRefusedUnderASmallHeap() throws Exception {
        try (StandIns air = new StandIns(1, 1, 1);
                Child serve = serve(air.url(0), "--guide-xmltv", guideWithOneHugeTitle());
                Viewer viewer = new Viewer(port, 1)) {
            serve.await("a picture", () -> viewer.firstKeyFrameNanos() != 0);

            serve.await("the guide's refusal", () -> serve.err().contains("one of its entries is larger"));
            assertThat(post(1 << 30, "")).contains(" 413 ");
            assertThat(post(1 << 20, "")).contains(" 413 ");
            assertThat(post(60_000, "[".repeat(60_000))).contains(" 400 ");
            assertThat(statusWithEveryConnectionTaken()).contains(" 503 ");

            viewer.assertPlaysOn(serve);
            serve.await("room again", () -> Child.get(port, "/health").contains("status"));
        }
    }

    @Test
    void aGuideOfEverNewTagsIsRefusedUnderASmallHeap() throws Exception {
        Path guide = folder.resolve("guide.xml");
        Iterable<String> lines =
                IntStream.range(0, 1_000_000).mapToObj(i -> i == 0 ? "<tv>" : "<tag" + i + "/>")::iterator;
        try (StandIns air = new StandIns(1, 1, 1);
                Child serve = serve(air.url(0), "--guide-xmltv", Files.write(guide, lines));
                Viewer viewer = new Viewer(port, 1)) {
            serve.await("the guide's refusal", () -> serve.err().contains("different tags"));
            viewer.assertPlaysOn(serve);
        }
    }

    @Test
    void aMemberThatSendsTooFastIsHeldBackUnderASmallHeap() throws Exception {
        try (StandIns air = new StandIns(1, 1, 1);
                TestBridge member = TestBridge.start(folder.resolve("member"), Map.of("max-upload", "1Gbit/s"))) {
            Group group = member.bridge().group();
            group.create("Street");
            String code =
                    group.invite(new Invitations.Request("127.0.0.1:" + group.port(), Duration.ofHours(1), 0, true));
            try (Child serve = serve(air.url(0), "--join", code);
                    Viewer viewer = new Viewer(port, 1)) {
                serve.await("a link", () -> group.status().linkedMembers() == 1);
                PeerId to = group.members().get(0).id();
                serve.await("the rate limit", () -> {
                    for (int i = 0; i < 5_000; i++) {
                        member.bridge()
                                .node()
                                .engine()
                                .run(now -> group.links().send(to, Lane.PACKETS, new byte[1], 1, now));
                    }
                    return RATE_EXCEEDED.matcher(Child.get(port, "/metrics")).find();
                });
                viewer.assertPlaysOn(serve);
            }
        }
    }

    private Child serve(String tunerUrl, String flag, Object value) throws Exception {
        List<Object> arguments =
                new ArrayList<>(List.of("JAVA_OPTS=-Xmx48m", Tools.projectRoot().resolve("deploy/mendcast"), "serve"));
        arguments.addAll(List.of("--data-dir", folder.resolve("data"), "--tuner", tunerUrl, flag, value));
        arguments.addAll(List.of("--bind", "127.0.0.1", "--discovery", "off", "--http-port", port, "--peer-port", 0));
        return Child.start(folder, "env", arguments.toArray())
                .await("a lineup", () -> Child.get(port, "/lineup.json").contains("GuideNumber"));
    }

    /** Unpacked, it is twice the heap. */
    private Path guideWithOneHugeTitle() throws IOException {
        Path guide = folder.resolve("guide.xml.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(guide))) {
            out.write(ascii("<tv><programme start='20300101000000' channel='1'><title>"));
            byte[] megabyte = ascii("a".repeat(1 << 20));
            for (int i = 0; i < 96; i++) {
                out.write(megabyte);
            }
        }
        return guide;
    }

    private String post(int declaredBytes, String body) throws IOException {
        return status("POST /api/session HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                + "Content-Length: " + declaredBytes + "\r\n\r\n" + body);
    }

    /** Each connection is answered once, so it is known to be counted before the next is made. */
    private String statusWithEveryConnectionTaken() throws IOException {
        List<Socket> held = new ArrayList<>();
        try {
            String status = " 200 ";
            while (status.contains(" 200 ") && held.size() <= MAX_CONNECTIONS) {
                held.add(connect());
                status = status(held.get(held.size() - 1), "GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n");
            }
            assertThat(held).hasSizeGreaterThan(MAX_CONNECTIONS - 20);
            return status;
        } finally {
            for (Socket socket : held) {
                socket.close();
            }
        }
    }

    private String status(String request) throws IOException {
        try (Socket socket = connect()) {
            return status(socket, request);
        }
    }

    private static String status(Socket socket, String request) throws IOException {
        socket.getOutputStream().write(ascii(request));
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.US_ASCII)).readLine();
    }

    private Socket connect() throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout((int) Child.PATIENCE.toMillis());
        return socket;
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
