package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Strips;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.VideoWithFiller;

class CopyTest {
    private final Merger merger = new Merger(new Repeats());

    /** The base's filler follows its packet 139 with the counters in step, and so does packet 140 in each copy. */
    @Test
    void copiesSettleTogetherAnOrderThatEachLeavesOpen() {
        VideoWithFiller air = new VideoWithFiller(400, n -> n >= 260 && n < 290);
        Strip base = Strips.of(air.at(n -> n < 140 || (n >= 268 && n < 285)), 0);
        Take block = air.at(n -> n >= 100 && n <= 200);
        List<Copy> copies = List.of(copy(block, 1), copy(block, 2));
        merger.merge(base, 0, copies.get(0).strip(), pid -> true, Certainty.LIKELY);
        assertThat(merger.insertedCount()).isZero();

        Strip union = Copy.union(copies, merger).strip();
        merger.merge(base, 0, union, pid -> true, Certainty.LIKELY);

        assertThat(Witnesses.count(union.witnesses(40))).isEqualTo(2);
        assertArrayEquals(
                air.at(n -> n <= 200 || (n >= 268 && n < 285)).bytes(),
                Strips.fit(base).bytes());
    }

    private static Copy copy(Take take, int receiver) {
        return new Copy(Strips.of(take, receiver), 0, VideoWithFiller.ticksAt(400), null, Copy.Source.HELPER);
    }
}
