package org.mendcast.engine.picture.internal;

import java.util.Arrays;
import org.mendcast.engine.es.internal.CodeUnit;

/** Converts between a NAL unit as it is sent and its raw bytes (ITU-T H.264, 7.4.1, and H.265, 7.4.2). */
final class NalUnits {
    private NalUnits() {}

    static byte[] unescape(CodeUnit unit) {
        int end = unit.nalEnd();
        byte[] raw = new byte[end - unit.from()];
        int length = 0;
        for (int at = unit.from(), zeros = 0; at < end; at++) {
            byte value = unit.bytes()[at];
            if (zeros < 2 || value != 3) {
                raw[length++] = value;
            }
            zeros = value == 0 ? zeros + 1 : 0;
        }
        return Arrays.copyOf(raw, length);
    }

    static byte[] escape(byte[] raw) {
        byte[] escaped = new byte[raw.length + raw.length / 2 + 1];
        int length = 0;
        int zeros = 0;
        for (byte value : raw) {
            if (zeros == 2 && (value & 0xFF) <= 3) {
                escaped[length++] = 3;
                zeros = 0;
            }
            escaped[length++] = value;
            zeros = value == 0 ? zeros + 1 : 0;
        }
        if (zeros > 0) { // a cabac_zero_word
            escaped[length++] = 3;
        }
        return Arrays.copyOf(escaped, length);
    }
}
