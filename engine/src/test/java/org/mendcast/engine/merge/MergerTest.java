package org.mendcast.engine.merge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.ts.TsPacket;

class MergerTest {
    private static final Take AIR = Take.broadcast(1, 1_000);
    private static final Take VIDEO = AIR.withPids(pid -> pid == Take.VIDEO_PID);

    private final Merger merger = new Merger(new Repeats());

    @Test
    void fillsHolesAndBothEndsInBroadcastOrder() {
        Strip base = Strips.of(AIR.between(100, 900).without(330, 470), 0);
        merge(base, AIR, 1, Certainty.PROVEN);

        assertArrayEquals(AIR.bytes(), Strips.fit(base).bytes());
        assertThat(merger.insertedCount()).isEqualTo(340);
        assertThat(List.of(base.witnesses(200), base.witnesses(400))).containsExactly(0b11, 0b10);
    }

    @Test
    void fillsAHoleThatTheCountersHide() {
        int[] numbers = VIDEO.numbers();
        Strip base = Strips.of(VIDEO.without(numbers[20], numbers[36]), 0);
        merge(base, VIDEO, 1, Certainty.PROVEN);
        assertArrayEquals(numbers, Strips.fit(base).numbers());
    }

    @Test
    void outvotesAGarbledFrameStartInSilence() {
        Take air = Take.of(AIR.between(0, 200).bytes());
        for (int n = 110; n < 123; n++) {
            byte[] packet = air.packets().get(n);
            Arrays.fill(packet, TsPacket.HEADER_SIZE + 8, TsPacket.SIZE, (byte) (n == 110 ? 1 : 0));
            System.arraycopy(
                    new byte[] {(byte) (n == 110 ? 0x43 : 0x03), 0, (byte) (0x10 | (n & 15))}, 0, packet, 1, 3);
        }
        Strip base = Strips.of(air.spoiling(number -> number == 110, 50, 0xFF), 0);
        merge(base, air, 1, Certainty.PROVEN);
        merge(base, air, 2, Certainty.PROVEN);
        assertArrayEquals(air.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void outvotesAGarbledPacketBesideAHoleThatTheCountersHide() {
        int[] numbers = VIDEO.numbers();
        Take own = VIDEO.without(numbers[21], numbers[37]).spoiling(number -> number == numbers[20], 50, 0xFF);
        Strip base = Strips.of(own, 0);
        merge(base, VIDEO, 1, Certainty.LIKELY);
        merge(base, VIDEO, 2, Certainty.LIKELY);
        assertArrayEquals(VIDEO.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void takesOnlyTheWantedPids() {
        Take own = AIR.without(300, 400);
        Strip base = Strips.of(own, 0);
        merger.merge(base, 0, Strips.of(AIR, 1), pid -> pid == Take.VIDEO_PID, Certainty.SURE);
        assertArrayEquals(Take.union(own, VIDEO).numbers(), Strips.fit(base).numbers());
    }

    @Test
    void putsNothingAmongReleasedPackets() {
        Strip base = Strips.of(AIR.without(150, 200).without(600, 650), 0);
        merger.merge(base, 400, Strips.of(AIR, 1), pid -> true, Certainty.SURE);
        assertArrayEquals(AIR.without(150, 200).numbers(), Strips.fit(base).numbers());
    }

    @Test
    void addsNeitherThePcrThatTheAerialIsAboutToDeliverNorWhatFollows() {
        Strip base = Strips.of(AIR.between(0, 500), 0);
        Strip copy = Strips.of(AIR, 1);
        merger.merge(base, 0, copy, pid -> true, Certainty.SURE, Stamp.ticks(copy.stamp(500)));

        assertThat(base.size()).isEqualTo(500);
        assertThat(List.of(merger.firstDoubtful(), merger.lastDoubtful())).containsExactly(500, 999);
    }

    @Test
    void runsThatNeitherCopyJoinsAreOrderedByTheirPcrs() {
        Take own = AIR.without(101, 700);
        Take other = AIR.between(300, 501);
        Strip base = Strips.of(own, 0);
        merge(base, other, 1, Certainty.PROVEN);
        assertArrayEquals(Take.union(own, other).numbers(), Strips.fit(base).numbers());
    }

    @Test
    void withoutAPcrBetweenThemRunsWaitForProofOrForTheCounters() {
        int[] numbers = VIDEO.numbers();
        Strip base = Strips.of(VIDEO.without(numbers[10], numbers[13]), 0);
        Take other = VIDEO.without(numbers[13], numbers[16]);

        merge(base, other, 1, Certainty.PROVEN);
        assertThat(merger.doubtfulCount()).isEqualTo(3);
        merge(base, other, 1, Certainty.LIKELY);
        assertArrayEquals(numbers, Strips.fit(base).numbers());
    }

    @Test
    void neighboursThatTwoCopiesLostInTurnAreBothKept() {
        int[] numbers = VIDEO.numbers();
        Strip base = Strips.of(VIDEO.without(numbers[11], numbers[12]), 0);
        merge(base, VIDEO.without(numbers[10], numbers[11]), 1, Certainty.LIKELY);
        assertArrayEquals(numbers, Strips.fit(base).numbers());
    }

    @Test
    void barePcrsThatCopiesLostInTurnAreNotVersionsOfOnePacket() {
        int pcrPid = 0x105;
        Take air = AIR.spoiling(number -> number % 100 == 0, 2, Take.VIDEO_PID ^ pcrPid);
        air.withPids(pid -> pid == pcrPid).packets().forEach(packet -> packet[3] = 0x20);
        Strip base = Strips.of(air.without(400, 401), 0);

        merge(base, air.without(500, 501), 1, Certainty.LIKELY);
        merge(base, air.without(500, 501), 2, Certainty.LIKELY);

        assertArrayEquals(air.numbers(), Strips.fit(base).numbers());
    }

    @Test
    void ownBytesStandAgainstOneWitnessAndFallToTwo() {
        Take own = AIR.spoiling(number -> number == 450, 60, 0xFF);
        Strip base = Strips.of(own, 0);

        merge(base, AIR, 1, Certainty.SURE);
        merge(base, AIR, 1, Certainty.SURE);
        assertThat(Ballot.isContested(base, 450)).isTrue();
        assertArrayEquals(own.bytes(), Strips.fit(base).bytes());

        merge(base, AIR, 2, Certainty.SURE);
        assertArrayEquals(AIR.bytes(), Strips.fit(base).bytes());
        assertThat(Ballot.hasOwnVersion(base, 450)).isTrue();
    }

    @Test
    void helpersThatDisagreeFillNothingUntilAThirdDecides() {
        Take own = AIR.without(450, 451);
        Strip base = Strips.of(own, 0);

        merge(base, AIR.spoiling(number -> number == 450, 60, 0xFF), 1, Certainty.SURE);
        merge(base, AIR, 2, Certainty.SURE);
        assertArrayEquals(own.bytes(), Strips.fit(base).bytes());

        merge(base, AIR, 3, Certainty.SURE);
        assertArrayEquals(AIR.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void versionsBeyondTheLimitAreCounted() {
        Strip base = Strips.of(AIR, 0);
        for (int receiver = 1; receiver <= Rival.MOST_PER_PLACE + 2; receiver++) {
            merge(base, AIR.spoiling(number -> number == 450, 60, receiver), receiver, Certainty.SURE);
        }
        assertThat(merger.overflowCount()).isEqualTo(2);
        assertArrayEquals(AIR.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void aPacketWhosePidWasSpoiltIsNotTakenIn() {
        int audio = AIR.withPids(pid -> pid == Take.AUDIO_PID).numbers()[70];
        Strip base = Strips.of(AIR, 0);
        merge(base, AIR.spoiling(number -> number == audio, 2, 0x01), 1, Certainty.LIKELY);
        assertArrayEquals(AIR.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void paddingComesOutAsLongAsItWasBroadcast() {
        Take air = withPayloads(number -> number > 210 && number < 790, 1);
        Strip base = Strips.of(at(air, n -> n < 330 || n >= 385), 0);
        merge(base, at(air, n -> n < 640 || n >= 660), 1, Certainty.SURE);
        assertArrayEquals(air.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void aRepeatIsNotMistakenForItsEarlierShowing() {
        Take air = withPayloads(number -> number > 210 && number < 790, 128);
        Strip base = Strips.of(at(air, n -> n < 420 || n >= 680), 0);
        merge(base, at(air, n -> n >= 400), 1, Certainty.SURE);
        assertArrayEquals(air.bytes(), Strips.fit(base).bytes());
    }

    @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
    void theBaseKeepsEveryPacketInItsOrder(@ForAll long seed, @ForAll Certainty certainty) {
        Take own = AIR.losing(0.4, seed);
        Strip base = Strips.of(own, 0);
        merge(base, AIR.losing(0.4, ~seed).spoiling(number -> (number + seed) % 37 == 0, 3, 0x05), 1, certainty);
        assertThat(Strips.fit(base).packets()).as("seed %d", seed).containsSubsequence(own.packets());
    }

    @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
    void whatIsProvenIsNeverMisplaced(@ForAll long seed, @ForAll boolean pcrsAreLost) {
        Take air = AIR.keeping(number -> !pcrsAreLost || number % 100 != 0);
        Strip base = Strips.of(air.losing(0.5, seed), 0);
        for (int receiver = 1; receiver <= 3; receiver++) {
            merge(base, air.losing(0.5, seed + receiver), receiver, Certainty.PROVEN);
        }
        Take merged = Strips.fit(base);
        assertArrayEquals(Take.union(merged).numbersByPid(), merged.numbersByPid(), "seed " + seed);
    }

    @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
    void everyPacketOfTheCopyIsPlacedOrCountedAsDoubtful(@ForAll long seed, @ForAll Certainty certainty) {
        Take own = AIR.losing(0.3, seed);
        Take other = AIR.losing(0.3, ~seed);
        Strip base = Strips.of(own, 0);
        merge(base, other, 1, certainty);
        long rivals = IntStream.range(0, base.size())
                .filter(index -> base.rivals(index) != null)
                .count();
        assertThat(base.size() + rivals + merger.doubtfulCount())
                .as("seed %d", seed)
                .isEqualTo(Take.union(own, other).size());
    }

    @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
    void aSecondMergeAddsOnlyWhatWasInDoubt(@ForAll long seed, @ForAll Certainty certainty) {
        Strip base = Strips.of(AIR.losing(0.2, seed), 0);
        Take other = AIR.losing(0.2, ~seed);
        merge(base, other, 1, certainty);
        int doubtful = merger.doubtfulCount();
        Take once = Strips.fit(base);

        merge(base, other, 1, certainty);

        assertThat(merger.insertedCount()).as("seed %d", seed).isLessThanOrEqualTo(doubtful);
        assertThat(Strips.fit(base).packets()).containsSubsequence(once.packets());
    }

    private void merge(Strip base, Take copy, int receiver, Certainty certainty) {
        merger.merge(base, 0, Strips.of(copy, receiver), pid -> true, certainty);
    }

    /** The broadcast with payloads that come round after so many packets. With a period of 1 they are padding. */
    private static Take withPayloads(IntPredicate numbers, int period) {
        Take air = Take.of(AIR.bytes());
        for (int n = 0; n < air.size(); n++) {
            byte[] packet = air.packets().get(n);
            if (numbers.test(n) && !TsPacket.hasPcr(packet, 0)) {
                packet[1] &= ~0x40;
                System.arraycopy(AIR.packets().get(1 + n % period), 4, packet, 4, TsPacket.SIZE - 4);
                Arrays.fill(packet, 4, period == 1 ? TsPacket.SIZE : 5, (byte) 0xFF);
            }
        }
        return air;
    }

    private static Take at(Take take, IntPredicate indexes) {
        return new Take(IntStream.range(0, take.size())
                .filter(indexes)
                .mapToObj(take.packets()::get)
                .toList());
    }
}
