package org.mendcast.engine.picture.internal;

import java.util.Set;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * What a slice header depends on in a sequence parameter set (ITU-T H.264, 7.3.2.1.1).
 *
 * @param pocLsbBits 0 where pictures are shown in the order of decoding (pic_order_cnt_type 2)
 * @param picStructOffset the bits before pic_struct in a picture timing message; -1 if it has none
 * @param supported stand-ins can be written under it
 */
record H264Sps(
        int id,
        boolean hasChroma,
        int frameNumBits,
        int pocLsbBits,
        int maxReferences,
        int columns,
        int rows,
        boolean framesOnly,
        boolean mbaff,
        int picStructOffset,
        boolean supported) {
    static final int MAX_ID = 31;

    private static final Set<Integer> HIGH_PROFILES =
            Set.of(44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244);

    /** 4096 samples, more than any broadcast has. */
    private static final int MAX_MACROBLOCKS_ACROSS = 256;

    private static final int EXTENDED_SAR = 255;

    static H264Sps read(CodeUnit unit) {
        BitReader in = BitReader.ofNalUnit(unit);
        in.skip(8);
        int profile = in.bits(8);
        in.skip(16); // constraint flags 8, level_idc 8
        int id = in.ue(MAX_ID);
        int chromaFormat = HIGH_PROFILES.contains(profile) ? readHighProfileFields(in) : 1;
        int frameNumBits = in.ue(12) + 4;
        int pocType = in.ue(2);
        int pocLsbBits = pocType == 0 ? in.ue(12) + 4 : 0;
        if (pocType == 1 || chromaFormat == 3) {
            return new H264Sps(id, true, frameNumBits, 0, 0, 1, 1, true, false, -1, false);
        }
        int maxReferences = in.ue(16);
        in.skip(1); // gaps_in_frame_num_value_allowed_flag
        int columns = in.ue(MAX_MACROBLOCKS_ACROSS - 1) + 1;
        int mapRows = in.ue(MAX_MACROBLOCKS_ACROSS - 1) + 1;
        boolean framesOnly = in.flag();
        boolean mbaff = !framesOnly && in.flag();
        in.skip(1); // direct_8x8_inference_flag
        in.skipCodes(in.flag() ? 4 : 0); // cropping
        int picStructOffset = in.flag() ? readVui(in) : -1;
        int rows = framesOnly ? mapRows : 2 * mapRows;
        return new H264Sps(
                id,
                chromaFormat > 0,
                frameNumBits,
                pocLsbBits,
                maxReferences,
                columns,
                rows,
                framesOnly,
                mbaff,
                picStructOffset,
                true);
    }

    int wrapFrameNum(int frameNum) {
        return frameNum & (1 << frameNumBits) - 1;
    }

    private static int readHighProfileFields(BitReader in) {
        int chromaFormat = in.ue(3);
        in.skip(chromaFormat == 3 ? 1 : 0); // separate_colour_plane_flag
        in.skipCodes(2); // bit depths
        in.skip(1); // qpprime_y_zero_transform_bypass_flag
        int lists = !in.flag() ? 0 : chromaFormat == 3 ? 12 : 8;
        for (int list = 0; list < lists; list++) {
            int size = !in.flag() ? 0 : list < 6 ? 16 : 64;
            for (int i = 0, scale = 8; i < size && scale != 0; i++) {
                scale = scale + in.se() & 0xFF;
            }
        }
        return chromaFormat;
    }

    /** E.1.1, as far as pic_struct_present_flag. */
    private static int readVui(BitReader in) {
        in.skip(in.flag() && in.bits(8) == EXTENDED_SAR ? 32 : 0);
        in.skip(in.flag() ? 1 : 0); // overscan
        if (in.flag()) {
            in.skip(4); // video_format 3, video_full_range_flag
            in.skip(in.flag() ? 24 : 0); // colour description
        }
        in.skipCodes(in.flag() ? 2 : 0); // chroma sample location
        in.skip(in.flag() ? 65 : 0); // timing
        int delayBits = 0;
        for (int hrd = 0; hrd < 2; hrd++) {
            delayBits = in.flag() ? readHrd(in) : delayBits;
        }
        in.skip(delayBits > 0 ? 1 : 0); // low_delay_hrd_flag
        return in.flag() ? delayBits : -1;
    }

    private static int readHrd(BitReader in) {
        int buffers = in.ue(31) + 1;
        in.skip(8); // bit_rate_scale, cpb_size_scale
        for (int i = 0; i < buffers; i++) {
            in.skipCodes(2);
            in.skip(1); // cbr_flag
        }
        in.skip(5); // initial_cpb_removal_delay_length_minus1
        int delayBits = in.bits(5) + in.bits(5) + 2;
        in.skip(5); // time_offset_length
        return delayBits;
    }
}
