package org.mendcast.engine.repair;

import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.repair.wire.Message.Fetch;

/** The keys of some packets to fetch together, and the stretch of time that they lie in. */
final class Wants {
    /** Ten full datagrams. */
    static final int MOST = 60;

    final long[] keys = new long[MOST];
    int size;

    /** The helpers that may have them all. */
    int sources = -1;

    long fromTicks;
    long toTicks;
    long deadlineNanos;

    void add(long key, int itsSources, Block block, long itsDeadlineNanos) {
        if (size == 0) {
            fromTicks = block.ticks;
            deadlineNanos = itsDeadlineNanos;
        }
        toTicks = block.endTicks;
        sources &= itsSources;
        keys[size++] = key;
    }

    Wants part(int from, int to) {
        Wants part = new Wants();
        System.arraycopy(keys, from, part.keys, 0, to - from);
        part.size = to - from;
        part.fromTicks = fromTicks;
        part.toTicks = toTicks;
        part.deadlineNanos = deadlineNanos;
        return part;
    }

    Fetch request(int id, Partner helper, int firstShare, int shareCount) {
        int[] names = new int[size];
        for (int n = 0; n < size; n++) {
            names[n] = PacketKey.name(keys[n]);
        }
        return new Fetch(id, helper.toItsClock(fromTicks), helper.toItsClock(toTicks), firstShare, shareCount, names);
    }
}
