package org.mendcast.engine.picture.internal;

import org.mendcast.engine.es.internal.BitWriter;

/** Writes the data of stand-in slices (ITU-T H.264, 7.3.4). */
final class H264Slices {
    /** I_16x16_2_0_0: predicted from the mean of its neighbours, with no coefficients (table 7-11). */
    private static final int FLAT_INTRA = 3;

    private H264Slices() {}

    /** A P-slice in which every macroblock is skipped, and so repeats the slice's one reference. */
    static BitWriter skipped(H264SliceHeader header, int macroblocks) {
        BitWriter out = header.writePlain();
        if (!header.pps.cabac()) {
            return out.ue(macroblocks).trailingBits(); // mb_skip_run
        }
        CabacWriter cabac = new CabacWriter(out);
        int context = CabacWriter.context(23, 33, header.pps.initialQp()); // mb_skip_flag beside skipped ones (9-13)
        for (int i = 1; i <= macroblocks; i++) {
            context = cabac.decision(context, true);
            if (!header.isMbaff() || i % 2 == 0) {
                cabac.terminate(i == macroblocks); // end_of_slice_flag
            }
        }
        return out;
    }

    /** An I-slice that fills a frame with grey, under a PPS with CAVLC. */
    static BitWriter grey(H264SliceHeader header) {
        BitWriter out = header.writePlain();
        for (int i = 0; i < header.pictureBlocks(); i++) {
            out.zeros(header.isMbaff() && i % 2 == 0 ? 1 : 0).ue(FLAT_INTRA); // mb_field_decoding_flag, mb_type
            if (header.sps.hasChroma()) {
                out.ue(0); // intra_chroma_pred_mode
            }
            out.se(0).flag(true); // mb_qp_delta, a coeff_token for no DC coefficients
        }
        return out.trailingBits();
    }
}
