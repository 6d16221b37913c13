package org.mendcast.engine.es.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A StreamMuxConfig for one stream of AAC-LC, HE-AAC or HE-AAC v2 (ISO/IEC 14496-3, 1.7.3 and 1.6.2.1).
 *
 * @param sampleRate of the AAC core; SBR doubles rate and samples alike
 * @param frame the frame that carried it, from its sync word on
 * @param endBit where the configuration ends in that frame; 0 if it uses options that no silent frame is written for
 */
public record LatmConfig(
        int subFrames, int frameSamples, int sampleRate, int channelConfiguration, byte[] frame, int endBit) {
    static final int SYNC_LAYER_BITS = 24;
    private static final int AAC_LC = 2;
    private static final int SBR = 5;
    private static final int PARAMETRIC_STEREO = 29;
    private static final int EXPLICIT_RATE = 15;

    /** Null if the frame has no configuration, or one that broadcasts do not use. */
    public static @Nullable LatmConfig read(byte[] bytes, int from, int to) {
        try {
            BitReader in = new BitReader(bytes, from, to);
            in.skip(SYNC_LAYER_BITS);
            return in.flag() ? null : read(in, Arrays.copyOfRange(bytes, from, to)); // useSameStreamMux
        } catch (BitstreamException cutShort) {
            return null;
        }
    }

    /** The header of a frame under this configuration, with its duration. */
    public AudioHeader header(int frameBytes) {
        return new AudioHeader(frameBytes, subFrames * frameSamples, sampleRate);
    }

    private static @Nullable LatmConfig read(BitReader in, byte[] frame) {
        boolean version1 = in.flag();
        if (version1) {
            if (in.flag()) { // audioMuxVersionA
                return null;
            }
            readValue(in); // taraBufferFullness
        }
        in.skip(1); // allStreamsSameTimeFraming
        int subFrames = in.bits(6) + 1;
        boolean plain = in.bits(7) == 0; // numProgram 4, numLayer 3
        int ascBits = version1 ? readValue(in) : 0;
        int ascEnd = in.position() + ascBits;
        int objectType = in.bits(5);
        int rate = readRate(in);
        int channelConfiguration = in.bits(4);
        int coreType = objectType;
        if (objectType == SBR || objectType == PARAMETRIC_STEREO) {
            readRate(in);
            coreType = in.bits(5);
        }
        int samples = in.flag() ? 960 : 1024; // frameLengthFlag
        if (coreType != AAC_LC || rate == 0) {
            return null;
        }
        int endBit = plain ? readEnd(in, ascEnd) : 0;
        return new LatmConfig(subFrames, samples, rate, channelConfiguration, frame, endBit);
    }

    private static int readEnd(BitReader in, int ascEnd) {
        boolean plain = in.bits(2) == 0; // dependsOnCoreCoder, extensionFlag
        in.skip(ascEnd - in.position());
        plain &= in.bits(3) == 0; // frameLengthType
        in.skip(8); // latmBufferFullness
        plain &= !in.flag(); // otherDataPresent
        in.skip(in.flag() ? 8 : 0); // crcCheckSum
        return plain ? in.position() : 0;
    }

    private static int readRate(BitReader in) {
        int index = in.bits(4);
        return index == EXPLICIT_RATE ? in.bits(24) : AudioHeader.aacRate(index);
    }

    private static int readValue(BitReader in) {
        return in.bits(Byte.SIZE * (in.bits(2) + 1));
    }
}
