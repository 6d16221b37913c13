package org.mendcast.engine.picture.internal;

import java.util.List;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * A sequence header with its extensions (ISO/IEC 13818-2, 6.2.2).
 *
 * @param rows of macroblocks in a frame
 * @param units as they were sent
 */
record Mpeg2Sequence(int columns, int rows, int chromaBlocks, boolean progressive, List<CodeUnit> units) {
    /** Taller pictures have another slice header. */
    static final int MAX_ROWS = 175;

    static Mpeg2Sequence read(CodeUnit header, CodeUnit extension) {
        BitReader in = new BitReader(header.bytes(), header.from() + 1, header.to());
        int width = in.bits(12);
        int height = in.bits(12);
        in = new BitReader(extension.bytes(), extension.from() + 1, extension.to());
        in.skip(12); // extension_start_code_identifier 4, profile_and_level_indication 8
        boolean progressive = in.flag();
        int chromaFormat = in.bits(2);
        boolean huge = in.bits(4) != 0; // the size extensions
        int rows = progressive ? (height + 15) / 16 : (height + 31) / 32 * 2;
        BitstreamException.require(width > 0 && rows > 0 && rows <= MAX_ROWS && chromaFormat > 0 && !huge, "size");
        return new Mpeg2Sequence((width + 15) / 16, rows, 1 << chromaFormat, progressive, List.of(header, extension));
    }

    Mpeg2Sequence with(CodeUnit displayExtension) {
        return new Mpeg2Sequence(
                columns, rows, chromaBlocks, progressive, List.of(units.get(0), units.get(1), displayExtension));
    }

    boolean hasSizeOf(Mpeg2Sequence other) {
        return columns == other.columns && rows == other.rows && chromaBlocks == other.chromaBlocks;
    }
}
