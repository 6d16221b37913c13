package org.mendcast.engine.es.internal;

import java.util.Arrays;

/**
 * Writes silent frames of AC-3 and E-AC-3 (ATSC A/52, 5.3 and E.1.2). SNR offsets of zero give every mantissa no bits
 * (7.2.2.1), and with dither off such a mantissa is zero. What is left of the frame is unused auxiliary data.
 */
final class SilentAc3 {
    private static final int[] CHANNELS_BY_ACMOD = {2, 1, 2, 3, 3, 4, 4, 5};
    private static final int DUAL_MONO = 0;
    private static final int STEREO = 2;
    private static final int BLOCKS = 6;
    private static final int D45 = 3;
    private static final int DEPENDENT = 1;

    /** The groups of D45 exponents in the narrowest channel, and those of the LFE channel. */
    private static final int CHANNEL_GROUPS = 6;

    private static final int LFE_GROUPS = 2;
    private static final int THREE_EQUAL_EXPONENTS = 62;

    private final BitWriter out = new BitWriter();
    private final byte[] model;
    private final BitReader in;
    private int acmod;
    private int channels;
    private int lfe;

    private SilentAc3(byte[] model) {
        this.model = model;
        in = new BitReader(model, 0, model.length);
    }

    /** A frame of the same size, channels and dialogue level. */
    static byte[] like(byte[] model) {
        SilentAc3 writer = new SilentAc3(model);
        return (model[5] & 0xFF) >> 3 > 10 ? writer.enhanced() : writer.plain();
    }

    private byte[] plain() {
        copy(16); // syncword
        in.skip(16);
        out.zeros(16); // crc1
        copy(16); // fscod 2, frmsizecod 6, bsid 5, bsmod 3
        copyChannelMode();
        copy((acmod & 1) == 1 && acmod != 1 ? 2 : 0); // cmixlev
        copy((acmod & 4) != 0 || acmod == STEREO ? 2 : 0); // surmixlev or dsurmod
        lfe = copy(1);
        int dialnorm = copy(5);
        out.zeros(3); // compre, langcode, audprodie
        if (acmod == DUAL_MONO) {
            out.bits(5, dialnorm).zeros(3);
        }
        out.zeros(5); // copyrightb, origbs, timecod1e, timecod2e, addbsie
        for (int block = 0; block < BLOCKS; block++) {
            plainBlock(block == 0);
        }
        // Both CRCs need only leave a remainder of zero, which unused bits can see to as well as crc1.
        int words = model.length / 2;
        return finish(2 * ((words >> 1) + (words >> 3)));
    }

    private void plainBlock(boolean first) {
        out.zeros(2 * channels + (acmod == DUAL_MONO ? 2 : 1)); // blksw, dithflag, dynrnge
        out.flag(first).zeros(first ? 1 : 0); // cplstre, cplinu
        if (acmod == STEREO) {
            out.flag(first).zeros(first ? 4 : 0); // rematstr, rematflg
        }
        for (int channel = 0; channel < channels; channel++) {
            out.bits(2, first ? D45 : 0); // chexpstr
        }
        out.bits(lfe, first ? 1 : 0); // lfeexpstr
        if (first) {
            exponents();
            out.flag(true).bits(2, 2).bits(2, 1).bits(2, 1).bits(2, 2).bits(3, 7); // baie, and the usual parameters
            out.flag(true).zeros(6 + 7 * (channels + lfe)); // snroffste, csnroffst, each fsnroffst and fgaincod
        } else {
            out.zeros(2);
        }
        out.zeros(2); // deltbaie, skiple
    }

    private byte[] enhanced() {
        copy(16); // syncword
        boolean dependent = in.bits(2) == DEPENDENT;
        out.bits(2, dependent ? DEPENDENT : 0);
        copy(14); // substreamid 3, frmsiz 11
        boolean halfRate = copy(2) == 3;
        int blocksCode = copy(2);
        int blocks = halfRate || blocksCode == 3 ? BLOCKS : blocksCode + 1;
        copyChannelMode();
        lfe = copy(1);
        copy(5); // bsid
        for (int level = 0; level < (acmod == DUAL_MONO ? 2 : 1); level++) {
            copy(5); // dialnorm
            copy(copy(1) * 8); // compr, which in a dependent substream also marks the last one
        }
        if (dependent) {
            copy(copy(1) * 16); // chanmap
        }
        out.zeros(!dependent && blocks < BLOCKS ? 4 : 3); // mixmdate, infomdate, convsync, addbsie
        enhancedAudioFrame(blocks, dependent);
        for (int block = 0; block < blocks; block++) {
            out.zeros(channels + (acmod == DUAL_MONO ? 3 : 2)); // dithflag, dynrnge, spxinu or spxstre
            out.zeros(acmod != STEREO ? 0 : block == 0 ? 4 : 1); // rematflg or rematstr
            if (block == 0) {
                exponents();
            }
            out.zeros(dependent ? 0 : 1); // convsnroffste
        }
        return finish(model.length);
    }

    private void enhancedAudioFrame(int blocks, boolean dependent) {
        if (blocks == BLOCKS) {
            out.flag(true).flag(false); // expstre, ahte
        }
        out.zeros(4).flag(true); // snroffststr 2, transproce, blkswe, dithflage
        out.zeros(5); // bamode, frmfgaincode, dbaflde, skipflde, spxattene
        out.zeros(acmod > 1 ? blocks : 0); // cplinu, then cplstre
        for (int channel = 0; channel < channels; channel++) {
            out.bits(2, D45); // chexpstr
        }
        out.zeros(2 * channels * (blocks - 1));
        out.bits(lfe, 1).zeros(lfe * (blocks - 1)); // lfeexpstr
        out.zeros(dependent ? 0 : blocks == BLOCKS ? 5 * channels : 1); // convexpstr or convexpstre
        out.zeros(10); // frmcsnroffst 6, frmfsnroffst 4
        out.zeros(blocks > 1 ? 1 : 0); // blkstrtinfoe
    }

    private void exponents() {
        out.zeros(6 * channels); // chbwcod
        for (int channel = 0; channel < channels + lfe; channel++) {
            boolean isLfe = channel == channels;
            out.bits(4, 15);
            for (int group = 0; group < (isLfe ? LFE_GROUPS : CHANNEL_GROUPS); group++) {
                out.bits(7, THREE_EQUAL_EXPONENTS);
            }
            out.zeros(isLfe ? 0 : 2); // gainrng
        }
    }

    private byte[] finish(int checkedBytes) {
        BitstreamException.require(out.position() + 18 <= checkedBytes * Byte.SIZE, "frame too small");
        byte[] frame = Arrays.copyOf(out.toBytes(), model.length);
        Ac3Crc.seal(frame, checkedBytes);
        return frame;
    }

    private void copyChannelMode() {
        acmod = copy(3);
        channels = CHANNELS_BY_ACMOD[acmod];
    }

    private int copy(int width) {
        int value = in.bits(width);
        out.bits(width, value);
        return value;
    }
}
