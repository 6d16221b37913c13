package org.mendcast.engine.recording;

import java.util.Arrays;
import java.util.function.LongPredicate;
import org.mendcast.engine.merge.PacketKey;

/**
 * The packets of one reel that a {@link Knot} need not weigh. Weighing two runs costs the product of their lengths, and
 * an unbroken run is placed as a whole. So only its first and last packet are merged, and the rest ride on the first.
 */
final class Riders {
    /** Before any ride, so that the merge does not take a long hole for a short one. */
    private static final int LEAST_PACKETS_MERGED = 32;

    /** By packet from the knot's start, how many of the next ride on it. The lockstep's reach bounds it. */
    private int[] counts = new int[0];

    private long firstIndex;
    private int total;

    /**
     * Finds them before the knot's last packet.
     *
     * @param isPlain whether the packet at an index says nothing of its place but by its counter
     */
    void find(Glances glances, long fromIndex, long lastIndex, LongPredicate isPlain) {
        firstIndex = fromIndex;
        int length = (int) (lastIndex + 1 - fromIndex);
        counts = counts.length < length ? new int[2 * length] : counts;
        Arrays.fill(counts, 0, length, 0);
        total = 0;
        for (long from = fromIndex + LEAST_PACKETS_MERGED, to; from < lastIndex; from = to + 1) {
            to = from;
            boolean mayCarry = isPlain.test(from);
            while (mayCarry && to + 1 < lastIndex && runsOn(glances, to) && isPlain.test(to + 1)) {
                to++;
            }
            counts[(int) (from - fromIndex)] = (int) Math.max(0, to - from - 1);
            total += on(from);
        }
    }

    private static boolean runsOn(Glances glances, long index) {
        return PacketKey.descriptor(glances.get(index + 1)) == PacketKey.nextDescriptor(glances.get(index));
    }

    int count() {
        return total;
    }

    int on(long index) {
        return counts[(int) (index - firstIndex)];
    }
}
