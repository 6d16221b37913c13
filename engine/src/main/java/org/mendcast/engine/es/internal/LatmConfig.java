package org.mendcast.engine.es.internal;

import org.jspecify.annotations.Nullable;

/** Reads how long frames last from a StreamMuxConfig (ISO/IEC 14496-3, 1.7.3 and 1.6.2.1). */
public final class LatmConfig {
    private static final int SYNC_LAYER_BITS = 24;
    private static final int AAC_LC = 2;
    private static final int SBR = 5;
    private static final int PARAMETRIC_STEREO = 29;
    private static final int EXPLICIT_RATE = 15;

    private final byte[] bytes;
    private final int endBit;
    private int bit;

    private LatmConfig(byte[] bytes, int from, int to) {
        this.bytes = bytes;
        this.bit = from * Byte.SIZE + SYNC_LAYER_BITS;
        this.endBit = to * Byte.SIZE;
    }

    /** The frame's header with its duration; null if it has no configuration, or one that broadcasts do not use. */
    public static @Nullable AudioHeader read(byte[] bytes, int from, int to) {
        return new LatmConfig(bytes, from, to).read(to - from);
    }

    private @Nullable AudioHeader read(int frameBytes) {
        if (take(1) == 1) { // useSameStreamMux
            return null;
        }
        boolean version1 = take(1) == 1;
        if (version1) {
            if (take(1) == 1) { // audioMuxVersionA
                return null;
            }
            skipValue(); // taraBufferFullness
        }
        take(1); // allStreamsSameTimeFraming
        int subFrames = take(6) + 1;
        take(7); // numProgram 4, numLayer 3
        if (version1) {
            skipValue(); // ascLen
        }
        int objectType = take(5);
        int rate = takeRate();
        take(4); // channelConfiguration
        if (objectType == SBR || objectType == PARAMETRIC_STEREO) {
            takeRate(); // of the extension, which doubles rate and samples alike
            objectType = take(5);
        }
        int samples = take(1) == 1 ? 960 : 1024; // frameLengthFlag
        return objectType == AAC_LC && rate > 0 && bit <= endBit
                ? new AudioHeader(frameBytes, subFrames * samples, rate)
                : null;
    }

    private int takeRate() {
        int index = take(4);
        return index == EXPLICIT_RATE ? take(24) : AudioHeader.aacRate(index);
    }

    private void skipValue() {
        take(Byte.SIZE * (take(2) + 1));
    }

    private int take(int width) {
        int value = 0;
        for (int i = 0; i < width; i++, bit++) {
            value = value << 1 | (bit < endBit ? bytes[bit >> 3] >> 7 - (bit & 7) & 1 : 0);
        }
        return value;
    }
}
