package org.mendcast.engine.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.testing.Tools;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/** Merges real broadcasts, if they lie next to the project. */
class CapturesTest {
    private static final Path CAPTURES = Tools.projectRoot().resolveSibling("shared/captures");

    @BeforeEach
    void needsTheCaptures() {
        assumeTrue(Files.isDirectory(CAPTURES), "the broadcast captures are not next to the project");
    }

    @Test
    void aCaptureMergedWithItselfKeepsEveryUnflaggedPacketInOrder() throws IOException {
        List<Path> captures;
        try (Stream<Path> files = Files.list(CAPTURES)) {
            captures = files.filter(file -> file.toString().endsWith(".ts")).toList();
        }
        assertThat(captures).isNotEmpty();
        for (Path capture : captures) {
            byte[] bytes = Files.readAllBytes(capture);
            assertArrayEquals(unflagged(bytes), Merged.of(bytes, bytes).bytes(), capture.toString());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "dvbt-gr-radio-tei-18s.ts, dvbt-gr-radio-tei-27s.ts",
        "dvbt-gr-radio-tei-27s.ts, dvbt-gr-radio-tei-18s.ts",
        "dvbt2-cz-tables-tei.ts, dvbs-fr-tables-tei.ts",
        "dvbt-uk-bbcnews-mpeg2-5s.ts, dvbt-au-abc-own-pcr-pid.ts"
    })
    void differentCapturesHaveNothingInCommon(String one, String other) {
        assertThatThrownBy(() -> Merged.of(
                        Files.readAllBytes(CAPTURES.resolve(one)), Files.readAllBytes(CAPTURES.resolve(other))))
                .isInstanceOf(RecordingException.class)
                .hasMessageContaining("nothing in common");
    }

    private static byte[] unflagged(byte[] recording) {
        ByteArrayOutputStream kept = new ByteArrayOutputStream();
        PacketFramer framer = new PacketFramer((bytes, offset) -> {
            if (!TsPacket.isFlagged(bytes, offset)) {
                kept.write(bytes, offset, TsPacket.SIZE);
            }
        });
        framer.accept(recording, 0, recording.length);
        framer.finish();
        return kept.toByteArray();
    }
}
