package org.mendcast.engine.es.internal;

import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.testing.FuzzInput;

/** Any bytes as an audio frame. Silence for it must be a frame of the same duration. */
public final class AudioFrameFuzzer {
    private static final List<Codec> CODECS = List.of(Codec.MPEG_AUDIO, Codec.AC3, Codec.AAC, Codec.AAC);
    private static final int[] SYNC_WORDS = {0xFFF0, 0x0B77, 0xFFF0, 0x56E0};

    public static void fuzzerTestOneInput(byte[] bytes) {
        run(bytes);
    }

    /** Returns whether silence was written. */
    static boolean run(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        int kind = input.u8() % CODECS.size();
        Codec codec = CODECS.get(kind);
        byte[] start = Arrays.copyOf(input.rest(), 64);
        start[0] = (byte) (SYNC_WORDS[kind] >> 8);
        start[1] = (byte) (codec == Codec.AC3 ? SYNC_WORDS[kind] : SYNC_WORDS[kind] | start[1] & 0x0F);
        AudioHeader header = AudioHeader.read(codec, start, 0);
        if (header == null) {
            return false;
        }
        byte[] model = Arrays.copyOf(start, header.frameBytes());
        LatmConfig config = header.sampleRate() == 0 ? LatmConfig.read(model, 0, model.length) : null;
        byte[] silence = header.sampleRate() == 0 && config == null ? null : Silence.like(codec, model, config);
        if (silence == null) {
            return false;
        }
        AudioHeader own = AudioHeader.read(codec, silence, 0);
        boolean sameTime = own.samples() == header.samples() && own.sampleRate() == header.sampleRate();
        if (!sameTime
                || own.frameBytes() != silence.length
                || (codec == Codec.AC3 && !Ac3Crc.holds(silence, 0, silence.length))) {
            throw new AssertionError(own + " for " + header);
        }
        return true;
    }
}
