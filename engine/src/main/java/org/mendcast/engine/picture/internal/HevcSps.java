package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * What slice headers and stand-in slices depend on in a sequence parameter set (ITU-T H.265, 7.3.2.2). Sizes of blocks
 * are powers of two.
 *
 * @param longTermUsed for each long-term picture that it lists, whether the current picture may refer to it; null if
 *     there can be none
 */
record HevcSps(
        int id,
        boolean chroma420,
        int width,
        int height,
        int pocLsbBits,
        Blocks blocks,
        boolean sao,
        List<HevcRps> sets,
        @Nullable List<Boolean> longTermUsed,
        boolean temporalMvp) {
    static final int MAX_ID = 15;

    private static final int MAX_SAMPLES_ACROSS = 8192;

    /** The sizes that coding units, transforms and PCM units can have. Without PCM its range is empty. */
    record Blocks(
            int minCbLog2, int ctbLog2, int minTbLog2, int maxTbLog2, int intraDepth, int minPcmLog2, int maxPcmLog2) {}

    static HevcSps read(CodeUnit unit) {
        BitReader in = BitReader.ofNalUnit(unit);
        in.skip(16 + 4); // the NAL unit header, sps_video_parameter_set_id
        int subLayers = in.bits(3) + 1;
        in.skip(1); // sps_temporal_id_nesting_flag
        skipProfileTierLevel(in, subLayers);
        int id = in.ue(MAX_ID);
        int chromaFormat = in.ue(3);
        in.skip(chromaFormat == 3 ? 1 : 0); // separate_colour_plane_flag
        int width = in.ue(MAX_SAMPLES_ACROSS);
        int height = in.ue(MAX_SAMPLES_ACROSS);
        in.skipCodes(in.flag() ? 4 : 0); // conformance window
        in.skipCodes(2); // bit depths
        int pocLsbBits = in.ue(12) + 4;
        in.skipCodes(3 * (in.flag() ? subLayers : 1)); // buffering, reordering and latency
        int minCbLog2 = in.ue(3) + 3;
        int ctbLog2 = minCbLog2 + in.ue(6 - minCbLog2);
        int minTbLog2 = in.ue(3) + 2;
        int maxTbLog2 = minTbLog2 + in.ue(5 - minTbLog2);
        in.skipCodes(1); // max_transform_hierarchy_depth_inter
        int intraDepth = in.ue(4);
        boolean scalingLists = in.flag();
        if (scalingLists && in.flag()) {
            skipScalingLists(in);
        }
        in.skip(1); // amp_enabled_flag
        boolean sao = in.flag();
        int minPcmLog2 = 1;
        int maxPcmLog2 = 0;
        if (in.flag()) {
            in.skip(8); // PCM bit depths
            minPcmLog2 = in.ue(2) + 3;
            maxPcmLog2 = minPcmLog2 + in.ue(2);
            in.skip(1); // pcm_loop_filter_disabled_flag
        }
        List<HevcRps> sets = new ArrayList<>();
        for (int left = in.ue(64); left > 0; left--) {
            sets.add(HevcRps.read(in, sets, false));
        }
        List<Boolean> longTermUsed = in.flag() ? readLongTerm(in, pocLsbBits) : null;
        boolean aligned = ((width | height) & (1 << minCbLog2) - 1) == 0;
        BitstreamException.require(width > 0 && height > 0 && aligned && ctbLog2 >= 4, "picture size");
        Blocks blocks = new Blocks(minCbLog2, ctbLog2, minTbLog2, maxTbLog2, intraDepth, minPcmLog2, maxPcmLog2);
        return new HevcSps(
                id, chromaFormat == 1, width, height, pocLsbBits, blocks, sao, sets, longTermUsed, in.flag());
    }

    int columns() {
        return (width - 1 >> blocks.ctbLog2()) + 1;
    }

    int rows() {
        return (height - 1 >> blocks.ctbLog2()) + 1;
    }

    /** 7.3.4. */
    static void skipScalingLists(BitReader in) {
        for (int size = 0; size < 4; size++) {
            for (int matrix = 0; matrix < 6; matrix += size == 3 ? 3 : 1) {
                in.skipCodes(!in.flag() ? 1 : size == 0 ? 16 : size == 1 ? 64 : 65);
            }
        }
    }

    private static List<Boolean> readLongTerm(BitReader in, int pocLsbBits) {
        List<Boolean> used = new ArrayList<>();
        for (int left = in.ue(32); left > 0; left--) {
            in.skip(pocLsbBits);
            used.add(in.flag());
        }
        return used;
    }

    /** 7.3.3. */
    private static void skipProfileTierLevel(BitReader in, int subLayers) {
        in.skip(88 + 8); // the general profile and level
        int bits = 0;
        for (int layer = 1; layer < subLayers; layer++) {
            bits += (in.flag() ? 88 : 0) + (in.flag() ? 8 : 0);
        }
        in.skip(bits + (subLayers > 1 ? 2 * (9 - subLayers) : 0));
    }
}
