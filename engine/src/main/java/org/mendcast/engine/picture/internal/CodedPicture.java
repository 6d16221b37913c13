package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * What was received of one frame picture or field picture.
 *
 * @param header of its first readable slice, which need not be whole
 * @param prefix the whole units before its first slice
 * @param slices the whole ones, in order
 */
record CodedPicture<H extends SliceHeader<H>>(H header, List<CodeUnit> prefix, List<Slice<H>> slices) {
    /** Takes a range of blocks that no slice covers. */
    @FunctionalInterface
    interface GapSink {
        void onGap(int firstBlock, int endBlock);
    }

    boolean isWhole() {
        return coveredBlocks() == header.pictureBlocks();
    }

    int coveredBlocks() {
        int covered = 0;
        for (Slice<H> slice : slices) {
            covered += slice.endBlock() - slice.firstBlock();
        }
        return covered;
    }

    CodedPicture<H> withoutSlices() {
        return new CodedPicture<>(header, prefix, List.of());
    }

    /** Goes through the picture from its first block to its last. */
    void forEach(Consumer<Slice<H>> onSlice, GapSink gaps) {
        int next = 0;
        for (Slice<H> slice : slices) {
            if (next < slice.firstBlock()) {
                gaps.onGap(next, slice.firstBlock());
            }
            onSlice.accept(slice);
            next = slice.endBlock();
        }
        if (next < header.pictureBlocks()) {
            gaps.onGap(next, header.pictureBlocks());
        }
    }

    /** This picture with those slices of an earlier one that lie wholly within its gaps. */
    CodedPicture<H> patchedFrom(CodedPicture<H> earlier) {
        List<Slice<H>> patched = new ArrayList<>();
        forEach(
                patched::add,
                (first, end) -> earlier.slices.stream()
                        .filter(slice -> slice.firstBlock() >= first && slice.endBlock() <= end)
                        .filter(slice -> slice.header().fitsPictureOf(header))
                        .forEach(patched::add));
        return new CodedPicture<>(header, prefix, patched);
    }
}
