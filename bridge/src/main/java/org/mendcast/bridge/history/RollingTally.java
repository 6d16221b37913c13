package org.mendcast.bridge.history;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** A tally for each of the latest few ticks of some clock, such as seconds or minutes. */
final class RollingTally {
    private final Tally[] tallies;
    private final long[] ticks;

    RollingTally(int length) {
        tallies = new Tally[length];
        ticks = new long[length];
        Arrays.fill(tallies, Tally.ZERO);
    }

    void add(long tick, Tally tally) {
        int slot = Math.floorMod(tick, ticks.length);
        tallies[slot] = at(tick).plus(tally);
        ticks[slot] = tick;
    }

    /** One tally a tick, the given one last. */
    List<Tally> upTo(long tick) {
        return LongStream.rangeClosed(tick - ticks.length + 1, tick)
                .mapToObj(this::at)
                .toList();
    }

    private Tally at(long tick) {
        int slot = Math.floorMod(tick, ticks.length);
        return ticks[slot] == tick ? tallies[slot] : Tally.ZERO;
    }
}
