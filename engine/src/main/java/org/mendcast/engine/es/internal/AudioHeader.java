package org.mendcast.engine.es.internal;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * What the first bytes of an audio frame say.
 *
 * @param samples 0 for a frame that only adds channels to the one before
 * @param sampleRate 0 if this frame does not tell
 */
public record AudioHeader(int frameBytes, int samples, int sampleRate) {
    /** Enough for every header read here, and no frame is shorter. */
    public static final int BYTES = 7;

    private static final int[] MPEG_RATES = {44_100, 48_000, 32_000};
    private static final int[][] MPEG1_KILOBITS = {
        {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
        {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
        {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
    };
    private static final int[][] MPEG2_KILOBITS = {
        {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
        {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
    };
    private static final int[] AC3_RATES = {48_000, 44_100, 32_000};
    private static final int[] AC3_KILOBITS = {
        32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640
    };
    private static final int[] EAC3_BLOCKS = {1, 2, 3, 6};
    private static final int[] AAC_RATES = {
        96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8_000, 7_350, 0, 0, 0
    };

    /** Null if no frame can begin at {@code at}, where {@link #BYTES} bytes must be readable. */
    public static @Nullable AudioHeader read(Codec codec, byte[] bytes, int at) {
        long bits = 0;
        for (int i = 0; i < BYTES; i++) {
            bits |= (bytes[at + i] & 0xFFL) << Long.SIZE - Byte.SIZE * (i + 1);
        }
        AudioHeader header = switch (codec) {
            case MPEG_AUDIO -> mpeg(bits);
            case AC3 -> field(bits, 0, 16) != 0x0B77 ? null : field(bits, 40, 5) > 10 ? eac3(bits) : ac3(bits);
            default -> field(bits, 0, 11) == 0x2B7 ? loas(bits) : adts(bits);
        };
        return header != null && header.frameBytes >= BYTES ? header : null;
    }

    public double durationTicks() {
        return (double) samples * Clock90kHz.TICKS_PER_SECOND / sampleRate;
    }

    public static int aacRate(int samplingFrequencyIndex) {
        return AAC_RATES[samplingFrequencyIndex];
    }

    /** ISO/IEC 11172-3, 2.4.2.3, and 13818-3 for the halved rates. Free format, which DVB forbids, is not read. */
    private static @Nullable AudioHeader mpeg(long bits) {
        boolean fullRate = field(bits, 12, 1) == 1;
        int layer = 4 - field(bits, 13, 2);
        int bitrateIndex = field(bits, 16, 4);
        int rateIndex = field(bits, 20, 2);
        if (field(bits, 0, 12) != 0xFFF || layer == 4 || bitrateIndex == 15 || rateIndex == 3) {
            return null;
        }
        int rate = MPEG_RATES[rateIndex] / (fullRate ? 1 : 2);
        int kilobits = (fullRate ? MPEG1_KILOBITS[layer - 1] : MPEG2_KILOBITS[layer == 1 ? 0 : 1])[bitrateIndex];
        int samples = layer == 1 ? 384 : layer == 3 && !fullRate ? 576 : 1152;
        int slotBytes = layer == 1 ? 4 : 1;
        int slots = samples / Byte.SIZE / slotBytes * kilobits * 1000 / rate + field(bits, 22, 1);
        return new AudioHeader(slots * slotBytes, samples, rate);
    }

    /** ATSC A/52, 5.4.1 and table 5.18. */
    private static @Nullable AudioHeader ac3(long bits) {
        int rateCode = field(bits, 32, 2);
        int sizeCode = field(bits, 34, 6);
        if (rateCode == 3 || sizeCode / 2 >= AC3_KILOBITS.length) {
            return null;
        }
        int rate = AC3_RATES[rateCode];
        int words = AC3_KILOBITS[sizeCode / 2] * 96_000 / rate + (rate == 44_100 ? sizeCode & 1 : 0);
        return new AudioHeader(2 * words, 1536, rate);
    }

    /** ATSC A/52, annex E. Only independent substream 0 moves time on. */
    private static @Nullable AudioHeader eac3(long bits) {
        int streamType = field(bits, 16, 2);
        int rateCode = field(bits, 32, 2);
        int blocksOrRate = field(bits, 34, 2);
        if (streamType == 3 || field(bits, 40, 5) > 16 || (rateCode == 3 && blocksOrRate == 3)) {
            return null;
        }
        boolean leads = streamType != 1 && field(bits, 18, 3) == 0;
        int blocks = rateCode == 3 ? 6 : EAC3_BLOCKS[blocksOrRate];
        int rate = rateCode == 3 ? AC3_RATES[blocksOrRate] / 2 : AC3_RATES[rateCode];
        return new AudioHeader(2 * (field(bits, 21, 11) + 1), leads ? 256 * blocks : 0, rate);
    }

    /** ISO/IEC 13818-7, 6.2. */
    private static @Nullable AudioHeader adts(long bits) {
        int rate = aacRate(field(bits, 18, 4));
        if (field(bits, 0, 12) != 0xFFF || field(bits, 13, 2) != 0 || rate == 0) {
            return null;
        }
        return new AudioHeader(field(bits, 30, 13), 1024 * (field(bits, 54, 2) + 1), rate);
    }

    /** ISO/IEC 14496-3, 1.7.2. The duration is in the frames that carry a {@link LatmConfig}. */
    private static AudioHeader loas(long bits) {
        return new AudioHeader(3 + field(bits, 11, 13), 1024, 0);
    }

    private static int field(long bits, int offset, int width) {
        return (int) (bits << offset >>> Long.SIZE - width);
    }
}
