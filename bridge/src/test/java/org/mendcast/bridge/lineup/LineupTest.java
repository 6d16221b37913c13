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
    void equalNameAndNumberMakeOneChannelWhateverCarriesIt() {
        list("aerial", channel("5", "Five", 7, 1), channel("5", "Five", 8, 1));
        list("cable", channel("05", "FIVE", 2005, 41));

        assertThat(names()).containsExactly("5 Five");
        assertThat(streams("5")).containsExactly(7, 8, 2005);
    }

    @Test
    void joinedChannelKeepsItsNumberPlayingAndGetsItBackWhenSplit() {
        list("a", channel("1", "One", 9, 101), channel("101", "One HD", 8, 201));
        lineup.edit(id("1"), "1", "Mine", false, true);

        LineupEntry joint = lineup.join(id("101"), id("1"));
        start();
        list("a", channel("1", "One", 9, 101), channel("101", "One HD", 8, 201));
        list("b", channel("1", "Newcomer", 3, 3));

        assertThat(names()).containsExactly("101 One HD", "1001 Newcomer");
        assertThat(lineup.byNumber("1")).contains(joint);
        assertThat(lineup.formerNumbers(joint)).containsExactly("1");

        lineup.split(joint.id(), joint.sources().get(1).key());
        list("a", channel("1", "One", 9, 101), channel("101", "One HD", 8, 201));
        assertThat(names()).containsExactly("1 Mine", "101 One HD", "1001 Newcomer");
    }

    @Test
    void joinOutlastsTheAbsenceOfADevice() {
        list("a", channel("1", "One", 9, 101));
        list("b", channel("7", "Seven", 8, 107));
        lineup.join(id("1"), id("7"));

        lineup.keepOnly(List.of("a"));
        list("b", channel("7", "Seven", 8, 107));

        assertThat(names()).containsExactly("1 One");
        assertThat(streams("7")).containsExactly(9, 8);
    }

    @Test
    void splitAndOrderLastThroughNewListings() {
        list("aerial", channel("5", "Five", 7, 1));
        list("relay", channel("5", "Five", 8, 1));
        list("cable", channel("5", "Five", 2005, 41));
        List<Source> sources = lineup.byNumber("5").orElseThrow().sources();

        lineup.order(id("5"), List.of(sources.get(2).key()));
        LineupEntry split = lineup.split(id("5"), sources.get(1).key());
        list("relay", channel("5", "Five", 8, 1));
        list("cable", channel("5", "Five", 2006, 41));

        assertThat(split.number()).isEqualTo("1005");
        assertThat(streams("5")).containsExactly(2006, 7);
        assertThatThrownBy(() -> lineup.split(split.id(), sources.get(1).key()))
                .hasMessageContaining("only that source");
        assertThatThrownBy(() -> lineup.order(id("5"), List.of("x"))).hasMessageContaining("no such source");
        assertThatThrownBy(() -> lineup.join(id("5"), id("5"))).hasMessageContaining("same channel");
    }

    @Test
    void differentChannelsNeverShareANumber() {
        list("a", channel("1", "One", 9, 101), channel("5.1", "Five", 9, 105));
        list(
                "b",
                channel("1", "Uno", 8, 101),
                channel("1001", "Local", 8, 2),
                channel("5-1", "Other", 8, 3),
                channel("", "Bare", 8, 4));

        assertThat(names()).containsExactly("1 One", "2 Bare", "5.1 Five", "1001 Local", "1005.1 Other", "2001 Uno");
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

    private int id(String number) {
        return lineup.byNumber(number).orElseThrow().id();
    }

    private List<Integer> streams(String number) {
        return lineup.byNumber(number).orElseThrow().sources().stream()
                .map(source -> source.channel().transportStreamId())
                .toList();
    }

    private List<String> names() {
        return lineup.listed().stream().map(it -> it.number() + " " + it.name()).toList();
    }

    private static TunerChannel channel(String number, String name, int stream, int program) {
        return new TunerChannel(number, name, "mux" + stream, 0, stream, program, false, false, false, true, "", "");
    }
}
