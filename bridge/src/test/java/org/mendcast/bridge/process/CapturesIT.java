package org.mendcast.bridge.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.testing.Tools;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/** Plays real broadcasts, which are not part of the project, from a folder beside it. */
class CapturesIT {
    @Test
    void everyCaptureWithTablesPlaysThroughAFileTuner(@TempDir Path folder) throws Exception {
        Path captures = Tools.projectRoot().resolveSibling("shared/captures");
        assumeTrue(Files.isDirectory(captures), captures + " is absent");
        int played = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(captures, "*.ts")) {
            for (Path capture : files) {
                played += play(capture, folder.resolve(capture.getFileName().toString())) ? 1 : 0;
            }
        }
        assertThat(played).isPositive();
    }

    private static boolean play(Path capture, Path data) throws Exception {
        MultiplexFollower tables = new MultiplexFollower(program -> {});
        Set<ByteBuffer> broadcast = new HashSet<>();
        BitSet pids = new BitSet();
        PacketFramer framer = new PacketFramer((bytes, at) -> {
            tables.onPacket(bytes, at);
            if (!TsPacket.isFlagged(bytes, at)) {
                broadcast.add(ByteBuffer.wrap(Arrays.copyOfRange(bytes, at, at + TsPacket.SIZE)));
                pids.set(TsPacket.pid(bytes, at));
            }
        });
        byte[] recorded = Files.readAllBytes(capture);
        framer.accept(recorded, 0, recorded.length);
        framer.finish();
        if (tables.programs().isEmpty()) {
            return false;
        }
        try (TestBridge bridge = TestBridge.start(data, Map.of("tuner", "file:" + capture, "conceal", "off"))) {
            String number = bridge.anonymous()
                    .get("/lineup.json")
                    .json()
                    .get(0)
                    .get("GuideNumber")
                    .asText();
            byte[] stream;
            try (InputStream in = URI.create(bridge.url() + "auto/v" + number + "?duration=2")
                    .toURL()
                    .openStream()) {
                stream = in.readAllBytes();
            } catch (IOException refused) {
                assertThat(refused).hasMessageContaining("503");
                assertThat(tables.programs())
                        .as("a service without packets in %s", capture)
                        .anyMatch(program -> program.streams().stream().noneMatch(it -> pids.get(it.pid())));
                return false;
            }
            ProgramMap program = onlyProgramIn(stream);
            List<ByteBuffer> content = IntStream.range(0, stream.length / TsPacket.SIZE)
                    .map(index -> index * TsPacket.SIZE)
                    .filter(at -> program.carries(TsPacket.pid(stream, at)) && TsPacket.hasPayload(stream, at))
                    .mapToObj(at -> ByteBuffer.wrap(stream, at, TsPacket.SIZE))
                    .toList();
            assertThat(broadcast.containsAll(content))
                    .as("only broadcast packets from %s", capture)
                    .isTrue();
            assertThat(!content.isEmpty())
                    .as("content from %s", capture)
                    .isEqualTo(pids.stream().anyMatch(program::carries));
        }
        return true;
    }

    private static ProgramMap onlyProgramIn(byte[] stream) {
        MultiplexFollower served = new MultiplexFollower(program -> {});
        for (int at = 0; at < stream.length; at += TsPacket.SIZE) {
            served.onPacket(stream, at);
        }
        assertThat(TsPacket.pid(stream, 0)).isEqualTo(TsPacket.PAT_PID);
        assertThat(served.pat().orElseThrow().programs()).hasSize(1);
        return served.programs().get(0);
    }
}
