package org.mendcast.engine.picture.internal;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * A slice segment header of HEVC (7.3.6), which can be written again for a picture of another type, order count and
 * reference picture set. The fields after those, and the segment's data, are copied bit for bit.
 */
final class HevcSliceHeader extends SliceHeader<HevcSliceHeader> {
    static final int B = 0;
    static final int P = 1;
    static final int I = 2;

    private static final int MAX_EXTENSION_BYTES = 256;

    final HevcSps sps;
    final HevcPps pps;
    final HevcScan scan;
    HevcPicture picture;
    int type = P;
    boolean usesLongTerm;
    private int address;
    private boolean dependent;
    private boolean shown = true;
    private int tailFromBit;
    private int tailToBit;
    private int listsFromBit;
    private int listsToBit;

    HevcSliceHeader(HevcSps sps, HevcPps pps, HevcPicture picture) {
        this.sps = sps;
        this.pps = pps;
        this.picture = picture;
        scan = new HevcScan(sps, pps);
    }

    /**
     * Reads what follows slice_pic_parameter_set_id.
     *
     * @param previous the segment before this one, if nothing between them was lost
     */
    void read(BitReader in, boolean first, @Nullable HevcSliceHeader previous) {
        if (!first) {
            dependent = pps.has(HevcPps.Option.DEPENDENT_SEGMENTS) && in.flag();
            address = in.bits(bitsFor(pictureBlocks()));
            BitstreamException.require(address > 0 && address < pictureBlocks(), "slice_segment_address");
        }
        if (!dependent) {
            readIndependent(in);
        } else if (previous != null) {
            picture = previous.picture;
            type = previous.type;
            tailFromBit = in.position();
        } else {
            throw new BitstreamException("its slice's header was lost");
        }
        if (hasEntryPoints()) {
            int entryPoints = in.ue(pictureBlocks());
            in.skip(entryPoints == 0 ? 0 : entryPoints * (in.ue(31) + 1));
        }
        in.skip(pps.has(HevcPps.Option.HEADER_EXTENSION) ? Byte.SIZE * in.ue(MAX_EXTENSION_BYTES) : 0);
        tailToBit = in.position();
        BitstreamException.require(in.flag() && in.bits(-in.position() & 7) == 0, "byte_alignment");
    }

    /** The segment that this header was read from, as one of the given picture. */
    BitWriter rewrite(CodeUnit unit, HevcPicture in) {
        byte[] raw = NalUnits.unescape(unit);
        BitWriter out = writeHead(in, address, dependent, type);
        return out.copy(raw, tailFromBit, tailToBit).trailingBits().copy(raw, tailToBit + 8 & ~7, raw.length * 8);
    }

    /**
     * The header of a new slice with one merge candidate and no SAO.
     *
     * @param lists a slice of the same picture whose type and reference lists it takes; null for one reference or none
     * @param substreamBytes the sizes of all its substreams but the last
     */
    BitWriter writePlain(int firstBlock, @Nullable Slice<HevcSliceHeader> lists, List<Integer> substreamBytes) {
        HevcScan.Block block = scan.at(firstBlock);
        int sliceType = lists == null ? type : lists.header().type;
        BitWriter out = writeHead(picture, block.row() * sps.columns() + block.column(), false, sliceType);
        out.zeros(sps.sao() ? 2 : 0);
        if (lists != null) {
            out.copy(NalUnits.unescape(lists.unit()), lists.header().listsFromBit, lists.header().listsToBit);
        } else if (type == P) {
            out.flag(true).ue(0).zeros(pps.has(HevcPps.Option.CABAC_INIT) ? 1 : 0);
            if (pps.has(HevcPps.Option.WEIGHTED_P)) {
                out.ue(0).se(0).zeros(2);
            }
        }
        if (sliceType != I) {
            out.ue(4); // five_minus_max_num_merge_cand
        }
        out.se(0); // slice_qp_delta
        if (pps.has(HevcPps.Option.SLICE_CHROMA_QP)) {
            out.se(0).se(0);
        }
        out.zeros(pps.has(HevcPps.Option.DEBLOCKING_OVERRIDE) ? 1 : 0);
        out.zeros(pps.has(HevcPps.Option.FILTER_ACROSS_SLICES) && !pps.has(HevcPps.Option.DEBLOCKING_DISABLED) ? 1 : 0);
        if (hasEntryPoints()) {
            out.ue(substreamBytes.size());
            if (!substreamBytes.isEmpty()) {
                int width = Math.max(1, bitsFor(Collections.max(substreamBytes)));
                out.ue(width - 1);
                substreamBytes.forEach(bytes -> out.bits(width, bytes - 1));
            }
        }
        if (pps.has(HevcPps.Option.HEADER_EXTENSION)) {
            out.ue(0);
        }
        return out.trailingBits();
    }

    /** Whether it has reference lists of its own. */
    boolean hasLists() {
        return listsToBit > 0;
    }

    @Override
    int firstBlock() {
        return scan.indexOf(address);
    }

    @Override
    int pictureBlocks() {
        return sps.columns() * sps.rows();
    }

    @Override
    boolean isIntra() {
        return type == I;
    }

    @Override
    boolean isOfSamePicture(HevcSliceHeader other) {
        return picture.equals(other.picture) && sps.equals(other.sps) && pps.equals(other.pps);
    }

    /** A dependent segment goes on from the state of the one before it, so it cannot stand alone. */
    @Override
    boolean fitsPictureOf(HevcSliceHeader other) {
        return !pps.has(HevcPps.Option.DEPENDENT_SEGMENTS) && sps.equals(other.sps) && pps.equals(other.pps);
    }

    private boolean hasEntryPoints() {
        return pps.tiles() != null || pps.has(HevcPps.Option.WAVEFRONTS);
    }

    private void readIndependent(BitReader in) {
        in.skip(pps.extraHeaderBits());
        type = in.ue(I);
        shown = !pps.has(HevcPps.Option.OUTPUT_FLAG) || in.flag();
        int references = 0;
        if (!picture.isIdr()) {
            int lsb = in.bits(sps.pocLsbBits());
            HevcRps rps = in.flag() ? listedSet(in) : HevcRps.read(in, sps.sets(), true);
            references = rps.usedCount() + readLongTerm(in);
            picture =
                    new HevcPicture(picture.nalType(), picture.temporalId(), lsb, rps, sps.temporalMvp() && in.flag());
        }
        BitstreamException.require(type == I || (references > 0 && !picture.isIrap()), "no reference picture");
        tailFromBit = in.position();
        boolean sao = sps.sao() && in.bits(2) != 0;
        if (type != I) {
            listsFromBit = in.position();
            skipLists(in, references);
            listsToBit = in.position();
            in.ue(4); // five_minus_max_num_merge_cand
        }
        in.skipCodes(pps.has(HevcPps.Option.SLICE_CHROMA_QP) ? 3 : 1);
        boolean deblocks = !pps.has(HevcPps.Option.DEBLOCKING_DISABLED);
        if (pps.has(HevcPps.Option.DEBLOCKING_OVERRIDE) && in.flag()) {
            deblocks = !in.flag();
            in.skipCodes(deblocks ? 2 : 0);
        }
        in.skip(pps.has(HevcPps.Option.FILTER_ACROSS_SLICES) && (sao || deblocks) ? 1 : 0);
    }

    private HevcRps listedSet(BitReader in) {
        int index = in.bits(bitsFor(sps.sets().size()));
        BitstreamException.require(index < sps.sets().size(), "short_term_ref_pic_set_idx");
        return sps.sets().get(index);
    }

    /** Returns how many long-term pictures the current one may refer to. */
    private int readLongTerm(BitReader in) {
        List<Boolean> listed = sps.longTermUsed();
        if (listed == null) {
            return 0;
        }
        int fromSps = listed.isEmpty() ? 0 : in.ue(listed.size());
        int count = fromSps + in.ue(16);
        int used = 0;
        for (int i = 0; i < count; i++) {
            int index = in.bits(i < fromSps ? bitsFor(listed.size()) : sps.pocLsbBits());
            used += (i < fromSps ? index < listed.size() && listed.get(index) : in.flag()) ? 1 : 0;
            in.skipCodes(in.flag() ? 1 : 0); // delta_poc_msb_cycle_lt
        }
        usesLongTerm = count > 0;
        return used;
    }

    private void skipLists(BitReader in, int references) {
        int[] sizes = {pps.defaultReferences0(), type == B ? pps.defaultReferences1() : 0};
        int lists = type == B ? 2 : 1;
        if (in.flag()) {
            for (int list = 0; list < lists; list++) {
                sizes[list] = in.ue(14) + 1;
            }
        }
        for (int list = 0; list < lists && references > 1 && pps.has(HevcPps.Option.LIST_MODIFICATION); list++) {
            in.skip(in.flag() ? sizes[list] * bitsFor(references) : 0);
        }
        in.skip(lists - 1 + (pps.has(HevcPps.Option.CABAC_INIT) ? 1 : 0)); // mvd_l1_zero_flag, cabac_init_flag
        if (picture.temporalMvp()) {
            in.skipCodes(sizes[type == B && !in.flag() ? 1 : 0] > 1 ? 1 : 0); // collocated_ref_idx
        }
        if (pps.has(type == B ? HevcPps.Option.WEIGHTED_B : HevcPps.Option.WEIGHTED_P)) {
            in.skipCodes(2); // the denominators
            for (int size : sizes) {
                in.skipCodes(2 * Integer.bitCount(in.bits(size)) + 4 * Integer.bitCount(in.bits(size)));
            }
        }
    }

    private BitWriter writeHead(HevcPicture in, int atAddress, boolean isDependent, int sliceType) {
        BitWriter out = new BitWriter().bits(7, in.nalType()).bits(9, in.temporalId() + 1);
        out.flag(atAddress == 0).zeros(in.isIrap() ? 1 : 0).ue(pps.id()); // no_output_of_prior_pics_flag
        if (atAddress > 0) {
            out.bits(pps.has(HevcPps.Option.DEPENDENT_SEGMENTS) ? 1 : 0, isDependent ? 1 : 0);
            out.bits(bitsFor(pictureBlocks()), atAddress);
        }
        if (isDependent) {
            return out;
        }
        out.zeros(pps.extraHeaderBits()).ue(sliceType);
        out.bits(pps.has(HevcPps.Option.OUTPUT_FLAG) ? 1 : 0, shown ? 1 : 0);
        if (!in.isIdr()) {
            out.bits(sps.pocLsbBits(), in.order()).zeros(sps.sets().isEmpty() ? 1 : 2);
            in.rps().write(out);
            List<Boolean> listed = sps.longTermUsed();
            out.bits(listed == null ? 0 : listed.isEmpty() ? 1 : 2, -1); // counts of zero
            out.bits(sps.temporalMvp() ? 1 : 0, in.temporalMvp() ? 1 : 0);
        }
        return out;
    }

    /** The width of an index into so many things. */
    private static int bitsFor(int count) {
        return count <= 1 ? 0 : Integer.SIZE - Integer.numberOfLeadingZeros(count - 1);
    }
}
