package org.mendcast.engine.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.Workers;
import org.mendcast.engine.ts.TsPacket;

/** What lockstep does without the windows, and where it leaves off. */
class LockstepTest {
    private static final Take AIR = Take.broadcast(1, 20_000);

    private final ByteArrayOutputStream written = new ByteArrayOutputStream();
    private IntPredicate takenFromHelpers = pid -> true;
    private IntPredicate landmarks = number -> true;
    private Lockstep lockstep;

    @ParameterizedTest
    @ValueSource(ints = {1, 16, 255, 256, 5_000})
    void fillsAHoleThatAnotherRecordingCovers(int length) throws IOException {
        assertThat(run(AIR.without(1_000, 1_000 + length), AIR.without(9_000, 9_000 + length)))
                .isTrue();
        assertArrayEquals(AIR.bytes(), written.toByteArray());
    }

    @Test
    void fillsHolesThatOverlapFromAThirdRecording() throws IOException {
        assertThat(run(AIR.without(1_000, 1_100), AIR.without(1_050, 1_200), AIR.without(900, 950)))
                .isTrue();
        assertArrayEquals(AIR.bytes(), written.toByteArray());
    }

    @Test
    void passesAHoleThatAllRecordingsHave() throws IOException {
        Take holed = AIR.without(1_000, 1_005);
        assertThat(run(holed, holed)).isTrue();
        assertArrayEquals(holed.bytes(), written.toByteArray());
    }

    @Test
    void runsFromTheEarliestStartToTheLatestEnd() throws IOException {
        assertThat(run(AIR.between(12_000, 15_000), AIR.between(0, 13_000), AIR.between(14_000, 20_000)))
                .isTrue();
        assertArrayEquals(AIR.bytes(), written.toByteArray());
    }

    @Test
    void keepsTheFirstRecordingsOwnVersionOfAPidThatIsNotTaken() throws IOException {
        takenFromHelpers = pid -> pid != Take.TEXT_PID;
        Take text = AIR.withPids(pid -> pid == Take.TEXT_PID);
        Take rewritten = Take.union(AIR, text.spoiling(number -> true, 60, 0xFF));
        Take own = AIR.without(1_000, 1_200);

        assertThat(run(own, rewritten.without(5_000, 5_200))).isTrue();

        assertArrayEquals(Take.union(own, AIR.withPids(takenFromHelpers)).bytes(), written.toByteArray());
    }

    @Test
    void doesNotMistakeLaterPaddingForWhatOneRecordingLost() throws IOException {
        List<byte[]> air = new ArrayList<>(AIR.packets());
        for (int n = 0; n < 2; n++) {
            byte[] padding = new byte[TsPacket.SIZE];
            System.arraycopy(new byte[] {0x47, 2, 0, 0x20, (byte) 183}, 0, padding, 0, 5);
            air.add(1_000 + 20 * n, padding);
        }
        List<byte[]> other = new ArrayList<>(air);
        other.remove(1_000);

        assertThat(run(new Take(air), new Take(other))).isTrue();

        assertArrayEquals(new Take(air).bytes(), written.toByteArray());
    }

    @ParameterizedTest
    @CsvSource({
        "10000, 10020, 10010, 10030",
        "10010, 10030, 10000, 10020",
        "10000, 10020, 10020, 10030",
        "10000, 10016, 10005, 10021",
        "10000, 13000, 12990, 13010",
        "10000, 11000, 10500, 11600"
    })
    void ordersWhatLiesBetweenHolesThatOverlap(int ownFrom, int ownTo, int otherFrom, int otherTo) throws IOException {
        Take own = AIR.without(ownFrom, ownTo);
        Take other = AIR.without(otherFrom, otherTo);
        assertThat(run(own, other)).isTrue();
        assertArrayEquals(
                Take.union(own, other).numbersByPid(),
                Take.of(written.toByteArray()).numbersByPid());
    }

    @Test
    void goesThroughTheHolesOfARecordingThatCoversAnothersHole() throws IOException {
        Take other = AIR.without(1_100, 1_103).without(1_500, 1_520);
        assertThat(run(AIR.without(1_000, 2_000), other)).isTrue();
        assertArrayEquals(other.bytes(), written.toByteArray());
    }

    @Test
    void putsWrongBytesToTheVote() throws IOException {
        assertThat(run(AIR.spoiling(number -> number == 10_000, 60, 0xFF), AIR, AIR))
                .isTrue();
        assertArrayEquals(AIR.bytes(), written.toByteArray());
    }

    /** Each recording has lost the showing that the other has, and the counters are the same in both. */
    @Test
    void doesNotMistakeARepeatForTheEndOfAHole() throws IOException {
        List<byte[]> air = new ArrayList<>(AIR.between(0, 3_000).packets());
        air.addAll(1_500, List.copyOf(air.subList(1_000, 1_500)));
        List<byte[]> own = new ArrayList<>(air);
        own.subList(1_700, 1_710).clear();
        List<byte[]> other = new ArrayList<>(air);
        other.subList(1_200, 1_210).clear();

        assertThat(run(new Take(own), new Take(other))).isTrue();

        assertArrayEquals(new Take(air).bytes(), written.toByteArray());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void sitsOutAHoleBeyondItsReach(boolean inTheFirst) throws IOException {
        Take air = Take.broadcast(3, 50_000);
        Take holed = air.without(5_000, 45_000);
        assertThat(inTheFirst ? run(holed, air) : run(air, holed)).isTrue();
        assertArrayEquals(air.bytes(), written.toByteArray());
    }

    @Test
    void findsTheMomentInWhichTheSignalCameBack() throws IOException {
        Take air = Take.broadcast(3, 50_000);
        Take holed = air.without(5_000, 25_010).without(25_050, 45_000);
        landmarks = number -> number % 500 == 0;
        assertThat(run(holed, air.without(25_020, 25_030))).isTrue();
        assertArrayEquals(air.bytes(), written.toByteArray());
    }

    @Test
    void stopsShortOfTwoOutagesThatLeaveNothingShared() throws IOException {
        Take air = Take.broadcast(3, 60_000);
        assertThat(run(air.without(5_000, 30_000), air.without(25_000, 55_000))).isFalse();
        int count = written.size() / TsPacket.SIZE;
        assertThat(count).isBetween(20_000, 25_000);
        assertArrayEquals(air.between(0, count).bytes(), written.toByteArray());
    }

    @Test
    void stopsShortOfAStrayPacket() throws IOException {
        assertStopsShortOf(10_000, AIR, withStrayAt(10_000));
    }

    @Test
    void handsOnWhatItWroteLastWithItsWitnesses() throws IOException {
        run(AIR.without(9_000, 9_010), withStrayAt(10_000));
        Strip history = new Strip(0);
        lockstep.extend(history);

        int first = written.size() / TsPacket.SIZE - history.size();
        assertThat(history.size()).isBetween(2 * Splicer.MARGIN_PACKETS, Splicer.HISTORY_PACKETS);
        for (int i = 0; i < history.size(); i++) {
            assertThat(history.key(i)).isEqualTo(new Keyer().key(AIR.packets().get(first + i), 0));
            assertThat(history.witnesses(i)).isEqualTo(first + i >= 9_000 && first + i < 9_010 ? 2 : 3);
        }
    }

    private static Take withStrayAt(int index) {
        List<byte[]> packets = new ArrayList<>(AIR.packets());
        packets.add(index, Take.broadcast(2, 1).packets().get(0));
        return new Take(packets);
    }

    private void assertStopsShortOf(int number, Take... takes) throws IOException {
        assertThat(run(takes)).isFalse();
        int count = written.size() / TsPacket.SIZE;
        assertThat(count).isBetween(number - 4 * Lockstep.LAG_PACKETS, number - Lockstep.LAG_PACKETS);
        assertArrayEquals(AIR.between(0, count).bytes(), written.toByteArray());
        assertThat(lockstep.ownIndex()).isEqualTo(count);
        assertThat(lockstep.position()).isEqualTo(count - 1);
    }

    private boolean run(Take... takes) throws IOException {
        List<Reel> reels = new ArrayList<>();
        Reel.Shared shared = new Reel.Shared(Take.VIDEO_PID, new RecordingClock(0, 0), new Repeats(), reels);
        for (Take take : takes) {
            Feed feed = new Feed(new ByteArrayInputStream(take.bytes()), Workers.late(), 1, count -> {});
            Spool spool = new Spool(feed, take.size());
            int[] numbers = take.numbers();
            Course course = new Course(
                    IntStream.range(0, numbers.length)
                            .filter(n -> landmarks.test(numbers[n]))
                            .asDoubleStream()
                            .toArray(),
                    Arrays.stream(numbers).filter(landmarks).asDoubleStream().toArray());
            reels.add(new Reel(spool, course, take.size(), 1 << reels.size(), shared));
        }
        int[] suppliersByPid = new int[TsPacket.PID_COUNT];
        Arrays.setAll(suppliersByPid, pid -> takenFromHelpers.test(pid) ? (1 << takes.length) - 1 : Witnesses.OWN);
        Window window = new Window(reels, suppliersByPid, shared.repeats());
        lockstep = new Lockstep(reels, suppliersByPid, window, new Tally(), written::write);
        return lockstep.run(new long[takes.length]);
    }
}
