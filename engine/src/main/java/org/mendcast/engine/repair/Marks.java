package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.repair.wire.Message.Mark;

/**
 * Proof of reception. A mark is a recent packet hashed with its sender's identity, so that it cannot be copied from
 * another member. Finding it here shows the same broadcast, and how the two clocks stand.
 */
final class Marks {
    private static final int KEPT = 128;

    /** How many blocks back the marks are taken: some may be lost here, or not have come yet. */
    private static final int[] AGES = {0, 6, 24, 120};

    private final Timeline timeline;
    private final Repeats repeats;
    private final long[] keys = new long[KEPT];
    private final long[] ticks = new long[KEPT];
    private long count;

    Marks(Timeline timeline, Repeats repeats) {
        this.timeline = timeline;
        this.repeats = repeats;
    }

    void onFirstHand(Block block) {
        Strip strip = block.strip;
        for (int i = 0; i < strip.size(); i++) {
            if (repeats.isDistinctive(strip.key(i))) {
                keys[(int) (count % KEPT)] = strip.key(i);
                ticks[(int) (count++ % KEPT)] = block.ticksAt(i);
                return;
            }
        }
    }

    List<Mark> latest(PeerId self) {
        List<Mark> marks = new ArrayList<>(AGES.length);
        for (int n = 0; n < AGES.length && n < count; n++) {
            int slot = (int) ((count - 1 - Math.min(AGES[n], count - 1)) % KEPT);
            marks.add(new Mark(hash(self, keys[slot]), (int) ticks[slot]));
        }
        return marks;
    }

    /** Looks for a partner's marks, newest first, and notes what the first that is found proves. */
    void verify(Partner partner, List<Mark> marks) {
        List<Block> blocks = timeline.between(Long.MIN_VALUE, Long.MAX_VALUE);
        // Marks are mostly PCR packets, which begin a block.
        if (!find(partner, marks, blocks, 1)) {
            find(partner, marks, blocks, Integer.MAX_VALUE);
        }
    }

    private static boolean find(Partner partner, List<Mark> marks, List<Block> blocks, int depth) {
        for (Mark mark : marks) {
            for (int n = blocks.size() - 1; n >= 0; n--) {
                Block block = blocks.get(n);
                for (int i = 0; i < Math.min(depth, block.strip.size()); i++) {
                    if (hash(partner.peer.id, block.strip.key(i)) == mark.hash() && !block.strip.isFence(i)) {
                        partner.onProof(block.arrivalNanos);
                        partner.align(block.ticksAt(i), mark.ticks());
                        return true;
                    }
                }
            }
        }
        return false;
    }

    private static int hash(PeerId sender, long key) {
        return (int) PacketKey.fold(sender.bits(), key);
    }
}
