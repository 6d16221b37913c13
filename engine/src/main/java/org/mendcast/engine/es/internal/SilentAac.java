package org.mendcast.engine.es.internal;

/**
 * Writes silent frames of AAC (ISO/IEC 14496-3, 4.4.2): every channel has no scale factor bands. HE-AAC also gets SBR
 * data of the lowest energy, so that a decoder that starts on such a frame takes up the broadcast's sampling rate.
 */
final class SilentAac {
    private static final int SCE = 0;
    private static final int CPE = 1;
    private static final int LFE = 3;
    private static final int FIL = 6;
    private static final int END = 7;

    /** By channelConfiguration, from 1 (table 1.19). */
    private static final int[][] ELEMENTS = {
        {SCE}, {CPE}, {SCE, CPE}, {SCE, CPE, SCE}, {SCE, CPE, CPE}, {SCE, CPE, CPE, LFE}, {SCE, CPE, CPE, CPE, LFE}
    };

    /** Broadcast sound is sampled at 32 kHz or more, so a core this slow has SBR, signalled or not. */
    private static final int FASTEST_SBR_CORE = 24_000;

    private static final int SLOWEST_SBR_CORE = 16_000;
    private static final int EXT_SBR_DATA = 13;
    private static final int ADTS_HEADER_BYTES = 7;

    private SilentAac() {}

    static byte[] likeAdts(byte[] model) {
        BitReader in = new BitReader(model, 0, model.length);
        in.skip(18); // syncword 12, ID, layer 2, protection_absent, profile 2
        int rate = AudioHeader.aacRate(in.bits(4));
        in.skip(1); // private_bit
        byte[] block = rawDataBlock(in.bits(3), rate, false);
        int blocks = (model[6] & 3) + 1;
        BitWriter out = new BitWriter().copy(model, 0, 15).flag(true).copy(model, 16, 28);
        out.zeros(2).bits(13, ADTS_HEADER_BYTES + blocks * block.length); // copyright bits, aac_frame_length
        out.bits(11, 0x7FF).bits(2, blocks - 1); // adts_buffer_fullness: variable
        for (int i = 0; i < blocks; i++) {
            out.bytes(block);
        }
        return out.toBytes();
    }

    /** Every silent frame repeats the configuration, so that a viewer can start on it. */
    static byte[] likeLatm(LatmConfig config) {
        BitstreamException.require(config.endBit() > 0, "unusual StreamMuxConfig");
        byte[] block = rawDataBlock(
                config.channelConfiguration(),
                config.sampleRate(),
                config.objectType() == LatmConfig.PARAMETRIC_STEREO);
        BitWriter element = new BitWriter().copy(config.frame(), LatmConfig.SYNC_LAYER_BITS, config.endBit());
        for (int i = 0; i < config.subFrames(); i++) {
            element.bits(8, block.length).bytes(block);
        }
        byte[] body = element.toBytes();
        return new BitWriter().bits(11, 0x2B7).bits(13, body.length).bytes(body).toBytes();
    }

    private static byte[] rawDataBlock(int channelConfiguration, int coreRate, boolean parametricStereo) {
        BitstreamException.require(
                channelConfiguration >= 1 && channelConfiguration <= ELEMENTS.length, "channels are in a PCE");
        BitWriter out = new BitWriter();
        int[] tags = new int[LFE + 1];
        for (int element : ELEMENTS[channelConfiguration - 1]) {
            int channels = element == CPE ? 2 : 1;
            out.bits(3, element).bits(4, tags[element]++).zeros(channels - 1); // common_window
            for (int channel = 0; channel < channels; channel++) {
                out.bits(8, 100).zeros(11 + 3); // global_gain, ics_info, no pulse, TNS or gain control data
            }
            if (element != LFE && coreRate >= SLOWEST_SBR_CORE && coreRate <= FASTEST_SBR_CORE) {
                byte[] sbr = sbrData(channels, parametricStereo && channels == 1);
                out.bits(3, FIL).bits(4, sbr.length).bytes(sbr);
            }
        }
        return out.bits(3, END).toBytes();
    }

    /** 4.4.2.8. SBR spans one octave here, which at any rate has five coarse bands and two noise bands. */
    private static byte[] sbrData(int channels, boolean parametricStereo) {
        BitWriter out = new BitWriter().bits(4, EXT_SBR_DATA).flag(true); // bs_header_flag
        out.flag(true).bits(4, 5).bits(4, 14).zeros(7); // bs_amp_res, bs_start_freq, bs_stop_freq, no extras
        out.zeros(channels); // bs_data_extra, bs_coupling
        out.zeros(channels * (5 + 2 + 2 * 2)); // sbr_grid of one coarse envelope, sbr_dtdf, sbr_invf
        out.zeros(channels * (7 + 4 * 2)); // the lowest start value, and four differences of zero
        out.zeros(channels * (5 + 1 + 1)); // the same for the noise floor, and bs_add_harmonic_flag
        out.flag(parametricStereo); // bs_extended_data
        if (parametricStereo) {
            out.bits(4, 2).bits(2, 2).flag(true).zeros(13); // two bytes of EXTENSION_ID_PS: a header with all off
        }
        return out.toBytes();
    }
}
