package org.mendcast.engine.picture.internal;

import java.util.HashMap;
import java.util.Map;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;

/** Reads H.264 (7.3). The units of further views and layers are passed over. */
final class H264Reader extends FrameReader<H264SliceHeader> {
    static final int SLICE = 1;
    static final int IDR_SLICE = 5;
    static final int SEI = 6;
    static final int SPS = 7;
    static final int PPS = 8;

    private static final int END_OF_SEQUENCE = 10;
    private static final int END_OF_STREAM = 11;

    /** From this pic_struct on, a frame lasts more than two fields (table D-1). */
    private static final int FIRST_REPEATING_STRUCT = 5;

    private final Map<Integer, H264Sps> spsById = new HashMap<>();
    private final Map<Integer, H264Pps> ppsById = new HashMap<>();
    private int picStructOffset = -1;

    H264Reader() {
        super(Codec.H264);
    }

    static int type(CodeUnit unit) {
        return unit.header() & 0x1F;
    }

    @Override
    H264SliceHeader readSlice(CodeUnit unit) {
        BitReader in = BitReader.ofNalUnit(unit);
        int nalHeader = in.bits(8);
        BitstreamException.require(nalHeader < 0x80, "forbidden_zero_bit");
        int firstMb = in.ue(1 << 17);
        int sliceType = in.ue(9);
        H264Pps pps = ppsById.get(in.ue(H264Pps.MAX_ID));
        H264Sps sps = pps == null ? null : spsById.get(pps.spsId());
        if (pps == null || sps == null) {
            throw new BitstreamException("no parameter sets");
        }
        requireSupported(sps.supported() && pps.supported() && sliceType % 5 <= H264SliceHeader.I);
        requireSupported(type(unit) == SLICE || type(unit) == IDR_SLICE);
        H264SliceHeader header = new H264SliceHeader(sps, pps);
        header.read(in, nalHeader, firstMb, sliceType);
        if (header.idr) {
            note(CodedFrame.Trait.KEY);
        }
        return header;
    }

    @Override
    void readOther(CodeUnit unit) {
        switch (type(unit)) {
            case SPS -> {
                H264Sps sps = H264Sps.read(unit);
                if (addParameterSet(ParameterSets.of(SPS, sps.id(), unit)) && !sps.equals(spsById.get(sps.id()))) {
                    dropParameterSetsFrom(PPS);
                    ppsById.clear();
                }
                spsById.put(sps.id(), sps);
                picStructOffset = sps.picStructOffset();
                note(CodedFrame.Trait.KEY);
            }
            case PPS -> {
                H264Pps pps = H264Pps.read(unit);
                addParameterSet(ParameterSets.of(PPS, pps.id(), unit));
                ppsById.put(pps.id(), pps);
            }
            case SEI -> SeiMessage.read(unit, 1).forEach(this::read);
            case END_OF_SEQUENCE, END_OF_STREAM -> note(CodedFrame.Trait.ENDS_SEQUENCE);
            default -> {}
        }
    }

    private void read(SeiMessage message) {
        if (message.type() == SeiMessage.RECOVERY_POINT) {
            note(CodedFrame.Trait.KEY);
        } else if (message.type() == SeiMessage.PICTURE_TIMING
                && picStructOffset >= 0
                && picStructOffset + 4 <= message.payload().length * Byte.SIZE) {
            BitReader in = new BitReader(message.payload(), 0, message.payload().length);
            in.skip(picStructOffset);
            if (in.bits(4) >= FIRST_REPEATING_STRUCT) {
                note(CodedFrame.Trait.REPEATS);
            }
        }
    }
}
