package org.mendcast.engine.es.internal;

import java.util.Arrays;

/** Writes fields of any width, highest bit first. */
public final class BitWriter {
    private byte[] bytes = new byte[64];
    private int position;

    /** How many bits have been written. */
    public int position() {
        return position;
    }

    /** The lowest bits of a value, up to 32. */
    public BitWriter bits(int width, int value) {
        reserve(width);
        for (int left = width; left > 0; ) {
            int room = Byte.SIZE - (position & 7);
            int taken = Math.min(room, left);
            left -= taken;
            bytes[position >> 3] |= (byte) ((value >>> left & (1 << taken) - 1) << room - taken);
            position += taken;
        }
        return this;
    }

    public BitWriter flag(boolean value) {
        return bits(1, value ? 1 : 0);
    }

    public BitWriter zeros(int width) {
        reserve(width);
        position += width;
        return this;
    }

    /** An unsigned Exp-Golomb code (H.264, 9.1). */
    public BitWriter ue(int value) {
        int width = Integer.SIZE - Integer.numberOfLeadingZeros(value + 1);
        return zeros(width - 1).bits(width, value + 1);
    }

    public BitWriter se(int value) {
        return ue(value > 0 ? 2 * value - 1 : -2 * value);
    }

    /** Zeros up to the next byte. */
    public BitWriter align() {
        return zeros(-position & 7);
    }

    /** A one, and zeros up to the next byte (H.264, 7.3.2.11). */
    public BitWriter trailingBits() {
        return flag(true).align();
    }

    public BitWriter bytes(byte[] source) {
        return copy(source, 0, source.length * Byte.SIZE);
    }

    /** The bits of an array between two bit indexes. */
    public BitWriter copy(byte[] source, int fromBit, int toBit) {
        int at = fromBit;
        if (((at | position) & 7) == 0 && at < toBit) {
            int wholeBits = toBit - at & ~7;
            reserve(wholeBits);
            System.arraycopy(source, at >> 3, bytes, position >> 3, wholeBits >> 3);
            position += wholeBits;
            at += wholeBits;
        }
        while (at < toBit) {
            int room = Byte.SIZE - (at & 7);
            int taken = Math.min(room, toBit - at);
            bits(taken, source[at >> 3] >> room - taken);
            at += taken;
        }
        return this;
    }

    /** All that was written, with zeros to fill the last byte. */
    public byte[] toBytes() {
        return Arrays.copyOf(bytes, position + 7 >> 3);
    }

    private void reserve(int width) {
        int needed = (position + width >> 3) + 1;
        if (needed > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(needed, 2 * bytes.length));
        }
    }
}
