package org.mendcast.engine.failover.internal;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** A programme as one encoder made it: 25 MPEG-2 pictures a second of noise, each numbered, with MP2 sound. */
record Encoding(int number) {
    static final int KEY_FRAME_INTERVAL = 12;
    static final int FRAMES_PER_SECOND = 25;
    static final int SLICES = 4;

    /** 24 ms at 64 kbit/s. */
    private static final int SOUND_FRAME_BYTES = 192;

    private static final Map<List<Integer>, byte[]> PICTURES = new HashMap<>();

    byte[] picture(int frame) {
        return PICTURES.computeIfAbsent(List.of(number, frame), unused -> encode(frame));
    }

    /** Every slice begins with the encoding and the picture's number, in bytes that make no start code. */
    private byte[] encode(int frame) {
        SplittableRandom random = new SplittableRandom(number * 1_000_003L + frame);
        ByteBuffer out = ByteBuffer.allocate(4_000);
        if (frame % KEY_FRAME_INTERVAL == 0) {
            out.put(HexFormat.of().parseHex("000001b3160120137fffe018"));
        }
        out.putInt(0x100)
                .put((byte) (1 + frame % KEY_FRAME_INTERVAL))
                .put(HexFormat.of().parseHex("0ffff8"));
        for (int slice = 1; slice <= SLICES; slice++) {
            out.putInt(0x100 + slice)
                    .put((byte) (0x80 | number))
                    .put((byte) (0x80 | frame >> 7))
                    .put((byte) (0x80 | frame));
            random.ints(random.nextInt(300, 600), 1, 256).forEach(value -> out.put((byte) value));
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    byte[] sound(int fromFrame, int count) {
        ByteBuffer out = ByteBuffer.allocate(count * SOUND_FRAME_BYTES);
        for (int frame = fromFrame; frame < fromFrame + count; frame++) {
            out.putInt(0xFFFD44C0);
            new SplittableRandom(-number * 1_000_003L - frame - 1)
                    .ints(SOUND_FRAME_BYTES - 4, 1, 255)
                    .forEach(value -> out.put((byte) value));
        }
        return out.array();
    }
}
