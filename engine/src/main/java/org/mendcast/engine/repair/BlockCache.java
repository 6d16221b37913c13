package org.mendcast.engine.repair;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.TsPacket;

/** The blocks that a channel has released, kept for members whose tuner runs behind or who allow a longer delay. */
final class BlockCache {
    private static final Duration KEPT = Duration.ofSeconds(8);

    /** Eight seconds of 28 Mbit/s. */
    static final long MOST_BYTES = 32L << 20;

    private static final int BYTES_PER_ENTRY = TsPacket.SIZE + 52;
    private static final int BYTES_PER_BLOCK = 400;

    private final Context context;
    private final Cache<Long, Block> blocks;
    private long oldestNumber;
    private long nextNumber;
    private long heldBytes;

    BlockCache(Context context) {
        this.context = context;
        blocks = Caffeine.newBuilder()
                .executor(Runnable::run)
                .ticker(() -> context.nowNanos)
                .expireAfterWrite(KEPT)
                .<Long, Block>evictionListener((number, block, cause) -> heldBytes -= bytesOf(block))
                .build();
    }

    void add(Block block) {
        blocks.put(nextNumber++, block);
        heldBytes += bytesOf(block);
        // Caffeine's own bound would turn the new block away: it keeps what was read most, and these are never read.
        while (oldestNumber < nextNumber
                && (heldBytes > MOST_BYTES || blocks.policy().getIfPresentQuietly(oldestNumber) == null)) {
            Block evicted = blocks.asMap().remove(oldestNumber++);
            if (evicted != null) {
                heldBytes -= bytesOf(evicted);
                context.count(Overflow.BLOCK_CACHE, 1);
            }
        }
    }

    private static long bytesOf(@Nullable Block block) {
        return block == null ? 0 : BYTES_PER_BLOCK + (long) block.strip.size() * BYTES_PER_ENTRY;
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
