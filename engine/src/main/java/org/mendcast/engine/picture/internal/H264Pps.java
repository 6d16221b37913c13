package org.mendcast.engine.picture.internal;

import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * What a slice header depends on in a picture parameter set (ITU-T H.264, 7.3.2.2).
 *
 * @param supported it has no slice groups and no redundant pictures, which only profiles outside broadcasting allow
 */
record H264Pps(
        int id,
        int spsId,
        boolean cabac,
        boolean hasBottomPoc,
        int defaultReferences0,
        int defaultReferences1,
        boolean weightedP,
        boolean weightedB,
        int initialQp,
        boolean controlsDeblocking,
        boolean supported) {
    static final int MAX_ID = 255;

    static H264Pps read(CodeUnit unit) {
        BitReader in = BitReader.ofNalUnit(unit);
        in.skip(8);
        int id = in.ue(MAX_ID);
        int spsId = in.ue(H264Sps.MAX_ID);
        boolean cabac = in.flag();
        boolean hasBottomPoc = in.flag();
        if (in.ue(7) > 0) { // num_slice_groups_minus1
            return new H264Pps(id, spsId, cabac, hasBottomPoc, 1, 1, false, false, 0, false, false);
        }
        int references0 = in.ue(31) + 1;
        int references1 = in.ue(31) + 1;
        boolean weightedP = in.flag();
        boolean weightedB = in.bits(2) == 1;
        int initialQp = 26 + in.se();
        in.skipCodes(2); // pic_init_qs_minus26, chroma_qp_index_offset
        boolean controlsDeblocking = in.flag();
        in.skip(1); // constrained_intra_pred_flag
        return new H264Pps(
                id,
                spsId,
                cabac,
                hasBottomPoc,
                references0,
                references1,
                weightedP,
                weightedB,
                initialQp,
                controlsDeblocking,
                !in.flag());
    }

    /** One with the same id that uses CAVLC and no other option. */
    CodeUnit plain() {
        BitWriter out = new BitWriter().bits(8, 0x60 | H264Reader.PPS).ue(id).ue(spsId);
        out.zeros(2).ue(0).ue(0).ue(0).zeros(3).se(0).se(0).se(0).zeros(3);
        return CodeUnit.of(NalUnits.escape(out.trailingBits().toBytes()));
    }
}
