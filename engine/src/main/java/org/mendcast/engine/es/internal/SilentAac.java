package org.mendcast.engine.es.internal;

/**
 * Writes silent frames of AAC (ISO/IEC 14496-3, 4.4.2): every channel has no scale factor bands. For HE-AAC that
 * is all too. SBR data of ours would need a header of ours, under which the broadcast's next frames would be misread.
 */
final class SilentAac {
    private static final int SCE = 0;
    private static final int CPE = 1;
    private static final int LFE = 3;
    private static final int END = 7;

    /** By channelConfiguration, from 1 (table 1.19). */
    private static final int[][] ELEMENTS = {
        {SCE}, {CPE}, {SCE, CPE}, {SCE, CPE, SCE}, {SCE, CPE, CPE}, {SCE, CPE, CPE, LFE}, {SCE, CPE, CPE, CPE, LFE}
    };

    private static final int ADTS_HEADER_BYTES = 7;

    private SilentAac() {}

    static byte[] likeAdts(byte[] model) {
        BitReader in = new BitReader(model, 0, model.length);
        in.skip(23); // syncword 12, ID, layer 2, protection_absent, profile 2, sampling_frequency_index 4, private_bit
        byte[] block = rawDataBlock(in.bits(3));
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
        byte[] block = rawDataBlock(config.channelConfiguration());
        BitWriter element = new BitWriter().copy(config.frame(), LatmConfig.SYNC_LAYER_BITS, config.endBit());
        for (int i = 0; i < config.subFrames(); i++) {
            element.bits(8, block.length).bytes(block);
        }
        byte[] body = element.toBytes();
        return new BitWriter().bits(11, 0x2B7).bits(13, body.length).bytes(body).toBytes();
    }

    private static byte[] rawDataBlock(int channelConfiguration) {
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
        }
        return out.bits(3, END).toBytes();
    }
}
