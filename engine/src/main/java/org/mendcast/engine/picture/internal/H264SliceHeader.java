package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * A slice header of H.264 (7.3.3), which can be written again with other numbers, reference lists and marking. The
 * weights, the fields after the marking and the slice's data are copied bit for bit. A header that was read is never
 * changed: change a {@link #copy()}.
 */
final class H264SliceHeader extends SliceHeader<H264SliceHeader> {
    static final int P = 0;
    static final int B = 1;
    static final int I = 2;

    /** A slice_type with this added says that all slices of the picture are alike. */
    private static final int ALL_ALIKE = 5;

    private static final int END_OF_MODIFICATIONS = 3;
    private static final int MAX_LIST_SIZE = 32;
    private static final int MAX_OPERATIONS = 66;

    /** A modification_of_pic_nums_idc or a memory_management_control_operation, with its arguments. */
    record Operation(int code, int first, int second) {}

    final H264Sps sps;
    final H264Pps pps;
    int nalRefIdc;
    boolean idr;
    int firstMb;
    int type;
    boolean allAlike;
    int frameNum;
    Structure structure = Structure.FRAME;
    int idrPicId;
    int pocLsb;
    int bottomPocDelta;
    final int[] listSizes = new int[2];
    final List<List<Operation>> modifications = new ArrayList<>(List.of(List.of(), List.of()));
    boolean longTermIdr;

    /** Null for the sliding window. */
    @Nullable
    List<Operation> marking;

    private boolean directSpatial;
    private int weightsFromBit;
    private int weightsToBit;
    private int tailFromBit;
    private int tailToBit;

    H264SliceHeader(H264Sps sps, H264Pps pps) {
        this.sps = sps;
        this.pps = pps;
    }

    /** Reads from frame_num on. */
    void read(BitReader in, int nalHeader, int firstMbInSlice, int sliceType) {
        nalRefIdc = nalHeader >> 5 & 3;
        idr = (nalHeader & 0x1F) == H264Reader.IDR_SLICE;
        firstMb = firstMbInSlice;
        type = sliceType % ALL_ALIKE;
        allAlike = sliceType >= ALL_ALIKE;
        frameNum = in.bits(sps.frameNumBits());
        if (!sps.framesOnly() && in.flag()) {
            structure = in.flag() ? Structure.BOTTOM_FIELD : Structure.TOP_FIELD;
        }
        idrPicId = idr ? in.ue(0xFFFF) : 0;
        pocLsb = in.bits(sps.pocLsbBits());
        bottomPocDelta = hasBottomPocDelta() ? in.se() : 0;
        directSpatial = type == B && in.flag();
        readLists(in);
        weightsFromBit = in.position();
        skipWeights(in);
        weightsToBit = in.position();
        readMarking(in);
        tailFromBit = in.position();
        in.skipCodes(pps.cabac() && type != I ? 2 : 1); // cabac_init_idc, slice_qp_delta
        in.skipCodes(pps.controlsDeblocking() && in.ue(2) != 1 ? 2 : 0);
        tailToBit = in.position();
        if (pps.cabac()) {
            int alignment = -tailToBit & 7;
            BitstreamException.require(in.bits(alignment) == (1 << alignment) - 1, "cabac_alignment_one_bit");
        }
        BitstreamException.require(firstBlock() < pictureBlocks(), "first_mb_in_slice");
        BitstreamException.require(!idr || (type == I && nalRefIdc > 0), "IDR picture");
    }

    /** This slice as one of the given picture. */
    H264SliceHeader in(H264SliceHeader picture) {
        H264SliceHeader copy = picture.numbering(pps);
        copy.firstMb = firstMb;
        copy.type = type;
        copy.allAlike = allAlike;
        System.arraycopy(listSizes, 0, copy.listSizes, 0, 2);
        Collections.copy(copy.modifications, modifications);
        copy.directSpatial = directSpatial;
        copy.weightsFromBit = weightsFromBit;
        copy.weightsToBit = weightsToBit;
        copy.tailFromBit = tailFromBit;
        copy.tailToBit = tailToBit;
        return copy;
    }

    H264SliceHeader copy() {
        return in(this);
    }

    /** A header with the fields that all slices of this picture share, and no others. */
    H264SliceHeader numbering(H264Pps otherPps) {
        H264SliceHeader copy = new H264SliceHeader(sps, otherPps);
        copy.nalRefIdc = nalRefIdc;
        copy.idr = idr;
        copy.frameNum = frameNum;
        copy.structure = structure;
        copy.idrPicId = idrPicId;
        copy.pocLsb = pocLsb;
        copy.bottomPocDelta = bottomPocDelta;
        copy.longTermIdr = longTermIdr;
        copy.marking = marking;
        return copy;
    }

    /** The slice that this header was read from, under the header as it is now. */
    BitWriter rewrite(CodeUnit unit) {
        byte[] raw = NalUnits.unescape(unit);
        BitWriter out = writeUpToWeights().copy(raw, weightsFromBit, weightsToBit);
        writeMarking(out);
        BitstreamException.require(tailToBit < raw.length * Byte.SIZE, "no slice data");
        out.copy(raw, tailFromBit, tailToBit);
        if (pps.cabac()) {
            return alignForCabac(out).copy(raw, tailToBit + 7 & ~7, raw.length * Byte.SIZE);
        }
        int stopBit = raw.length * Byte.SIZE - 1 - Integer.numberOfTrailingZeros(raw[raw.length - 1]);
        return out.copy(raw, tailToBit, stopBit).trailingBits();
    }

    /** The header of a new slice with at most one reference, no weights and no deblocking. */
    BitWriter writePlain() {
        BitWriter out = writeUpToWeights();
        if (hasWeights()) {
            for (int plane = 0; plane < planes(); plane++) {
                out.ue(0); // log2_weight_denom
            }
            out.zeros(planes());
        }
        writeMarking(out);
        if (pps.cabac() && type != I) {
            out.ue(0); // cabac_init_idc
        }
        out.se(0); // slice_qp_delta
        if (pps.controlsDeblocking()) {
            out.ue(1); // disable_deblocking_filter_idc
        }
        return pps.cabac() ? alignForCabac(out) : out;
    }

    boolean isField() {
        return structure != Structure.FRAME;
    }

    boolean isMbaff() {
        return sps.mbaff() && !isField();
    }

    /** The low bits of the picture's order count, which in a frame is that of its earlier field. */
    int orderLsb() {
        return pocLsb + Math.min(0, bottomPocDelta);
    }

    void setOrder(int count) {
        pocLsb = count - Math.min(0, bottomPocDelta);
    }

    int lists() {
        return type == B ? 2 : type == P ? 1 : 0;
    }

    /** Whether it does more than unmark short-term references, or names a long-term one. */
    boolean usesLongTerm() {
        return longTermIdr
                || (marking != null && marking.stream().anyMatch(operation -> operation.code() != 1))
                || modifications.stream().flatMap(List::stream).anyMatch(operation -> operation.code() == 2);
    }

    /** Whether frame numbers and order counts start again after this picture. */
    boolean resetsNumbers() {
        return marking != null && marking.stream().anyMatch(operation -> operation.code() == 5);
    }

    @Override
    int firstBlock() {
        return isMbaff() ? 2 * firstMb : firstMb;
    }

    @Override
    int pictureBlocks() {
        return sps.columns() * (isField() ? sps.rows() / 2 : sps.rows());
    }

    @Override
    Structure structure() {
        return structure;
    }

    @Override
    boolean isIntra() {
        return type == I && nalRefIdc > 0;
    }

    /** 7.4.1.2.4. */
    @Override
    boolean isOfSamePicture(H264SliceHeader other) {
        return sps.equals(other.sps)
                && frameNum == other.frameNum
                && structure == other.structure
                && (nalRefIdc == 0) == (other.nalRefIdc == 0)
                && pocLsb == other.pocLsb
                && idr == other.idr
                && idrPicId == other.idrPicId;
    }

    @Override
    boolean isSecondFieldOf(H264SliceHeader first) {
        int spareBits = Integer.SIZE - sps.pocLsbBits();
        return isField()
                && first.isField()
                && structure != first.structure
                && sps.equals(first.sps)
                && frameNum == first.frameNum
                && (nalRefIdc == 0) == (first.nalRefIdc == 0)
                && !idr
                && Math.abs((pocLsb - first.pocLsb) << spareBits >> spareBits) <= 2;
    }

    @Override
    boolean fitsPictureOf(H264SliceHeader other) {
        return type == I && structure == other.structure && sps.equals(other.sps) && pps.equals(other.pps);
    }

    private boolean hasBottomPocDelta() {
        return sps.pocLsbBits() > 0 && pps.hasBottomPoc() && !isField();
    }

    private boolean hasWeights() {
        return type == P ? pps.weightedP() : type == B && pps.weightedB();
    }

    private int planes() {
        return sps.hasChroma() ? 2 : 1;
    }

    private void readLists(BitReader in) {
        boolean overridden = type != I && in.flag();
        for (int list = 0; list < lists(); list++) {
            listSizes[list] = overridden
                    ? in.ue(MAX_LIST_SIZE - 1) + 1
                    : list == 0 ? pps.defaultReferences0() : pps.defaultReferences1();
        }
        for (int list = 0; list < lists(); list++) {
            List<Operation> operations = new ArrayList<>();
            for (int code = in.flag() ? in.ue(3) : END_OF_MODIFICATIONS;
                    code != END_OF_MODIFICATIONS;
                    code = in.ue(3)) {
                BitstreamException.require(operations.size() < listSizes[list], "too many list modifications");
                operations.add(new Operation(code, in.ue(1 << 17), 0));
            }
            modifications.set(list, operations);
        }
    }

    private void skipWeights(BitReader in) {
        if (hasWeights()) {
            in.skipCodes(planes());
            for (int entry = 0; entry < listSizes[0] + listSizes[1]; entry++) {
                in.skipCodes(in.flag() ? 2 : 0);
                in.skipCodes(sps.hasChroma() && in.flag() ? 4 : 0);
            }
        }
    }

    private void readMarking(BitReader in) {
        if (idr) {
            in.skip(1); // no_output_of_prior_pics_flag
            longTermIdr = in.flag();
        } else if (nalRefIdc > 0 && in.flag()) {
            marking = new ArrayList<>();
            for (int code = in.ue(6); code != 0; code = in.ue(6)) {
                BitstreamException.require(marking.size() < MAX_OPERATIONS, "too many marking operations");
                marking.add(new Operation(code, code == 5 ? 0 : in.ue(1 << 17), code == 3 ? in.ue(15) : 0));
            }
        }
    }

    private BitWriter writeUpToWeights() {
        BitWriter out = new BitWriter().bits(3, nalRefIdc).bits(5, idr ? H264Reader.IDR_SLICE : H264Reader.SLICE);
        out.ue(firstMb).ue(allAlike ? type + ALL_ALIKE : type).ue(pps.id()).bits(sps.frameNumBits(), frameNum);
        if (!sps.framesOnly()) {
            out.flag(isField()).bits(isField() ? 1 : 0, structure == Structure.BOTTOM_FIELD ? 1 : 0);
        }
        if (idr) {
            out.ue(idrPicId);
        }
        out.bits(sps.pocLsbBits(), pocLsb);
        if (hasBottomPocDelta()) {
            out.se(bottomPocDelta);
        }
        if (type == B) {
            out.flag(directSpatial);
        }
        out.bits(Math.min(1, lists()), 1); // num_ref_idx_active_override_flag
        for (int list = 0; list < lists(); list++) {
            out.ue(listSizes[list] - 1);
        }
        for (List<Operation> operations : modifications.subList(0, lists())) {
            out.flag(!operations.isEmpty());
            operations.forEach(operation -> out.ue(operation.code()).ue(operation.first()));
            if (!operations.isEmpty()) {
                out.ue(END_OF_MODIFICATIONS);
            }
        }
        return out;
    }

    private void writeMarking(BitWriter out) {
        if (idr) {
            out.flag(false).flag(longTermIdr);
        } else if (nalRefIdc > 0) {
            out.flag(marking != null);
            if (marking != null) {
                for (Operation operation : marking) {
                    out.ue(operation.code());
                    if (operation.code() != 5) {
                        out.ue(operation.first());
                    }
                    if (operation.code() == 3) {
                        out.ue(operation.second());
                    }
                }
                out.ue(0);
            }
        }
    }

    private static BitWriter alignForCabac(BitWriter out) {
        return out.bits(-out.position() & 7, -1);
    }
}
