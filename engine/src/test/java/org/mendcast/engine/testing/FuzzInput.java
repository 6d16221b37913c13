package org.mendcast.engine.testing;

import java.util.Arrays;

/** Deals out a fuzzer's bytes as choices and pieces. Past the end it gives zeros and empty pieces. */
public final class FuzzInput {
    private final byte[] bytes;
    private int position;

    public FuzzInput(byte[] bytes) {
        this.bytes = bytes;
    }

    public boolean hasMore() {
        return position < bytes.length;
    }

    public int u8() {
        return hasMore() ? bytes[position++] & 0xFF : 0;
    }

    public int choose(int... options) {
        return options[u8() % options.length];
    }

    /** Up to {@code maxLength} bytes; the input says how many. */
    public byte[] piece(int maxLength) {
        return take((maxLength < 256 ? u8() : u8() << 8 | u8()) % (maxLength + 1));
    }

    public byte[] rest() {
        return take(bytes.length);
    }

    private byte[] take(int length) {
        int from = position;
        position = Math.min(bytes.length, position + length);
        return Arrays.copyOfRange(bytes, from, position);
    }
}
