package org.mendcast.engine.es.internal;

/** Reads fields of any width, highest bit first. Reading past the end throws {@link BitstreamException}. */
public final class BitReader {
    private final byte[] bytes;
    private final int end;
    private final boolean escaped;
    private int next;
    private int zeros;
    private long cache;
    private int cachedBits;
    private int position;

    public BitReader(byte[] bytes, int from, int to) {
        this(bytes, from, to, false);
    }

    private BitReader(byte[] bytes, int from, int to, boolean escaped) {
        this.bytes = bytes;
        this.escaped = escaped;
        next = from;
        end = to;
    }

    /** Reads a NAL unit from its header on, passing over each emulation_prevention_three_byte (H.264, 7.3.1). */
    public static BitReader ofNalUnit(CodeUnit unit) {
        return new BitReader(unit.bytes(), unit.from(), unit.to(), true);
    }

    /** How many bits have been read. */
    public int position() {
        return position;
    }

    /** The next bits, up to 32, with zeros for those past the end. */
    public int peek(int width) {
        while (cachedBits < width && next < end) {
            int value = bytes[next++] & 0xFF;
            boolean skipped = escaped && zeros >= 2 && value == 3;
            zeros = value == 0 ? zeros + 1 : 0;
            if (!skipped) {
                cache |= (long) value << Long.SIZE - Byte.SIZE - cachedBits;
                cachedBits += Byte.SIZE;
            }
        }
        return width == 0 ? 0 : (int) (cache >>> Long.SIZE - width);
    }

    public int bits(int width) {
        int value = peek(width);
        BitstreamException.require(width <= cachedBits, "out of bits");
        cache <<= width;
        cachedBits -= width;
        position += width;
        return value;
    }

    public boolean flag() {
        return bits(1) == 1;
    }

    public void skip(int width) {
        for (int left = width; left > 0; left -= Integer.SIZE) {
            bits(Math.min(left, Integer.SIZE));
        }
    }

    /** An unsigned Exp-Golomb code (H.264, 9.1) that may be at most {@code most}. */
    public int ue(int most) {
        long value = codeNumber();
        BitstreamException.require(value <= most, "value out of range");
        return (int) value;
    }

    public int se() {
        long value = codeNumber();
        return (int) ((value & 1) == 1 ? (value + 1) / 2 : -value / 2);
    }

    /** Passes over Exp-Golomb codes, signed or not. */
    public void skipCodes(int count) {
        for (int i = 0; i < count; i++) {
            codeNumber();
        }
    }

    private long codeNumber() {
        int leadingZeros = Integer.numberOfLeadingZeros(peek(Integer.SIZE));
        BitstreamException.require(leadingZeros < Integer.SIZE, "code too long");
        skip(leadingZeros);
        return Integer.toUnsignedLong(bits(leadingZeros + 1)) - 1;
    }
}
