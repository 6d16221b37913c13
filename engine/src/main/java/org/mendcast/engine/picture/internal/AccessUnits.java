package org.mendcast.engine.picture.internal;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;

/** Puts access units of H.264 or HEVC together, and keeps which parameter sets the viewer's decoder has been sent. */
final class AccessUnits {
    private static final byte[] START_CODE = {0, 0, 0, 1};
    private static final int ANY_SLICE_TYPE_H264 = 0xF0;
    private static final int ANY_SLICE_TYPE_HEVC = 0x50;

    private final boolean hevc;
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private ParameterSets sent = ParameterSets.NONE;
    private int temporalIdPlus1;

    AccessUnits(Codec codec) {
        hevc = codec == Codec.HEVC;
    }

    /** Whether the decoder has the parameter sets for a frame, or gets them with it. */
    boolean hasSetsFor(CodedFrame<?> frame) {
        return sent == frame.sets() || sent.with(frame.carriedSets()).includes(frame.sets());
    }

    /** Notes that a frame goes out as it came. */
    OutputFrame pass(CodedFrame<?> frame) {
        sent = frame.sets();
        return OutputFrame.unchanged(frame);
    }

    /** Opens an access unit with its delimiter, which a transport stream demands (ISO/IEC 13818-1, 2.14.1). */
    void begin(int temporalId) {
        temporalIdPlus1 = temporalId + 1;
        add(nalHeader(9, 35).bits(Byte.SIZE, hevc ? ANY_SLICE_TYPE_HEVC : ANY_SLICE_TYPE_H264));
    }

    /** @param all of them, as a key frame needs, rather than those that the decoder lacks */
    void addSets(ParameterSets sets, boolean all) {
        (all ? sets : sets.minus(sent)).units().forEach(unit -> add(CodeUnit.of(unit)));
        sent = sets;
    }

    /** A picture's own SEI messages. Those that promise a key frame stay only if it still is one. */
    void addMessages(CodedPicture<?> picture, boolean key) {
        addMessages(picture, type -> key || (type != SeiMessage.RECOVERY_POINT && type != SeiMessage.BUFFERING_PERIOD));
    }

    /** The messages that describe a repeated key frame. Its captions have been shown. */
    void addRepeatedMessages(CodedPicture<?> picture) {
        addMessages(picture, type -> type != SeiMessage.REGISTERED_USER_DATA && type != SeiMessage.RECOVERY_POINT);
    }

    void addCaptions(@Nullable CodedFrame<?> frame) {
        if (frame != null) {
            frame.pictures().forEach(picture -> addMessages(picture, type -> type == SeiMessage.REGISTERED_USER_DATA));
        }
    }

    /** A NAL unit from its header on, not yet escaped. */
    void add(BitWriter raw) {
        add(CodeUnit.of(NalUnits.escape(raw.toBytes())));
    }

    void add(CodeUnit unit) {
        out.writeBytes(START_CODE);
        out.write(unit.bytes(), unit.from(), unit.nalEnd() - unit.from());
    }

    void abandon() {
        out.reset();
    }

    OutputFrame finish(boolean key, boolean concealed) {
        OutputFrame frame = new OutputFrame(out.toByteArray(), key, concealed);
        out.reset();
        return frame;
    }

    private void addMessages(CodedPicture<?> picture, IntPredicate wanted) {
        for (CodeUnit unit : picture.prefix()) {
            if (hevc ? HevcReader.type(unit) == HevcReader.PREFIX_SEI : H264Reader.type(unit) == H264Reader.SEI) {
                List<SeiMessage> kept = new ArrayList<>(SeiMessage.read(unit, hevc ? 2 : 1));
                kept.removeIf(message -> !wanted.test(message.type()));
                BitWriter nal = nalHeader(H264Reader.SEI, HevcReader.PREFIX_SEI);
                kept.forEach(message -> message.writeTo(nal));
                if (!kept.isEmpty()) {
                    add(nal.trailingBits());
                }
            }
        }
    }

    private BitWriter nalHeader(int h264Type, int hevcType) {
        return hevc ? new BitWriter().bits(7, hevcType).bits(9, temporalIdPlus1) : new BitWriter().bits(8, h264Type);
    }
}
