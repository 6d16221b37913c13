package org.mendcast.engine.frames;

import org.mendcast.engine.ts.Clock90kHz;

/** The spans of broadcast time that repair across transmitters goes by. */
final class Ticks {
    /** Multiplexers round differently. No two frames are as close as twice this. */
    static final long TOLERANCE = Clock90kHz.fromMillis(2);

    /**
     * The longest hole that is filled. A helper is only ever checked on both sides of a hole, so this must be shorter
     * than a regional opt-out, or one could hide inside.
     */
    static final long LONGEST_GAP = Clock90kHz.fromMillis(4000);

    private Ticks() {}

    static boolean same(long one, long other) {
        return Math.abs(Clock90kHz.between(one, other)) <= TOLERANCE;
    }

    static boolean isBefore(long earlier, long later) {
        return Clock90kHz.between(earlier, later) > TOLERANCE;
    }
}
