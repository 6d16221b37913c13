package org.mendcast.engine.merge;

/**
 * How sure a merge must be of a packet's place to put it in. A wrong guess is hard to undo, so callers ask for the
 * most first, and settle for less when no more copies will come.
 */
public enum Certainty {
    /** Shared packets and PCRs leave no other order. Its margin is only for two versions of one packet. */
    PROVEN(70),
    /** Any other order needs a loss that left no trace. */
    SURE(70),
    /** Any other order needs longer holes. */
    LIKELY(25),
    /** The best guess, for packets that must not be dropped. */
    FORCED(0);

    /** By how much the next best order must cost more, in the {@link Lattice}'s units. */
    final int margin;

    Certainty(int margin) {
        this.margin = margin;
    }
}
