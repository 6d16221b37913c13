package org.mendcast.engine.picture.internal;

/** Where a slice of MPEG-2 lies, and in which picture. No slice runs past the end of its row. */
final class Mpeg2SliceHeader extends SliceHeader<Mpeg2SliceHeader> {
    final Mpeg2Picture picture;
    private final int firstBlock;
    private final int pictureNumber;

    /** @param pictureNumber counts the picture headers that were read */
    Mpeg2SliceHeader(Mpeg2Picture picture, int pictureNumber, int firstBlock) {
        this.picture = picture;
        this.pictureNumber = pictureNumber;
        this.firstBlock = firstBlock;
    }

    @Override
    int firstBlock() {
        return firstBlock;
    }

    @Override
    int pictureBlocks() {
        return picture.macroblocks();
    }

    @Override
    int blockLimit() {
        int columns = picture.sequence().columns();
        return (firstBlock / columns + 1) * columns;
    }

    @Override
    Structure structure() {
        return picture.structure();
    }

    @Override
    boolean isIntra() {
        return picture.type() == Mpeg2Picture.I;
    }

    @Override
    boolean isOfSamePicture(Mpeg2SliceHeader other) {
        return pictureNumber == other.pictureNumber;
    }

    @Override
    boolean isSecondFieldOf(Mpeg2SliceHeader first) {
        return picture.isField()
                && first.picture.isField()
                && structure() != first.structure()
                && picture.temporalReference() == first.picture.temporalReference()
                && picture.sequence().hasSizeOf(first.picture.sequence());
    }

    @Override
    boolean fitsPictureOf(Mpeg2SliceHeader other) {
        return picture.hasSyntaxOf(other.picture);
    }
}
