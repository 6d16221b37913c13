package org.mendcast.engine.merge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.VideoWithFiller;

/** Filler fits wherever its counter does, so it is where a merge can go wrong. A PCR comes every 100 packets. */
class FillerMergeTest {
    private final Merger merger = new Merger(new Repeats());

    @Test
    void aReceiverThatCountedMoreFillerBetweenTwoPacketsProvesAHiddenLoss() {
        VideoWithFiller air = new VideoWithFiller(300, n -> n >= 120 && n < 150);
        Strip base = Strips.of(air.without(134, 150), 0);

        merge(base, Strips.of(air.without(123, 126), 1), Certainty.PROVEN);

        assertThat(base.size()).isGreaterThanOrEqualTo(297);
        merge(base, Strips.of(air.without(140, 142), 2), Certainty.SURE);
        assertArrayEquals(air.whole().bytes(), Strips.fit(base).bytes());
    }

    @Test
    void fillerThatWasOnlyPassedOnDoesNotBreakARunThatIsInStep() {
        VideoWithFiller air = new VideoWithFiller(300, n -> n >= 120 && n < 150);
        Take own = air.without(134, 150);
        Strip base = Strips.of(own, 0);

        merge(base, Strips.passedOn(air.without(123, 126)), Certainty.PROVEN);

        assertArrayEquals(own.bytes(), Strips.fit(base).bytes());
    }

    @Test
    void fillerIsNotTakenForASpoiltVersionOfCodedPackets() {
        VideoWithFiller air = new VideoWithFiller(300, n -> n >= 124 && n < 170);
        Strip base = Strips.of(air.without(120, 136), 0);

        merge(base, Strips.of(air.without(160, 163), 1), Certainty.LIKELY);
        merge(base, Strips.of(air.without(150, 153), 2), Certainty.LIKELY);

        assertArrayEquals(air.whole().bytes(), Strips.fit(base).bytes());
        assertThat(IntStream.range(0, base.size())).allMatch(index -> base.rivals(index) == null);
    }

    @Test
    void ofTwoSuccessorsThatFitTheOneWithTwoWitnessesComesFirst() {
        VideoWithFiller air = new VideoWithFiller(400, n -> n >= 260 && n < 290);
        Strip base = Strips.of(air.at(n -> n < 140 || (n >= 268 && n < 285)), 0);
        Strip copy = Strips.of(air.at(n -> n >= 100 && n <= 200), 1);

        merge(base, copy, Certainty.LIKELY);
        assertThat(merger.insertedCount()).isZero();

        copy.witnessAll(Witnesses.VOUCHED, 0);
        merge(base, copy, Certainty.LIKELY);
        assertArrayEquals(
                air.at(n -> n <= 200 || (n >= 268 && n < 285)).bytes(),
                Strips.fit(base).bytes());
    }

    @Test
    void fillerFromBeyondALostPcrIsNotLaidBeforeIt() {
        VideoWithFiller air = new VideoWithFiller(300, n -> n >= 187 && n < 250);
        for (int holeFrom = 190; holeFrom < 200; holeFrom++) {
            for (int holeTo = 201; holeTo < 217; holeTo++) {
                Strip base = Strips.of(air.at(n -> n < 193 || (n >= 196 && n < 200)), 0);
                Strip copy = Strips.of(air.without(holeFrom, holeTo), 1);

                merger.merge(base, 0, copy, pid -> true, Certainty.PROVEN, VideoWithFiller.ticksAt(200));

                assertThat(base.size()).as("lost %d to %d", holeFrom, holeTo).isLessThanOrEqualTo(200);
            }
        }
    }

    @Test
    void fillerNeverStandsAgainstAPcrInTheVote() {
        VideoWithFiller air = new VideoWithFiller(300, n -> n >= 170 && n < 250);
        Strip base = Strips.of(air.without(210, 226), 0);

        merge(base, Strips.of(air.without(190, 206), 1), Certainty.LIKELY);

        assertThat(IntStream.range(0, base.size())).allMatch(index -> base.rivals(index) == null);
    }

    @Test
    void codedPacketsAreNotLeftOutForDoubtOfWhereFillerBelongs() {
        VideoWithFiller air = new VideoWithFiller(200, n -> (n >= 110 && n < 130) || (n >= 150 && n < 190));
        Strip base = Strips.of(air.at(n -> n < 108 || (n >= 160 && n < 164) || n >= 192), 0);

        merge(base, Strips.of(air.at(n -> n < 111 || (n >= 129 && n < 151) || n >= 189), 1), Certainty.LIKELY);

        assertThat(Strips.fit(base).packets())
                .containsSubsequence(air.at(n -> n >= 130 && n < 150).packets());
    }

    private void merge(Strip base, Strip copy, Certainty certainty) {
        merger.merge(base, 0, copy, pid -> true, certainty);
    }
}
