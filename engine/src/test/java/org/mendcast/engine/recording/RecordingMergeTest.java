package org.mendcast.engine.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.recording.MergeReport.Use;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.Workers;

class RecordingMergeTest {
    /** Long enough for three windows. */
    private static final Take AIR = Take.broadcast(1, 30_000);

    private static final Take SHORT = AIR.between(0, 3_000);

    @Test
    void fillsHolesAndCountsThemByPid() throws IOException {
        Take own = SHORT.without(500, 510).flagging(number -> number == 900).without(2_000, 2_001);
        Merged merged = Merged.of(own, SHORT.without(2_000, 2_001));

        assertArrayEquals(SHORT.without(2_000, 2_001).bytes(), merged.bytes());
        assertThat(merged.report().inputs())
                .containsExactly(
                        new MergeReport.Input("0.ts", Use.OWN, 2_988, 1, 0),
                        new MergeReport.Input("1.ts", Use.PACKETS, 2_999, 0, 0));
        assertThat(merged.sum(MergeReport.Pid::addedPackets)).isEqualTo(11);
        assertThat(merged.sum(MergeReport.Pid::packets)).isEqualTo(2_999);
        assertThat(merged.sum(MergeReport.Pid::holes)).isOne();
        assertThat(merged.report().pids().get(0))
                .extracting(MergeReport.Pid::pid, MergeReport.Pid::missingPackets)
                .containsExactly(Take.VIDEO_PID, 1L);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 20000, 15000, 30000",
        "15000, 30000, 0, 20000",
        "14000, 16000, 0, 30000",
        "0, 30000, 14000, 16000",
        "0, 15010, 15000, 30000",
        "26000, 30000, 0, 26010"
    })
    void coversAllThatAnyRecordingCovers(int ownFrom, int ownTo, int otherFrom, int otherTo) throws IOException {
        Merged merged = Merged.of(AIR.between(ownFrom, ownTo), AIR.between(otherFrom, otherTo));
        assertArrayEquals(AIR.numbers(), merged.take().numbers());
    }

    @Test
    void joinsARecordingThatOverlapsOnlyAThird() throws IOException {
        Merged merged = Merged.of(AIR.between(0, 9_000), AIR.between(20_000, 30_000), AIR.between(8_000, 21_000));
        assertArrayEquals(AIR.numbers(), merged.take().numbers());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void bridgesAHoleOfManyWindows(boolean inTheFirst) throws IOException {
        Take air = Take.broadcast(2, 125_000);
        Take holed = air.without(10_050, 115_020).losing(0.01, 1);
        Take other = air.losing(0.01, 2);
        Merged merged = inTheFirst ? Merged.of(holed, other) : Merged.of(other, holed);
        assertArrayEquals(Take.union(holed, other).numbersByPid(), merged.take().numbersByPid());
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 3_000_000_000L, 20_000_000_000L})
    void bridgesAnOutageHoweverSparselyTheRecordingsAreSampled(long expectedBytes) throws IOException {
        Take air = Take.broadcast(2, 125_000);
        Take[] takes = {air.without(30_050, 75_020).losing(0.01, 1), air.losing(0.01, 2)};
        List<RecordingMerge.Scanned> scanned = new ArrayList<>();
        for (Take take : takes) {
            scanned.add(new RecordingMerge.Input("", expectedBytes, () -> new ByteArrayInputStream(take.bytes()))
                    .scan(count -> {}));
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        RecordingMerge.run(scanned, out::write, Workers.late(), count -> {});
        assertArrayEquals(
                Take.union(takes).numbersByPid(), Take.of(out.toByteArray()).numbersByPid());
    }

    /** As when one storm passes two houses: between the packets that both have, each has what the other lacks. */
    @ParameterizedTest
    @CsvSource({
        "2000, 20000, 16000, 38000",
        "16000, 38000, 2000, 20000",
        "0, 20000, 3000, 36000",
        "3000, 40000, 1000, 25000"
    })
    void ordersWhatLiesBetweenOverlappingHoles(int ownFrom, int ownTo, int otherFrom, int otherTo) throws IOException {
        Take air = Take.broadcast(4, 40_000);
        Take own = air.without(ownFrom, ownTo);
        Take other = air.without(otherFrom, otherTo);
        assertArrayEquals(
                Take.union(own, other).numbersByPid(),
                Merged.of(own, other).take().numbersByPid());
    }

    /** A few packets that only one has, just before its long hole, must not keep all that fills the hole in doubt. */
    @ParameterizedTest
    @ValueSource(ints = {1_000, 3_000, 30_000})
    void fillsAHoleWhoseBrinkNoOtherRecordingHas(int length) throws IOException {
        Take air = Take.broadcast(5, 40_000);
        Take own = air.without(5_090, 5_090 + length);
        Take other = air.without(5_005, 5_125).losing(0.02, 1);
        Merged merged = Merged.of(own, other);
        assertThat(merged.lacksInOrder(own)).isZero();
        assertThat(merged.take().numbers())
                .containsExactlyInAnyOrder(Take.union(own, other).numbers());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aStormThatPassesThreeHousesInTurnCostsOnlyWhatAllLost(int own) throws IOException {
        Take air = Take.broadcast(6, 90_000);
        Take[] takes = {air.without(5_050, 40_020), air.without(20_030, 60_070), air.without(35_010, 85_040)};
        Collections.rotate(Arrays.asList(takes), own);
        assertArrayEquals(
                Take.union(takes).numbersByPid(), Merged.of(takes).take().numbersByPid());
    }

    @ParameterizedTest
    @ValueSource(strings = {"wraps", "jumps ahead", "jumps back", "stands still"})
    void mendsWhereTheClock(String does) throws IOException {
        IntToLongFunction clock = number -> (long) number * Take.TICKS_PER_PACKET
                + switch (does) {
                    case "wraps" -> -1_550L * Take.TICKS_PER_PACKET;
                    case "jumps ahead" -> number < 1_550 ? 0 : 324_000_000;
                    case "jumps back" -> number < 1_550 ? 90_000 : 60_000;
                    default -> (long) -number * Take.TICKS_PER_PACKET;
                };
        Take air = Take.broadcast(3, 4_000, clock);
        Take own = air.without(1_400, 1_700).without(2_500, 2_520);
        Take other = air.without(1_000, 1_100).without(1_800, 1_950);
        assertArrayEquals(air.numbers(), Merged.of(own, other).take().numbers());
        assertArrayEquals(air.numbers(), Merged.of(other, own).take().numbers());
    }

    /** Only the clock can order what the two have between the same packets. */
    @ParameterizedTest
    @CsvSource({"0, 1", "300, 1", "300, 7", "20, 3"})
    void ordersByAClockThatWrapsOrAlternatesBetweenTimeLines(int secondsApart, int pcrsInARow) throws IOException {
        Take air = Take.broadcast(
                3,
                12_000,
                number -> (number - 6_050L) * Take.TICKS_PER_PACKET
                        + number / 100 / pcrsInARow % 2 * secondsApart * 90_000L);
        Take own = air.without(5_010, 5_730).without(5_930, 6_420).without(6_680, 7_030);
        Take other = air.without(4_900, 5_290).without(5_620, 6_090).without(6_310, 7_100);

        assertArrayEquals(
                Take.union(own, other).numbersByPid(),
                Merged.of(own, other).take().numbersByPid());
    }

    @ParameterizedTest
    @CsvSource({"188, 192", "192, 204", "204, 188"})
    void readsEveryPacketSizeAndWrites188(int ownStride, int otherStride) throws IOException {
        Merged merged = Merged.of(
                SHORT.without(100, 200).bytes(ownStride),
                SHORT.without(700, 900).bytes(otherStride));
        assertArrayEquals(SHORT.bytes(), merged.bytes());
    }

    @Test
    void addsNoPidThatTheFirstRecorderLeftOut() throws IOException {
        Take filtered = AIR.withPids(pid -> pid == Take.AUDIO_PID);
        Merged merged = Merged.of(filtered.without(11_000, 14_000).without(500, 600), AIR);
        assertArrayEquals(filtered.numbers(), merged.take().numbers());
    }

    @Test
    void takesWhatItCanFromAFilteredRecording() throws IOException {
        Take own = AIR.losing(0.05, 1);
        Take other = AIR.withPids(pid -> pid == Take.AUDIO_PID);
        assertArrayEquals(
                Take.union(own, other).numbersByPid(),
                Merged.of(own, other).take().numbersByPid());
    }

    /** Wrong bytes at the start call for a window. It ends near packet 12,000, and its margin near 13,000. */
    @ParameterizedTest
    @CsvSource({"11990, 12000", "11999, 12001", "12000, 12016", "11000, 13000", "12990, 13010", "10500, 13500"})
    void aHoleAtTheEdgeOfAWindowIsFilledOnce(int from, int to) throws IOException {
        Take air = AIR.between(0, 16_000);
        Take holed = air.without(from, to).spoiling(number -> number == 10, 60, 0xFF);
        assertArrayEquals(air.numbers(), Merged.of(holed, air).take().numbers());
        assertArrayEquals(air.numbers(), Merged.of(air, holed).take().numbers());
    }

    @ParameterizedTest
    @ValueSource(ints = {700, 2_100, 4_900, 7_001})
    void nothingIsLostOrDoubledBetweenLockstepAndWindows(int packetsBetweenVotes) throws IOException {
        Take own = AIR.spoiling(number -> number > 5_000 && number % packetsBetweenVotes == 0, 60, 0xFF)
                .keeping(number -> number % 333 > 4 || number % packetsBetweenVotes == 0);
        Take other = AIR.keeping(number -> (number + 100) % 333 > 4 || number % packetsBetweenVotes == 0);

        Merged merged = Merged.of(own, other, AIR);

        assertArrayEquals(AIR.bytes(), merged.bytes());
        assertThat(merged.sum(MergeReport.Pid::addedPackets)).isEqualTo(AIR.size() - own.size());
        assertThat(merged.sum(MergeReport.Pid::holes)).isZero();
    }

    @Test
    void mendsABroadcastThatLoopsClockAndAll() throws IOException {
        List<byte[]> air = new ArrayList<>();
        for (int lap = 0; lap < 3; lap++) {
            air.addAll(AIR.packets());
        }
        List<byte[]> own = new ArrayList<>(air);
        own.subList(70_000, 70_500).clear();
        List<byte[]> other = new ArrayList<>(air);
        other.subList(35_000, 35_050).clear();

        assertArrayEquals(
                new Take(air).numbers(),
                Merged.of(new Take(own), new Take(other)).take().numbers());
    }

    @Test
    void aRecordingThatIsStillGrowingIsUsedAsFarAsItWasFirstRead() throws IOException {
        Iterator<Take> readings = List.of(SHORT, AIR).iterator();
        RecordingMerge.Input growing = new RecordingMerge.Input(
                "a.ts", 0, () -> new ByteArrayInputStream(readings.next().bytes()));
        RecordingMerge.Input other = new RecordingMerge.Input("b.ts", 0, () -> new ByteArrayInputStream(SHORT.bytes()));

        MergeReport report = RecordingMerge.run(
                List.of(growing.scan(count -> {}), other.scan(count -> {})),
                (bytes, offset, length) -> {},
                Workers.late(),
                count -> {});

        assertThat(report.pids().stream().mapToLong(MergeReport.Pid::packets).sum())
                .isEqualTo(SHORT.size());
    }

    @Test
    void stuffingWithoutPayloadIsCountedAmongThePacketsOfOtherPids() throws IOException {
        List<byte[]> air = new ArrayList<>(SHORT.packets());
        byte[] stuffing = new byte[188];
        Arrays.fill(stuffing, (byte) 0xFF);
        System.arraycopy(
                new byte[] {0x47, 1, 0, (byte) (0x20 | air.get(1_000)[3] & 0xF), (byte) 183, 0}, 0, stuffing, 0, 6);
        int[] audio = SHORT.between(1_001, 1_100)
                .withPids(pid -> pid == Take.AUDIO_PID)
                .numbers();
        air.subList(1_001, 1_100).replaceAll(packet -> packet[2] == 0 ? stuffing : packet);
        List<byte[]> own = new ArrayList<>(air);
        own.subList(1_001, audio[3]).removeIf(packet -> packet == stuffing);
        List<byte[]> other = new ArrayList<>(air);
        other.subList(audio[5], 1_100).removeIf(packet -> packet == stuffing);

        Take merged = Merged.of(new Take(own), new Take(other)).take();

        assertArrayEquals(new Take(air).numbersByPid(), merged.numbersByPid());
    }

    @Test
    void wrongBytesGiveWayToTwoOtherRecordingsAndNotToOne() throws IOException {
        Take own = SHORT.spoiling(number -> number % 500 == 250, 60, 0xFF);
        assertArrayEquals(own.bytes(), Merged.of(own, SHORT).bytes());

        Merged outvoted = Merged.of(own, SHORT, SHORT);
        assertArrayEquals(SHORT.bytes(), outvoted.bytes());
        assertThat(outvoted.sum(MergeReport.Pid::correctedPackets)).isEqualTo(6);
        assertThat(outvoted.sum(MergeReport.Pid::addedPackets)).isZero();
    }

    @Property(tries = 5, seed = "1", shrinking = ShrinkingMode.OFF)
    void lacksOnlyWhatEveryRecordingLacks(@ForAll long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        Take[] takes = new Take[random.nextInt(2, 5)];
        Arrays.setAll(
                takes,
                n -> AIR.between(random.nextInt(14_000), random.nextInt(16_000, 30_000))
                        .losing(0.02, random.nextLong()));
        assertArrayEquals(
                Take.union(takes).numbersByPid(), Merged.of(takes).take().numbersByPid(), "seed " + seed);
    }

    @Property(tries = 20, seed = "1", shrinking = ShrinkingMode.OFF)
    void aMangledRecordingCostsTheFirstNothing(@ForAll long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        byte[] mangled = SHORT.bytes();
        for (int n = random.nextInt(300); n > 0; n--) {
            mangled[random.nextInt(mangled.length / 188) * 188 + random.nextInt(12)] = (byte) random.nextInt();
        }
        System.arraycopy(mangled, random.nextInt(400_000), mangled, random.nextInt(400_000), random.nextInt(100_000));
        Take own = SHORT.losing(0.05, seed);
        assertThat(Merged.of(own.bytes(), mangled).lacksInOrder(own)).isZero();
    }

    @Test
    void aStrangerAmongTheRecordingsIsNamedAndLeftOut() throws IOException {
        Merged merged = Merged.of(SHORT.without(5, 50), Take.broadcast(9, 3_000), SHORT);
        assertArrayEquals(SHORT.bytes(), merged.bytes());
        assertThat(merged.report().inputs())
                .extracting(MergeReport.Input::use)
                .containsExactly(Use.OWN, Use.NOTHING_IN_COMMON, Use.PACKETS);
    }

    @Test
    void refusesRecordingsThatDoNotOverlap() {
        assertThatThrownBy(() -> Merged.of(SHORT, AIR.between(3_000, 6_000)))
                .isInstanceOf(RecordingException.class)
                .hasMessageStartingWith("0.ts has nothing in common with 1.ts");
    }

    @Test
    void refusesARecordingOfFlaggedPacketsAlone() {
        assertThatThrownBy(() -> Merged.of(SHORT, SHORT.flagging(number -> true)))
                .isInstanceOf(RecordingException.class)
                .hasMessageStartingWith("1.ts has no packet that was received without errors");
    }

    @Test
    void takesTheMostRecordingsAndRefusesOneMore() throws IOException {
        Take[] takes = new Take[RecordingMerge.MOST_INPUTS + 1];
        Arrays.setAll(takes, n -> SHORT.between(0, 100 + n));
        assertArrayEquals(
                takes[takes.length - 2].bytes(),
                Merged.of(Arrays.copyOf(takes, takes.length - 1)).bytes());
        assertThatThrownBy(() -> Merged.of(takes)).hasMessageStartingWith("Name from 2 to 31 recordings");
    }

    @Test
    void closesEveryStreamWhenTheOutputFails() {
        int[] open = {0};
        RecordingMerge.Input input = new RecordingMerge.Input("a.ts", 0, () -> {
            open[0]++;
            return new ByteArrayInputStream(SHORT.bytes()) {
                @Override
                public void close() {
                    open[0]--;
                }
            };
        });
        IOException full = new IOException("full");
        assertThatThrownBy(() -> RecordingMerge.run(
                        List.of(input.scan(count -> {}), input.scan(count -> {})),
                        (bytes, offset, length) -> {
                            throw new UncheckedIOException(full);
                        },
                        Workers.late(),
                        count -> {}))
                .isSameAs(full);
        assertThat(open[0]).isZero();
    }
}
