package org.mendcast.engine.picture.internal;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;

/** Reads the base layer of HEVC (7.3). */
final class HevcReader extends FrameReader<HevcSliceHeader> {
    static final int PREFIX_SEI = 39;

    private static final int VPS = 32;
    private static final int SPS = 33;
    private static final int PPS = 34;
    private static final int END_OF_SEQUENCE = 36;
    private static final int END_OF_STREAM = 37;

    private final Map<Integer, HevcSps> spsById = new HashMap<>();
    private final Map<Integer, HevcPps> ppsById = new HashMap<>();
    private @Nullable HevcSliceHeader previous;

    HevcReader() {
        super(Codec.HEVC);
    }

    static int type(CodeUnit unit) {
        return unit.header() >> 1 & 0x3F;
    }

    @Override
    HevcSliceHeader readSlice(CodeUnit unit) {
        HevcSliceHeader before = previous;
        previous = null;
        BitReader in = BitReader.ofNalUnit(unit);
        int type = in.bits(7);
        int layer = in.bits(6);
        int temporalId = in.bits(3) - 1;
        boolean defined = type <= HevcPicture.RASL_R || (type >= HevcPicture.BLA_W_LP && type <= HevcPicture.CRA);
        BitstreamException.require(defined && temporalId >= 0, "NAL unit header");
        HevcPicture picture = new HevcPicture(type, temporalId, 0);
        boolean first = in.flag();
        in.skip(picture.isIrap() ? 1 : 0); // no_output_of_prior_pics_flag
        HevcPps pps = ppsById.get(in.ue(HevcPps.MAX_ID));
        HevcSps sps = pps == null ? null : spsById.get(pps.spsId());
        if (pps == null || sps == null) {
            throw new BitstreamException("no parameter sets");
        }
        requireSupported(layer == 0 && sps.chroma420() && !pps.has(HevcPps.Option.EXTENSIONS));
        HevcSliceHeader header = new HevcSliceHeader(sps, pps, picture);
        header.read(in, first, before);
        if (picture.isIrap()) {
            note(CodedFrame.Trait.KEY);
        }
        previous = header;
        return header;
    }

    @Override
    void readOther(CodeUnit unit) {
        switch (type(unit)) {
            case VPS ->
                addParameterSet(ParameterSets.of(VPS, BitReader.ofNalUnit(unit).bits(20) & 0xF, unit));
            case SPS -> {
                HevcSps sps = HevcSps.read(unit);
                if (addParameterSet(ParameterSets.of(SPS, sps.id(), unit)) && !sps.equals(spsById.get(sps.id()))) {
                    dropParameterSetsFrom(PPS);
                    ppsById.clear();
                }
                spsById.put(sps.id(), sps);
            }
            case PPS -> {
                HevcPps pps = HevcPps.read(unit);
                addParameterSet(ParameterSets.of(PPS, pps.id(), unit));
                ppsById.put(pps.id(), pps);
            }
            case PREFIX_SEI -> SeiMessage.read(unit, 2).forEach(this::read);
            case END_OF_SEQUENCE, END_OF_STREAM -> note(CodedFrame.Trait.ENDS_SEQUENCE);
            default -> {}
        }
    }

    @Override
    void onFrame() {
        previous = null;
    }

    @Override
    void onLoss() {
        previous = null;
    }

    /** Where a picture timing message has a pic_struct it comes first, and 5 to 8 repeat (table D.2). */
    private void read(SeiMessage message) {
        int picStruct = message.payload().length == 0 ? 0 : (message.payload()[0] & 0xFF) >> 4;
        if (message.type() == SeiMessage.PICTURE_TIMING && picStruct >= 5 && picStruct <= 8) {
            note(CodedFrame.Trait.REPEATS);
        }
    }
}
