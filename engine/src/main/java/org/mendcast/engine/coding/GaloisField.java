package org.mendcast.engine.coding;

/** GF(256) under x^8 + x^4 + x^3 + x^2 + 1. Addition and subtraction are both exclusive or. */
final class GaloisField {
    private static final int POLYNOMIAL = 0x11D;
    private static final int ORDER = 255;
    private static final byte[] POWERS = new byte[2 * ORDER];
    private static final int[] LOGARITHMS = new int[256];
    private static final byte[][] PRODUCTS = new byte[256][256];

    static {
        int power = 1;
        for (int exponent = 0; exponent < ORDER; exponent++) {
            POWERS[exponent] = (byte) power;
            POWERS[exponent + ORDER] = (byte) power;
            LOGARITHMS[power] = exponent;
            power = power < 0x80 ? power << 1 : power << 1 ^ POLYNOMIAL;
        }
        for (int a = 1; a < 256; a++) {
            for (int b = 1; b < 256; b++) {
                PRODUCTS[a][b] = POWERS[LOGARITHMS[a] + LOGARITHMS[b]];
            }
        }
    }

    private GaloisField() {}

    static int inverse(int nonZero) {
        return POWERS[ORDER - LOGARITHMS[nonZero]] & 0xFF;
    }

    /** Adds {@code factor} times each byte of {@code from} to the matching byte of {@code to}. */
    static void addMultiple(int factor, byte[] from, int fromOffset, byte[] to, int toOffset, int length) {
        byte[] products = PRODUCTS[factor];
        for (int i = 0; i < length; i++) {
            to[toOffset + i] ^= products[from[fromOffset + i] & 0xFF];
        }
    }

    static void scale(int factor, byte[] bytes) {
        byte[] products = PRODUCTS[factor];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = products[bytes[i] & 0xFF];
        }
    }
}
