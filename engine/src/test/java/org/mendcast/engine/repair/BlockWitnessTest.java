package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.merge.Strips;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.repair.wire.Listing;
import org.mendcast.engine.testing.VideoWithFiller;

/** A loss of 16 packets leaves no trace, so only a second witness shows that nothing is missing. */
class BlockWitnessTest {
    private static final int FIRST_HELPER = 4;
    private static final int SECOND_HELPER = 5;

    private final VideoWithFiller air = new VideoWithFiller(100, n -> false);

    @Test
    void aHelperThatOnlyListedTheOpeningPcrDoesNotConfirmThatNothingFollows() {
        Block block = new Block(Strips.of(air.at(n -> n == 0), FIRST_HELPER), null, 0);
        block.strip.witnessAll(Witnesses.VOUCHED, 1 << FIRST_HELPER);

        block.answered = 1 << SECOND_HELPER;
        block.countVotes();
        assertThat(block.unconfirmed).isTrue();

        block.answered |= 1 << FIRST_HELPER;
        block.countVotes();
        assertThat(block.unconfirmed).isFalse();
    }

    @Test
    void aListingConfirmsNoPacketBesideOneThatItLeavesOut() {
        Block block = new Block(Strips.of(air.at(n -> n < 20), 0), null, 0);
        block.strip.witnessAll(1 << FIRST_HELPER, 0);
        block.strip.add(Strips.of(air.whole(), 0).key(20), 1 << FIRST_HELPER, 1 << FIRST_HELPER);

        assertThat(IntStream.range(0, 20).filter(n -> (SurveyResponder.grade(block, n) & Listing.CONFIRMED) == 0))
                .containsExactly(19);
    }
}
