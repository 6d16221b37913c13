package org.mendcast.engine.repair;

import org.mendcast.engine.merge.PacketKey;

/** Follows the continuity counters of one program's PIDs. */
final class Continuity {
    private static final int MOST_PIDS = 64;

    /** A PID that breaks its count in more than this many of 32 packets is sent that way, and is not damaged. */
    private static final int GAPS_OF_BROKEN_COUNTER = 26;

    private final Context context;
    private final long[] keys = new long[MOST_PIDS];
    private final int[] gapHistories = new int[MOST_PIDS];
    private final int[] places = new int[MOST_PIDS];
    private int size;
    private int previousPlace;

    Continuity(Context context) {
        this.context = context;
    }

    void clear() {
        size = 0;
    }

    /** Starts from where another has come to, with all that it has seen at place 0. */
    void resume(Continuity other) {
        size = other.size;
        for (int n = 0; n < size; n++) {
            keys[n] = other.keys[n];
            gapHistories[n] = other.gapHistories[n];
            places[n] = 0;
        }
    }

    /**
     * Returns how many packets are missing before this one, modulo 16.
     *
     * @param place any number by which the caller will know where the packet was
     */
    int step(long key, int place) {
        int n = 0;
        while (n < size && PacketKey.pid(keys[n]) != PacketKey.pid(key)) {
            n++;
        }
        int gap = 0;
        if (n < size) {
            gap = PacketKey.gap(keys[n], key);
            gapHistories[n] = gapHistories[n] << 1 | Integer.signum(gap);
        } else {
            n = size < MOST_PIDS ? size++ : evict(key);
            gapHistories[n] = 0;
        }
        previousPlace = places[n];
        places[n] = place;
        keys[n] = key;
        return gap == 0 || Integer.bitCount(gapHistories[n]) > GAPS_OF_BROKEN_COUNTER ? 0 : gap;
    }

    /** The place of the packet before the gap that {@link #step} has just found. */
    int previousPlace() {
        return previousPlace;
    }

    private int evict(long key) {
        context.count(Overflow.FOLLOWED_PIDS, 1);
        return Math.floorMod(PacketKey.fingerprint(key), MOST_PIDS);
    }
}
