package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.bridge.demo.Street;
import org.mendcast.bridge.recording.FileRepair;
import org.mendcast.bridge.store.Json;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.ts.TsPacket;

class RepairCommandTest {
    private static final Take AIR = Take.broadcast(1, 3_000);
    private static final Take OWN = AIR.without(1_000, 1_020).flagging(number -> number == 7);

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @BeforeEach
    void record() throws IOException {
        Files.write(file("own.ts"), OWN.bytes());
        Files.write(file("other.m2ts"), AIR.without(2_000, 2_100).bytes(192));
    }

    @Test
    void writesTheMergeAndSumsItUpByPid() throws IOException {
        assertThat(repair("own.ts other.m2ts --output out.ts")).isZero();

        assertThat(file("out.ts")).hasBinaryContent(AIR.bytes());
        assertThat(names()).containsExactlyInAnyOrder("own.ts", "other.m2ts", "out.ts");
        assertThat(out.toString())
                .contains("own.ts: 2,979 good packets, 1 flagged", "merged packet for packet", "0x0100", "0x0102")
                .containsPattern("all +3,000 +21 +0 +0 +0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"holed.ts", "holed.ts holed.ts"})
    void concealsWhatIsLeftAndSaysHowMuch(String recordings) throws IOException {
        byte[] clip;
        try (InputStream demo = Street.class.getResourceAsStream("clip.ts")) {
            clip = demo.readAllBytes();
        }
        for (int packet = 1000; packet < 1400; packet++) {
            clip[packet * TsPacket.SIZE + 1] |= (byte) 0x80;
        }
        Files.write(file("holed.ts"), clip);

        assertThat(repair(recordings + " --conceal --json --output out.ts")).isZero();

        JsonNode report = Json.MAPPER.readTree(out.toString());
        assertThat(report.at("/inputs/0/flaggedPackets").asInt()).isEqualTo(400);
        assertThat(report.get("concealedSoundMillis").asInt()).isEqualTo(33 * 24); // the frames that were hit
        assertThat(report.get("concealedPictureMillis").asInt()).isBetween(800, 2000);
        assertThat(Files.size(file("out.ts"))).isGreaterThan(clip.length - 400L * TsPacket.SIZE - 40_000);
    }

    @Test
    void jsonIsAllThatIsPrinted() throws IOException {
        assertThat(repair("own.ts other.m2ts --json --output out.ts")).isZero();

        assertThat(out.toString().strip()).startsWith("{").endsWith("}");
        JsonNode report = Json.MAPPER.readTree(out.toString());
        assertThat(report.findValuesAsText("use")).containsExactly("OWN", "PACKETS");
        assertThat(report.findValuesAsText("pid")).containsExactly("256", "257", "258");
        assertThat(report.findValues("addedPackets").stream()
                        .mapToInt(JsonNode::asInt)
                        .sum())
                .isEqualTo(21);
    }

    @ParameterizedTest
    @CsvSource({
        "own.ts empty.ts --output out.ts, empty.ts is empty",
        "film.mp4 own.ts --output out.ts, film.mp4 is not a transport stream",
        "own.ts notes.txt --output out.ts, notes.txt is not a transport stream",
        "own.ts stranger.ts --output out.ts, nothing in common",
        "own.ts absent.ts --output out.ts, There is no file",
        "film.mp4 --conceal --output out.ts, film.mp4 is not a transport stream",
        "own.ts . --output out.ts, is not a file",
        "own.ts --output out.ts, Name from 2 to 31 recordings",
        "own.ts other.m2ts --output ., is not a file",
        "own.ts other.m2ts --output absent/out.ts, There is no folder"
    })
    void aRefusalIsOneLineAndChangesNothing(String arguments, String cause) throws IOException {
        byte[] noise = new byte[300_000];
        new SplittableRandom(1).nextBytes(noise);
        Files.write(file("film.mp4"), noise);
        Files.writeString(file("notes.txt"), "Good evening, here is the weather.\n".repeat(9));
        Files.createFile(file("empty.ts"));
        Files.write(file("stranger.ts"), Take.broadcast(2, 3_000).bytes());
        Files.writeString(file("out.ts"), "an earlier result");
        List<String> before = names();

        assertThat(repair(arguments)).isOne();

        assertThat(err.toString()).startsWith("mendcast: ").contains(cause).hasLineCount(1);
        assertThat(out.toString()).isEmpty();
        assertThat(names()).containsExactlyInAnyOrderElementsOf(before);
        assertThat(file("out.ts")).hasContent("an earlier result");
    }

    @ParameterizedTest
    @ValueSource(strings = {"own.ts", "./own.ts", "soft.ts", "hard.ts", "here/own.ts", "other.m2ts"})
    void neverOverwritesARecording(String output) throws IOException {
        Files.createSymbolicLink(file("soft.ts"), file("own.ts"));
        Files.createSymbolicLink(file("here"), folder);
        Files.createLink(file("hard.ts"), file("own.ts"));

        assertThat(repair("own.ts other.m2ts --output " + output)).isOne();

        assertThat(err.toString()).contains("is one of the recordings");
        assertThat(file("own.ts")).hasBinaryContent(OWN.bytes());
    }

    @Test
    void replacesTheFileThatALinkLeadsTo() throws IOException {
        Files.createSymbolicLink(file("link.ts"), Files.writeString(file("old.ts"), "an earlier result"));

        assertThat(repair("own.ts other.m2ts --output link.ts")).isZero();

        assertThat(file("link.ts")).isSymbolicLink();
        assertThat(file("old.ts")).hasBinaryContent(AIR.bytes());
    }

    @Test
    void progressRisesToAHundredBeforeTheOutputAppears() throws IOException {
        List<Integer> percents = new ArrayList<>();
        FileRepair.run(List.of(file("own.ts"), file("other.m2ts")), file("out.ts"), percent -> {
            assertThat(file("out.ts")).doesNotExist();
            percents.add(percent);
        });
        assertThat(percents).isSorted().doesNotHaveDuplicates().endsWith(100).hasSizeGreaterThan(3);
    }

    private Path file(String name) {
        return folder.resolve(name);
    }

    private List<String> names() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }

    private int repair(String arguments) {
        Stream<String> words = Stream.of(arguments.split(" "))
                .map(word -> word.startsWith("--") ? word : file(word).toString());
        return Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Stream.concat(Stream.of("repair"), words).toArray(String[]::new));
    }
}
