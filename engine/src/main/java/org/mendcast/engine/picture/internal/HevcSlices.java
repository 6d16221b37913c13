package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitWriter;

/**
 * Writes a stand-in slice of HEVC (7.3.8). Its coding units are as large as the picture's edge allows. In a P- or
 * B-slice all are skipped, and so repeat a reference. In an I-slice they are predicted from nothing, which gives grey.
 */
final class HevcSlices {
    private static final int SPLIT = 0;
    private static final int SKIP = 3;
    private static final int BYPASS = 6;
    private static final int PART_MODE = 7;
    private static final int LUMA_MODE = 8;
    private static final int CHROMA_MODE = 9;
    private static final int SPLIT_TRANSFORM = 10;
    private static final int CBF_CHROMA = 13;
    private static final int CBF_LUMA = 14;

    /** The initValue of each context above (9.3.2.2). P- and B-slices have the same ones for these. */
    private static final int[] INTER_VALUES = {107, 139, 126, 197, 185, 201, 154};

    private static final int[] INTRA_VALUES = {139, 141, 157, 0, 0, 0, 154, 184, 184, 63, 153, 138, 138, 94, 111, 141};

    private final HevcSps sps;
    private final HevcSps.Blocks sizes;
    private final HevcPps pps;
    private final HevcScan scan;
    private final boolean intra;
    private final int firstBlock;

    /** The depth of each smallest coding unit in the latest column to the left, and in the latest row above. */
    private final byte[] depthsLeft;

    private final byte[] depthsAbove;
    private BitWriter data = new BitWriter();
    private CabacWriter cabac = new CabacWriter(data);
    private int[] contexts;
    private boolean hasLeft;
    private boolean hasAbove;

    private HevcSlices(HevcSliceHeader header, int firstBlock) {
        this.firstBlock = firstBlock;
        sps = header.sps;
        sizes = sps.blocks();
        pps = header.pps;
        scan = header.scan;
        intra = header.isIntra();
        depthsLeft = new byte[sps.height() >> sizes.minCbLog2()];
        depthsAbove = new byte[sps.width() >> sizes.minCbLog2()];
        contexts = initialContexts();
    }

    /**
     * The slices that cover a range of blocks. A slice that begins within a tile, or within a row of wavefronts, must
     * end there too (6.3.1 and 7.4.3.3).
     *
     * @param lists see {@link HevcSliceHeader#writePlain}
     */
    static List<BitWriter> cover(
            HevcSliceHeader header, @Nullable Slice<HevcSliceHeader> lists, int firstBlock, int endBlock) {
        List<BitWriter> slices = new ArrayList<>();
        for (int first = firstBlock; first < endBlock; ) {
            HevcSlices writer = new HevcSlices(header, first);
            int end = first + 1;
            while (end < endBlock && !writer.mustEndBefore(end)) {
                end++;
            }
            List<byte[]> substreams = writer.writeData(end);
            List<Integer> sizes = substreams.stream()
                    .limit(substreams.size() - 1L)
                    .map(substream -> NalUnits.escape(substream).length)
                    .toList();
            BitWriter slice = header.writePlain(first, lists, sizes);
            substreams.forEach(slice::bytes);
            slices.add(slice);
            first = end;
        }
        return slices;
    }

    private boolean mustEndBefore(int index) {
        return startsTile(scan.at(index)) || (startsWavefront(scan.at(index)) && !startsWavefront(scan.at(firstBlock)));
    }

    private static boolean startsTile(HevcScan.Block block) {
        return block.column() == block.tileColumn() && block.row() == block.tileRow();
    }

    private boolean startsWavefront(HevcScan.Block block) {
        return block.column() == block.tileColumn() && pps.has(HevcPps.Option.WAVEFRONTS);
    }

    private List<byte[]> writeData(int endBlock) {
        List<byte[]> substreams = new ArrayList<>();
        int[] afterSecondBlock = initialContexts();
        for (int index = firstBlock; index < endBlock; index++) {
            HevcScan.Block block = scan.at(index);
            if (index > firstBlock && startsWavefront(block)) {
                cabac.terminate(true); // end_of_subset_one_bit
                substreams.add(data.toBytes());
                data = new BitWriter();
                cabac = new CabacWriter(data);
                contexts = afterSecondBlock.clone();
            }
            hasLeft = block.column() > block.tileColumn() && index > firstBlock;
            hasAbove = block.row() > block.tileRow()
                    && scan.indexOf((block.row() - 1) * sps.columns() + block.column()) >= firstBlock;
            writeQuadtree(block.column() << sizes.ctbLog2(), block.row() << sizes.ctbLog2(), sizes.ctbLog2());
            if (block.column() == block.tileColumn() + 1) {
                afterSecondBlock = contexts.clone();
            }
            cabac.terminate(index == endBlock - 1); // end_of_slice_segment_flag
        }
        substreams.add(data.toBytes());
        return substreams;
    }

    private void writeQuadtree(int x, int y, int log2) {
        if (x >= sps.width() || y >= sps.height()) {
            return;
        }
        int size = 1 << log2;
        if (x + size > sps.width() || y + size > sps.height()) {
            for (int i = 0; i < 4; i++) {
                writeQuadtree(x + (i & 1) * size / 2, y + (i >> 1) * size / 2, log2 - 1);
            }
            return;
        }
        int withinBlock = (1 << sizes.ctbLog2()) - 1;
        boolean left = hasLeft || (x & withinBlock) > 0;
        boolean above = hasAbove || (y & withinBlock) > 0;
        int depth = sizes.ctbLog2() - log2;
        int column = x >> sizes.minCbLog2();
        int row = y >> sizes.minCbLog2();
        if (log2 > sizes.minCbLog2()) {
            write(
                    SPLIT + (left && depthsLeft[row] > depth ? 1 : 0) + (above && depthsAbove[column] > depth ? 1 : 0),
                    false);
        }
        Arrays.fill(depthsLeft, row, row + (size >> sizes.minCbLog2()), (byte) depth);
        Arrays.fill(depthsAbove, column, column + (size >> sizes.minCbLog2()), (byte) depth);
        if (pps.has(HevcPps.Option.TRANSQUANT_BYPASS)) {
            write(BYPASS, false);
        }
        if (intra) {
            writeIntra(log2);
        } else {
            write(SKIP + (left ? 1 : 0) + (above ? 1 : 0), true);
        }
    }

    private void writeIntra(int log2) {
        if (log2 == sizes.minCbLog2()) {
            write(PART_MODE, true); // PART_2Nx2N
        }
        if (log2 >= sizes.minPcmLog2() && log2 <= sizes.maxPcmLog2()) {
            cabac.terminate(false); // pcm_flag
        }
        write(LUMA_MODE, true);
        cabac.bypassZero(); // mpm_idx
        write(CHROMA_MODE, false);
        writeTransformTree(log2, 0);
    }

    private void writeTransformTree(int log2, int depth) {
        if (log2 <= sizes.maxTbLog2() && log2 > sizes.minTbLog2() && depth < sizes.intraDepth()) {
            write(SPLIT_TRANSFORM + 5 - log2, false);
        }
        if (depth == 0) {
            write(CBF_CHROMA, false);
            write(CBF_CHROMA, false);
        }
        if (log2 <= sizes.maxTbLog2()) {
            write(CBF_LUMA + (depth == 0 ? 1 : 0), false);
        } else {
            for (int i = 0; i < 4; i++) {
                writeTransformTree(log2 - 1, depth + 1);
            }
        }
    }

    private void write(int context, boolean bin) {
        contexts[context] = cabac.decision(contexts[context], bin);
    }

    private int[] initialContexts() {
        return Arrays.stream(intra ? INTRA_VALUES : INTER_VALUES)
                .map(value -> CabacWriter.context((value >> 4) * 5 - 45, ((value & 15) << 3) - 16, pps.initialQp()))
                .toArray();
    }
}
