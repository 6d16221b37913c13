package org.mendcast.engine.picture.internal;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;

/** Reads MPEG-2 video (ISO/IEC 13818-2, 6.2). MPEG-1, which has no extensions, is not supported. */
final class Mpeg2Reader extends FrameReader<Mpeg2SliceHeader> {
    static final int PICTURE = 0x00;
    static final int USER_DATA = 0xB2;
    static final int SEQUENCE_HEADER = 0xB3;
    static final int EXTENSION = 0xB5;
    static final int GROUP = 0xB8;
    static final int QUANT_MATRIX_EXTENSION = 3;

    private static final int SEQUENCE_END = 0xB7;
    private static final int SEQUENCE_EXTENSION = 1;
    private static final int DISPLAY_EXTENSION = 2;
    private static final int CODING_EXTENSION = 8;

    private @Nullable Mpeg2Sequence sequence;
    private @Nullable Mpeg2Picture picture;
    private @Nullable CodeUnit previous;
    private int pictureNumber;
    private boolean closedGop;

    Mpeg2Reader() {
        super(Codec.MPEG_VIDEO);
    }

    static int code(CodeUnit unit) {
        return unit.header() & 0xFF;
    }

    /** The extension_start_code_identifier, or 0 for another unit. */
    static int extension(CodeUnit unit) {
        return code(unit) == EXTENSION && unit.from() + 1 < unit.to() ? (unit.bytes()[unit.from() + 1] & 0xFF) >> 4 : 0;
    }

    @Override
    Mpeg2SliceHeader readSlice(CodeUnit unit) {
        if (picture == null) {
            throw new BitstreamException("no picture header");
        }
        BitReader in = Mpeg2Slices.afterSliceHeader(unit);
        int columns = picture.sequence().columns();
        int column = Mpeg2Slices.readAddressIncrement(in) - 1;
        int first = (code(unit) - 1) * columns + column;
        BitstreamException.require(column < columns && first >= 0 && first < picture.macroblocks(), "slice position");
        return new Mpeg2SliceHeader(picture, pictureNumber, first);
    }

    @Override
    void readOther(CodeUnit unit) {
        CodeUnit before = previous;
        previous = unit;
        int extension = extension(unit);
        if (before != null && code(before) == SEQUENCE_HEADER) {
            requireSupported(extension == SEQUENCE_EXTENSION);
            sequence = Mpeg2Sequence.read(before, unit);
            note(CodedFrame.Trait.KEY);
        } else if (extension == DISPLAY_EXTENSION && sequence != null) {
            sequence = sequence.with(unit);
        } else if (extension == CODING_EXTENSION && sequence != null && before != null && code(before) == PICTURE) {
            picture = Mpeg2Picture.read(sequence, before, unit, closedGop);
            pictureNumber++;
            if (picture.repeatsFirstField()) {
                note(CodedFrame.Trait.REPEATS);
            }
        } else if (code(unit) == PICTURE) {
            picture = null;
        } else if (code(unit) == GROUP) {
            BitReader in = new BitReader(unit.bytes(), unit.from() + 1, unit.to());
            in.skip(25); // time_code
            closedGop = in.flag();
            note(CodedFrame.Trait.KEY);
        } else if (code(unit) == SEQUENCE_END) {
            note(CodedFrame.Trait.ENDS_SEQUENCE);
        }
    }

    @Override
    void onFrame() {
        picture = null;
        previous = null;
        closedGop = false;
    }

    @Override
    void onLoss() {
        previous = null;
    }
}
