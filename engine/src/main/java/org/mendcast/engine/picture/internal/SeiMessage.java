package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/** One message of an SEI NAL unit (ITU-T H.264, 7.3.2.3, and H.265, 7.3.5). */
record SeiMessage(int type, byte[] payload) {
    static final int BUFFERING_PERIOD = 0;
    static final int PICTURE_TIMING = 1;

    /** Carries captions, and the active format description. */
    static final int REGISTERED_USER_DATA = 4;

    static final int RECOVERY_POINT = 6;

    private static final int MORE = 0xFF;

    static List<SeiMessage> read(CodeUnit unit, int nalHeaderBytes) {
        byte[] raw = NalUnits.unescape(unit);
        BitReader in = new BitReader(raw, nalHeaderBytes, raw.length);
        List<SeiMessage> messages = new ArrayList<>();
        for (int at = nalHeaderBytes; at < raw.length - 1; at = nalHeaderBytes + in.position() / Byte.SIZE) {
            int type = readNumber(in);
            int size = readNumber(in);
            int from = nalHeaderBytes + in.position() / Byte.SIZE;
            BitstreamException.require(size <= raw.length - from, "SEI message too long");
            in.skip(size * Byte.SIZE);
            messages.add(new SeiMessage(type, Arrays.copyOfRange(raw, from, from + size)));
        }
        return messages;
    }

    void writeTo(BitWriter out) {
        writeNumber(out, type);
        writeNumber(out, payload.length);
        out.bytes(payload);
    }

    private static int readNumber(BitReader in) {
        int sum = 0;
        int part;
        do {
            part = in.bits(Byte.SIZE);
            sum += part;
        } while (part == MORE && sum < 1 << 24);
        return sum;
    }

    private static void writeNumber(BitWriter out, int number) {
        for (int i = 0; i < number / MORE; i++) {
            out.bits(Byte.SIZE, MORE);
        }
        out.bits(Byte.SIZE, number % MORE);
    }
}
