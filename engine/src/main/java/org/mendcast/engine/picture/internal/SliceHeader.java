package org.mendcast.engine.picture.internal;

/** What the headers of all three codings tell of a slice. A block is a macroblock or a coding tree block. */
public abstract class SliceHeader<H extends SliceHeader<H>> {
    enum Structure {
        FRAME,
        TOP_FIELD,
        BOTTOM_FIELD
    }

    SliceHeader() {}

    abstract int firstBlock();

    abstract int pictureBlocks();

    /** The block at which the slice must end at the latest. */
    int blockLimit() {
        return pictureBlocks();
    }

    Structure structure() {
        return Structure.FRAME;
    }

    abstract boolean isIntra();

    abstract boolean isOfSamePicture(H other);

    /** Whether its picture completes a frame that begins with the given field. */
    boolean isSecondFieldOf(H first) {
        return false;
    }

    /** Whether its slice data could stand in the other's picture. */
    abstract boolean fitsPictureOf(H other);
}
