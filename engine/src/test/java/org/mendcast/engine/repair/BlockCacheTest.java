package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.testing.Unlinked;

class BlockCacheTest {
    private final Context context = new Context(new Unlinked(), 1);
    private final BlockCache cache = new BlockCache(context);

    @Test
    void fullCacheForgetsItsOldestBlocks() {
        IntStream.range(0, 400).forEach(this::add);

        List<Long> kept = cache.since(-1).stream().map(block -> block.ticks).toList();
        assertThat(kept).hasSizeBetween(130, 140);
        assertThat(kept)
                .isEqualTo(LongStream.range(400 - kept.size(), 400).boxed().toList());
        assertThat(context.overflows()).containsEntry("repair_block_cache", 400L - kept.size());
    }

    @Test
    void blocksThatExpireMakeRoomAndAreNoOverflow() {
        for (int number = 0; number < 400; number++) {
            context.nowNanos += Spans.nanos(100);
            add(number);
        }

        assertThat(cache.since(-1)).hasSize(80);
        assertThat(context.overflows()).containsEntry("repair_block_cache", 0L);
    }

    private void add(int number) {
        Strip strip = new Strip(1_000);
        IntStream.range(0, 1_000).forEach(key -> strip.add(key, 1, 0));
        Block block = new Block(strip, new TestProgram(1, 1).map(), 0);
        block.ticks = number;
        block.endTicks = number + 1;
        cache.add(block);
    }
}
