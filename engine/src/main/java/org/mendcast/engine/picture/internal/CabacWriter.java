package org.mendcast.engine.picture.internal;

import org.mendcast.engine.es.internal.BitWriter;

/** The arithmetic encoder that H.264 and HEVC share (ITU-T H.264, 9.3.4). A context is pStateIdx * 2 + valMPS. */
final class CabacWriter {
    /** Table 9-44, four values a state. */
    private static final int[] RANGE_LPS = {
        128, 176, 208, 240, 128, 167, 197, 227, 128, 158, 187, 216, 123, 150, 178, 205, 116, 142, 169, 195, 111, 135,
        160, 185, 105, 128, 152, 175, 100, 122, 144, 166, 95, 116, 137, 158, 90, 110, 130, 150, 85, 104, 123, 142, 81,
        99, 117, 135, 77, 94, 111, 128, 73, 89, 105, 122, 69, 85, 100, 116, 66, 80, 95, 110, 62, 76, 90, 104, 59, 72,
        86, 99, 56, 69, 81, 94, 53, 65, 77, 89, 51, 62, 73, 85, 48, 59, 69, 80, 46, 56, 66, 76, 43, 53, 63, 72, 41, 50,
        59, 69, 39, 48, 56, 65, 37, 45, 54, 62, 35, 43, 51, 59, 33, 41, 48, 56, 32, 39, 46, 53, 30, 37, 43, 50, 29, 35,
        41, 48, 27, 33, 39, 45, 26, 31, 37, 43, 24, 30, 35, 41, 23, 28, 33, 39, 22, 27, 32, 37, 21, 26, 30, 35, 20, 24,
        29, 33, 19, 23, 27, 31, 18, 22, 26, 30, 17, 21, 25, 28, 16, 20, 23, 27, 15, 19, 22, 25, 14, 18, 21, 24, 14, 17,
        20, 23, 13, 16, 19, 22, 12, 15, 18, 21, 12, 14, 17, 20, 11, 14, 16, 19, 11, 13, 15, 18, 10, 12, 15, 17, 10, 12,
        14, 16, 9, 11, 13, 15, 9, 11, 12, 14, 8, 10, 12, 14, 8, 9, 11, 13, 7, 9, 11, 12, 7, 9, 10, 12, 7, 8, 10, 11, 6,
        8, 9, 11, 6, 7, 9, 10, 6, 7, 8, 9
    };

    /** Table 9-45. */
    private static final int[] STATE_AFTER_LPS = {
        0, 0, 1, 2, 2, 4, 4, 5, 6, 7, 8, 9, 9, 11, 11, 12, 13, 13, 15, 15, 16, 16, 18, 18, 19, 19, 21, 21, 22, 22, 23,
        24, 24, 25, 26, 26, 27, 27, 28, 29, 29, 30, 30, 30, 31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37,
        37, 37, 38, 38
    };

    private static final int LAST_STATE = 62;
    private static final int QUARTER = 256;
    private static final int HALF = 512;

    private final BitWriter out;
    private int low;
    private int range = 510;
    private int outstandingBits;
    private boolean started;

    /** @param out must stand at the start of a byte */
    CabacWriter(BitWriter out) {
        this.out = out;
    }

    /** A context's first state (9.3.1.1). */
    static int context(int m, int n, int sliceQp) {
        int state = Math.max(1, Math.min(126, (m * Math.max(0, Math.min(51, sliceQp)) >> 4) + n));
        return state <= 63 ? (63 - state) * 2 : (state - 64) * 2 + 1;
    }

    /** Returns the context's next state. */
    int decision(int context, boolean bin) {
        int state = context >> 1;
        int likely = context & 1;
        int unlikelyRange = RANGE_LPS[4 * state + (range >> 6 & 3)];
        range -= unlikelyRange;
        if (bin == (likely == 1)) {
            state = Math.min(LAST_STATE, state + 1);
        } else {
            low += range;
            range = unlikelyRange;
            likely ^= state == 0 ? 1 : 0;
            state = STATE_AFTER_LPS[state];
        }
        renormalise();
        return state * 2 + likely;
    }

    void bypassZero() {
        shiftOut();
    }

    /** The last bin is followed by the stop bit, and zeros to the end of the byte. */
    void terminate(boolean last) {
        range -= 2;
        if (last) {
            low += range;
            range = 2;
        }
        renormalise();
        if (last) {
            put(low >> 9 & 1);
            out.bits(1, low >> 8).trailingBits();
        }
    }

    private void renormalise() {
        for (; range < QUARTER; range <<= 1) {
            shiftOut();
        }
    }

    private void shiftOut() {
        if (low < QUARTER) {
            put(0);
        } else if (low >= HALF) {
            low -= HALF;
            put(1);
        } else {
            low -= QUARTER;
            outstandingBits++;
        }
        low <<= 1;
    }

    private void put(int bit) {
        out.bits(started ? 1 : 0, bit);
        started = true;
        for (; outstandingBits > 0; outstandingBits--) {
            out.bits(1, 1 - bit);
        }
    }
}
