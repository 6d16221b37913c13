package org.mendcast.engine.repair;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.mendcast.engine.ts.TsPacket;

/** The blocks that a channel has released, kept for members whose tuner runs behind or who allow a longer delay. */
final class BlockCache {
    private static final Duration KEPT = Duration.ofSeconds(8);

    /** Eight seconds of 28 Mbit/s. */
    private static final long MOST_BYTES = 32L << 20;

    private static final int BYTES_PER_ENTRY = TsPacket.SIZE + 52;
    private static final int BYTES_PER_BLOCK = 400;

    private final Cache<Long, Block> blocks;
    private long oldestNumber;
    private long nextNumber;

    BlockCache(Context context) {
        blocks = Caffeine.newBuilder()
                .executor(Runnable::run)
                .ticker(() -> context.nowNanos)
                .expireAfterWrite(KEPT)
                .maximumWeight(MOST_BYTES)
                .<Long, Block>weigher((number, block) -> BYTES_PER_BLOCK + block.strip.size() * BYTES_PER_ENTRY)
                .evictionListener((number, block, cause) ->
                        context.count(Overflow.BLOCK_CACHE, cause == RemovalCause.SIZE ? 1 : 0))
                .build();
    }

    void add(Block block) {
        blocks.put(nextNumber++, block);
        while (oldestNumber < nextNumber && blocks.policy().getIfPresentQuietly(oldestNumber) == null) {
            oldestNumber++;
        }
    }

    /** The blocks that end after a time, oldest first. */
    List<Block> since(long ticks) {
        List<Block> found = new ArrayList<>();
        for (long number = nextNumber - 1; number >= oldestNumber; number--) {
            Block block = blocks.policy().getIfPresentQuietly(number);
            if (block != null && block.endTicks <= ticks) {
                break;
            } else if (block != null) {
                found.add(block);
            }
        }
        Collections.reverse(found);
        return found;
    }
}
