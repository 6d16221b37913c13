package org.mendcast.engine.repair.wire;

import org.mendcast.engine.merge.PacketKey;

/**
 * Describes any run of a list of packet keys in four bytes: its length, above a 24-bit hash. As in rsync, the other
 * side slides over its own list to find the run, so the hash of every run comes from two prefix hashes.
 */
public final class Chunks {
    public static final int LONGEST = 255;

    private static final long BASE = 0x9E3779B97F4A7C15L;
    private static final long[] POWERS = new long[LONGEST + 1];

    static {
        POWERS[0] = 1;
        for (int n = 1; n <= LONGEST; n++) {
            POWERS[n] = POWERS[n - 1] * BASE;
        }
    }

    private final long[] prefixes;

    /** @param salt the survey's id, so that a false match does not come again when the survey is repeated */
    public Chunks(long[] keys, int size, int salt) {
        prefixes = new long[size + 1];
        for (int i = 0; i < size; i++) {
            prefixes[i + 1] = (prefixes[i] + PacketKey.fold(salt, keys[i])) * BASE;
        }
    }

    public int describe(int from, int length) {
        return length << 24 | (int) ((prefixes[from + length] - prefixes[from] * POWERS[length]) >>> 40);
    }

    static int length(int chunk) {
        return chunk >>> 24;
    }

    /** Where the chunk first occurs at or after {@code from}, or -1. */
    int find(int chunk, int from) {
        int length = length(chunk);
        for (int at = from; length > 0 && at + length < prefixes.length; at++) {
            if (describe(at, length) == chunk) {
                return at;
            }
        }
        return -1;
    }
}
