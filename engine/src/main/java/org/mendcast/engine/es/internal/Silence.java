package org.mendcast.engine.es.internal;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes silent audio frames in the format of a broadcast one. */
public final class Silence {
    private static final int MPEG_HEADER_BYTES = 4;

    private Silence() {}

    /**
     * @param model a whole frame, with any substreams that follow it
     * @param config the latest one, if the model is in LATM
     * @return null for a format that no silence is written for
     */
    public static byte @Nullable [] like(Codec codec, byte[] model, @Nullable LatmConfig config) {
        try {
            return switch (codec) {
                case MPEG_AUDIO -> mpeg(model);
                case AC3 -> ac3(model);
                default -> config == null ? SilentAac.likeAdts(model) : SilentAac.likeLatm(config);
            };
        } catch (BitstreamException unusual) {
            return null;
        }
    }

    /** No subband is allocated any bits, in any layer (ISO/IEC 11172-3, 2.4.2.6). */
    private static byte[] mpeg(byte[] model) {
        byte[] frame = new byte[model.length];
        System.arraycopy(model, 0, frame, 0, MPEG_HEADER_BYTES);
        frame[1] |= 1; // protection_bit: no CRC follows
        return frame;
    }

    private static byte[] ac3(byte[] model) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int at = 0; at < model.length; at = out.size()) {
            AudioHeader header = Objects.requireNonNull(AudioHeader.read(Codec.AC3, model, at));
            out.writeBytes(SilentAc3.like(Arrays.copyOfRange(model, at, at + header.frameBytes())));
        }
        return out.toByteArray();
    }
}
