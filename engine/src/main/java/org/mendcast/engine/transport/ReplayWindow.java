package org.mendcast.engine.transport;

/** Remembers which of the latest counters have arrived, as a ring of bits (RFC 6479). */
final class ReplayWindow {
    private static final int WORDS = 32;

    /** One word of the ring is always being recycled. */
    static final int SIZE = (WORDS - 1) * Long.SIZE;

    private final long[] seen = new long[WORDS];
    private long highest = -1;

    boolean isFresh(long counter) {
        return counter > highest || (highest - counter < SIZE && (seen[word(counter)] & (1L << counter)) == 0);
    }

    /** To be called only once the datagram has proved authentic. */
    void mark(long counter) {
        if (counter > highest) {
            long newWords = Math.min(WORDS, (counter >> 6) - (highest >> 6));
            for (long i = 0; i < newWords; i++) {
                seen[word(counter - i * Long.SIZE)] = 0;
            }
            highest = counter;
        }
        seen[word(counter)] |= 1L << counter;
    }

    private static int word(long counter) {
        return (int) (counter >> 6) & (WORDS - 1);
    }
}
