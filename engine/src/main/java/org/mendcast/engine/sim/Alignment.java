package org.mendcast.engine.sim;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.sim.air.Air;

/** Says which broadcast packet each packet that a viewer got on one PID was, in memory that does not grow. */
final class Alignment {
    /*
     * Padding repeats, so bytes alone do not say which packet the viewer got. The answer is the longest common
     * subsequence of the broadcast and the output. When the output is in order, taking the earliest twin that fits
     * finds it in one pass. Only when that fails does the general method run (Hunt and Szymanski, 1977). Packets are
     * held for some seconds before they are settled, so that one which came early is blamed, not all it overtook.
     */
    private static final long UNPLACED = -1;

    /** Hears how each packet was settled. */
    interface Verdicts {
        /** {@code unique} says that no other packet of its time had the same bytes. */
        void onPlaced(long index, long deliveredNanos, boolean unique);

        void onMisplaced(long latestTwin, long afterIndex);
    }

    private record Match(int position, long index, @Nullable Match previous) {}

    private final Air air;
    private final long reachNanos;
    private long[] latestTwins = new long[64];
    private long[] deliveredNanos = new long[64];
    private int size;
    private long lastPlaced = UNPLACED;

    /** A packet that has twins is taken to be one sent no more than {@code reachNanos} before its delivery. */
    Alignment(Air air, long reachNanos) {
        this.air = air;
        this.reachNanos = reachNanos;
    }

    void add(long latestTwin, long nowNanos) {
        if (size == latestTwins.length) {
            latestTwins = Arrays.copyOf(latestTwins, 2 * size);
            deliveredNanos = Arrays.copyOf(deliveredNanos, 2 * size);
        }
        latestTwins[size] = latestTwin;
        deliveredNanos[size++] = nowNanos;
    }

    /** Settles the packets delivered up to this time. */
    void settle(long untilNanos, Verdicts verdicts) {
        long[] places = new long[size];
        if (!placeInOnePass(places)) {
            placeLongestSubsequence(places);
        }
        int done = 0;
        for (; done < size && deliveredNanos[done] <= untilNanos; done++) {
            if (places[done] == UNPLACED) {
                verdicts.onMisplaced(latestTwins[done], lastPlaced);
            } else {
                lastPlaced = places[done];
                boolean unique = lastPlaced == latestTwins[done] && earlierTwin(done, lastPlaced) == Air.NOT_FOUND;
                verdicts.onPlaced(lastPlaced, deliveredNanos[done], unique);
            }
        }
        size -= done;
        System.arraycopy(latestTwins, done, latestTwins, 0, size);
        System.arraycopy(deliveredNanos, done, deliveredNanos, 0, size);
    }

    private long earlierTwin(int position, long index) {
        long twin = air.earlierTwin(index);
        return air.timeNanos(twin) >= deliveredNanos[position] - reachNanos ? twin : Air.NOT_FOUND;
    }

    private boolean placeInOnePass(long[] places) {
        long previous = lastPlaced;
        for (int position = 0; position < size; position++) {
            places[position] = UNPLACED;
            for (long twin = latestTwins[position]; twin > previous; twin = earlierTwin(position, twin)) {
                places[position] = twin;
            }
            if (places[position] == UNPLACED) {
                return false;
            }
            previous = places[position];
        }
        return true;
    }

    private void placeLongestSubsequence(long[] places) {
        long[] tailIndexes = new long[size];
        Match[] tails = new Match[size];
        int longest = 0;
        for (int position = 0; position < size; position++) {
            for (long twin = latestTwins[position]; twin > lastPlaced; twin = earlierTwin(position, twin)) {
                int length = ~Arrays.binarySearch(tailIndexes, 0, longest, twin);
                if (length >= 0) {
                    tailIndexes[length] = twin;
                    tails[length] = new Match(position, twin, length == 0 ? null : tails[length - 1]);
                    longest = Math.max(longest, length + 1);
                }
            }
        }
        Arrays.fill(places, UNPLACED);
        for (Match match = longest == 0 ? null : tails[longest - 1]; match != null; match = match.previous()) {
            places[match.position()] = match.index();
        }
    }
}
