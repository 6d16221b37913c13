package org.mendcast.bridge.lineup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerChannel;

class LineupTest {
    private static final int UNKNOWN = TunerChannel.UNKNOWN;

    @TempDir
    Path folder;

    private final Problems problems = new Problems();
    private Lineup lineup;

    @BeforeEach
    void start() {
        lineup = new Lineup(
                DataDirectory.open(folder), problems, new Overflows(), () -> "10F0%04X".formatted(hashCode() & 0xFFFF));
    }

    @Test
    void channelThatTwoDevicesCarryIsListedOnce() {
        list("a", channel("1", "One", 9, 101), channel("2", "Two", 9, 102));
        list("b", channel("7", "ONE", 9, 101));
        list("c", channel("2", "Two", UNKNOWN, UNKNOWN));

        assertThat(names()).containsExactly("1 One", "2 Two");
        assertThat(lineup.entries()).allMatch(entry -> entry.sources().size() == 2);
    }

    @Test
    void differentChannelsNeverShareANumber() {
        list("a", channel("1", "One", 9, 101), channel("5.1", "Five", 9, 105));
        list(
                "b",
                channel("1", "One", 8, 101),
                channel("1001", "Local", 8, 2),
                channel("5-1", "Other", 8, 3),
                channel("", "Bare", 8, 4));

        assertThat(names()).containsExactly("1 One", "2 Bare", "5.1 Five", "1001 Local", "1005.1 Other", "2001 One");
    }

    @Test
    void numberAndEditsFollowAChannelThroughTheBroadcastersChanges() {
        list("a", channel("1", "One", 9, 101), channel("2", "Two", 9, 102), channel("3", "Three", 9, 103));
        lineup.edit(lineup.byNumber("3").orElseThrow().id(), "30", "Mine", false, true);
        list("a", channel("2", "One", 9, 101), channel("1", "Two", 9, 102), channel("3", "Three", 4, 55));
        list("a", channel("2", "One HD", 9, 101), channel("1", "Two", 9, 102), channel("3", "Three", 4, 55));

        assertThat(names()).containsExactly("1 One HD", "2 Two", "30 Mine");
    }

    @Test
    void removedTunerGetsItsNumbersAndEditsBackAtAnotherAddress() {
        list("a", channel("1", "One", 9, 101));
        lineup.edit(lineup.entries().get(0).id(), "11", "", false, false);
        lineup.keepOnly(List.of("b"));
        assertThat(names()).isEmpty();

        list("b", channel("1", "One", 9, 101));
        assertThat(names()).containsExactly("11 One");
    }

    @Test
    void newChannelTakesTheNumberOfOneThatHasGone() {
        list("a", channel("1", "Old", 9, 101));
        list("a", channel("1", "New", 8, 200));

        assertThat(names()).containsExactly("1 New");
    }

    @Test
    void lastGoodLineupOutlivesAnEmptyAnswerAndARestart() {
        list("a", channel("1", "One", 9, 101));
        list("a");
        String deviceId = lineup.deviceId();
        lineup = new Lineup(DataDirectory.open(folder), problems, new Overflows(), () -> "FFFFFFFF");

        assertThat(names()).containsExactly("1 One");
        assertThat(lineup.deviceId()).isEqualTo(deviceId);
    }

    @Test
    void editsAreChecked() {
        list("a", channel("1", "One", 9, 101), channel("2", "Two", 9, 102));
        int id = lineup.entries().get(0).id();

        assertThatThrownBy(() -> lineup.edit(id, "02", "", false, false)).hasMessageContaining("Two has number 2");
        assertThatThrownBy(() -> lineup.edit(id, "x", "", false, false)).hasMessageContaining("such as 5");
        lineup.edit(id, "", "", true, false);
        assertThat(names()).containsExactly("2 Two");
    }

    @Test
    void serviceLearnedFromTheAirIsKept() {
        list("a", channel("1", "One", UNKNOWN, UNKNOWN));
        lineup.onPat("a", "mux" + UNKNOWN, new Pat(9, 0, List.of(new Pat.Program(101, 0x100))));
        start();
        list("a", channel("1", "One", UNKNOWN, UNKNOWN));

        assertThat(lineup.carrying(new ServiceKey(9, 101))).hasSize(1);
    }

    @Test
    void damagedFileIsReportedAndKeptWhileChannelsStillPlay() throws IOException {
        Path file = Files.writeString(folder.resolve(Lineup.FILE_NAME), "{\"format\": 1,\n\"entries\": [{}]}");
        start();
        list("a", channel("1", "One", 9, 101));

        assertThat(names()).containsExactly("1 One");
        assertThat(problems.all()).singleElement().asString().contains("damaged at line 2");
        assertThat(file).content().endsWith("[{}]}");
    }

    @Test
    void formatOneKeepsOpening() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("lineup-format-1.json")) {
            Files.copy(sample, folder.resolve(Lineup.FILE_NAME), StandardCopyOption.REPLACE_EXISTING);
        }
        start();

        assertThat(problems.all()).isEmpty();
        assertThat(lineup.deviceId()).isEqualTo("10A12347");
        assertThat(names()).containsExactly("11 Één");
        assertThat(lineup.carrying(new ServiceKey(4660, 101))).hasSize(1);
    }

    @Property(seed = "3", tries = 200)
    void anyListsGiveUniqueNumbersAndRepeatingOneChangesNothing(@ForAll long seed) {
        Random random = new Random(seed);
        List<LineupEntry> entries = List.of();
        int nextId = 1;
        for (int round = 0; round < 8; round++) {
            String url = "tuner" + random.nextInt(3);
            List<TunerChannel> channels = Stream.generate(() -> channel(
                            List.of("1", "2", "1001", "0", "x", "2.1").get(random.nextInt(6)),
                            "Name" + random.nextInt(5),
                            random.nextInt(3) - 1,
                            random.nextInt(3)))
                    .limit(random.nextInt(7))
                    .distinct()
                    .toList();
            Reconciler reconciler = new Reconciler(entries, nextId, url, channels);
            entries = reconciler.reconcile();
            nextId = reconciler.nextId();

            assertThat(entries).extracting(LineupEntry::number).doesNotHaveDuplicates();
            assertThat(entries.stream().filter(LineupEntry::present).flatMap(entry -> entry.sources().stream()))
                    .filteredOn(source -> source.tunerUrl().equals(url))
                    .extracting(Source::channel)
                    .containsExactlyInAnyOrderElementsOf(channels);
            assertThat(new Reconciler(entries, nextId, url, channels).reconcile())
                    .isEqualTo(entries);
        }
    }

    private void list(String url, TunerChannel... channels) {
        lineup.onListed(url, new DeviceInfo(url, url, "", 2), List.of(channels));
    }

    private List<String> names() {
        return lineup.listed().stream().map(it -> it.number() + " " + it.name()).toList();
    }

    private static TunerChannel channel(String number, String name, int stream, int program) {
        return new TunerChannel(number, name, "mux" + stream, 0, stream, program, false, false, false, true, "", "");
    }
}
