package org.mendcast.bridge.guide;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.si.Tables;
import org.mendcast.engine.testing.Tools;
import org.mendcast.engine.ts.PacketSink;

/** A whole bridge gathers a guide from a file tuner, unasked, and serves XMLTV that the DTD accepts. */
class XmltvIT {
    private static final Path DTD = Path.of("/usr/share/xmltv/xmltv.dtd");

    @TempDir
    Path folder;

    @Test
    void markupInATitleStaysTextAndAnHttp10ClientGetsTheWholeDocument() throws Exception {
        ByteArrayOutputStream capture = new ByteArrayOutputStream();
        PacketSink sink = (bytes, at) -> capture.write(bytes, at, 188);
        byte[] event = Tables.event(
                Instant.parse("2024-03-31T00:30:00Z"),
                60,
                Tables.shortEvent("ger", "<b>Tom & Jerry</b>", "Text"),
                "5402 5000 5504 444555 03");
        for (int repeat = 0; repeat < 100; repeat++) {
            Tables.send(sink, 0, new Pat(1, 0, List.of(new Pat.Program(1, 0x100))).toSection());
            Pmt pmt = new Pmt(1, 0, 0x1FFF, List.of(), List.of(new ElementaryStream(2, 0x101, List.of())));
            Tables.send(sink, 0x100, pmt.toSection());
            Tables.send(sink, 0x12, Tables.eit(0x50, 1, 1, 0, event));
        }
        Path file = Files.write(folder.resolve("capture.ts"), capture.toByteArray());
        try (TestBridge bridge = TestBridge.start(folder.resolve("data"), Map.of("tuner", "file:" + file));
                Socket socket = new Socket("127.0.0.1", bridge.bridge().httpPort())) {
            String guide = awaitGuide(bridge, "20240331003000", "&lt;b&gt;Tom &amp; Jerry&lt;/b&gt;");
            try (Socket head = new Socket("127.0.0.1", bridge.bridge().httpPort())) {
                head.getOutputStream().write("HEAD /xmltv.xml HTTP/1.0\r\n\r\n".getBytes(UTF_8));
                assertThat(new String(head.getInputStream().readAllBytes(), UTF_8))
                        .contains(" 200 ")
                        .doesNotContain("Content-Length: 0")
                        .endsWith("\r\n\r\n");
            }
            socket.getOutputStream().write("GET /xmltv.xml HTTP/1.0\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .endsWith("\r\n\r\n" + guide);
            assertValid(guide);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "dvbt-gr-radio-tei-27s.ts, 20230730170000, Οι μπαλαδόροι της Κυριακής",
        "dvbt2-cz-radio-27s.ts, 20220408073400, Střepy",
        "dvbt2-de-hevc-23s.ts, 20240311110000, BR-Mediathek"
    })
    void realBroadcastsGiveValidGuides(String name, String start, String title) throws Exception {
        Path capture = Tools.projectRoot().resolve("../shared/captures").resolve(name);
        assumeTrue(Files.exists(capture), "The broadcast captures are not part of the project");
        try (TestBridge bridge = TestBridge.start(folder, Map.of("tuner", "file:" + capture))) {
            assertValid(awaitGuide(bridge, start, title));
        }
    }

    private static String awaitGuide(TestBridge bridge, String start, String title)
            throws IOException, InterruptedException {
        for (int tries = 0; tries < 120; tries++) {
            try (InputStream in = URI.create(bridge.url() + "xmltv.xml").toURL().openStream()) {
                String guide = new String(in.readAllBytes(), UTF_8);
                if (guide.lines().anyMatch(line -> line.contains("start=\"" + start) && line.contains(">" + title))) {
                    return guide;
                }
            }
            Thread.sleep(500);
        }
        throw new AssertionError(title + " did not appear at " + start);
    }

    private void assertValid(String guide) throws IOException, InterruptedException {
        Tools.require(Files.exists(DTD), "XMLTV's DTD is not installed");
        Path file = Files.writeString(folder.resolve("guide.xml"), guide);
        Process xmllint = new ProcessBuilder(
                        Tools.require("xmllint").toString(), "--noout", "--dtdvalid", DTD.toString(), file.toString())
                .redirectErrorStream(true)
                .start();
        String complaints = new String(xmllint.getInputStream().readAllBytes(), UTF_8);
        assertThat(xmllint.waitFor()).as(complaints).isZero();
    }
}
