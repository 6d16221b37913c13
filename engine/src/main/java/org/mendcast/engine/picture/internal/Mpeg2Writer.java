package org.mendcast.engine.picture.internal;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * Writes MPEG-2, in which any slice can be replaced by itself and a picture needs no more than the two I- or
 * P-pictures before it.
 *
 * <p>An I-picture cannot repeat anything. So a damaged one that is followed goes out as a P-picture whose surviving
 * slices are still intra, and one that must stay a key frame takes its lost slices from the key frame before. The
 * former loses its GOP header, which only an I-picture may follow; decoders go by time stamps, and take no notice
 * that temporal_reference starts again without one.
 */
final class Mpeg2Writer implements FrameWriter<Mpeg2SliceHeader> {
    private static final byte[] START_CODE_PREFIX = {0, 0, 1};

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private @Nullable CodedFrame<Mpeg2SliceHeader> remembered;

    /** The latest I- or P-picture; null while the decoder has none. */
    private @Nullable Mpeg2Picture anchor;

    private long anchorPtsTicks;
    private boolean sequenceEnded;
    private boolean afterIntraField;
    private double periodTicks = 1;

    /** The picture before the anchor is not the one that the broadcast's B-pictures expect. */
    private boolean brokenLink;

    @Override
    public void setPeriod(double periodTicks) {
        this.periodTicks = periodTicks;
    }

    @Override
    public void remember(CodedFrame<Mpeg2SliceHeader> key) {
        if (!key.isLoneField()) {
            remembered = key.patchedFrom(remembered);
        }
    }

    @Override
    public boolean canRestartAt(CodedFrame<Mpeg2SliceHeader> key) {
        return !key.isLoneField();
    }

    @Override
    public OutputFrame restart(CodedFrame<Mpeg2SliceHeader> key, long ptsTicks, boolean intact) {
        remember(key);
        Mpeg2Picture header = key.header().picture;
        setAnchor(header, ptsTicks);
        brokenLink = !header.closedGop();
        sequenceEnded = key.endsSequence();
        if (intact && key.isWhole() && Mpeg2Reader.code(key.first().prefix().get(0)) == Mpeg2Reader.SEQUENCE_HEADER) {
            return OutputFrame.unchanged(key);
        }
        writeKeyHeaders(key);
        for (CodedPicture<Mpeg2SliceHeader> picture :
                Objects.requireNonNull(remembered).pictures()) {
            write(picture.header().picture, picture.prefix(), picture);
        }
        return finish(true, !key.isWhole());
    }

    @Override
    public boolean canFollow(CodedFrame<Mpeg2SliceHeader> frame, long ptsTicks, int lostBefore) {
        if (frame.isKey() && frame.isWhole() && lostBefore == 0) {
            return true;
        }
        return anchor != null
                && !sequenceEnded
                && frame.header().picture.sequence().hasSizeOf(anchor.sequence());
    }

    @Override
    public OutputFrame follow(CodedFrame<Mpeg2SliceHeader> frame, long ptsTicks, boolean intact) {
        Mpeg2Picture header = frame.header().picture;
        if (frame.isKey()) {
            remember(frame);
        }
        if (frame.isLoneField() || (brokenLink && header.type() == Mpeg2Picture.B)) {
            return standIn(frame, ptsTicks, header.type() != Mpeg2Picture.B);
        }
        if (header.type() != Mpeg2Picture.B) {
            setAnchor(header, ptsTicks);
        }
        boolean whole = frame.isWhole();
        if (whole && intact) {
            sequenceEnded = frame.endsSequence();
            return OutputFrame.unchanged(frame);
        }
        if (whole && frame.isKey()) {
            writeKeyHeaders(frame);
        }
        for (CodedPicture<Mpeg2SliceHeader> picture : frame.pictures()) {
            Mpeg2Picture own = picture.header().picture;
            write(!whole && own.type() == Mpeg2Picture.I ? own.predicted() : own, picture.prefix(), picture);
        }
        return finish(whole && frame.isKey(), !whole);
    }

    @Override
    public OutputFrame bridge(long ptsTicks, int lost, CodedFrame<Mpeg2SliceHeader> next) {
        return hold(null, ptsTicks, false);
    }

    @Override
    public OutputFrame hold(@Nullable CodedFrame<Mpeg2SliceHeader> replaced, long ptsTicks, boolean key) {
        if (!key && anchor != null && !sequenceEnded) {
            return standIn(replaced, ptsTicks, ptsTicks > anchorPtsTicks);
        }
        int reference = temporalReference(ptsTicks);
        Mpeg2Picture header;
        if (remembered == null) {
            Mpeg2Picture model =
                    anchor != null ? anchor : Objects.requireNonNull(replaced).header().picture;
            header = model.standIn(Mpeg2Picture.I, reference);
            header.sequence().units().forEach(this::write);
            write(header, userData(replaced), null);
        } else {
            header = remembered.header().picture.repeatedAt(reference);
            header.sequence().units().forEach(this::write);
            for (CodedPicture<Mpeg2SliceHeader> picture : remembered.pictures()) {
                List<CodeUnit> extras = new ArrayList<>(picture.prefix());
                extras.removeIf(unit -> Mpeg2Reader.code(unit) == Mpeg2Reader.USER_DATA);
                extras.addAll(picture.header().structure() == header.structure() ? userData(replaced) : List.of());
                write(picture.header().picture.repeatedAt(reference), extras, picture);
            }
        }
        setAnchor(header, ptsTicks);
        return finish(true, true);
    }

    @Override
    public void abandon(boolean forgetKey) {
        out.reset();
        remembered = forgetKey ? null : remembered;
    }

    private OutputFrame standIn(@Nullable CodedFrame<Mpeg2SliceHeader> replaced, long ptsTicks, boolean isAnchor) {
        int type = isAnchor ? Mpeg2Picture.P : Mpeg2Picture.B;
        Mpeg2Picture header = Objects.requireNonNull(anchor).standIn(type, temporalReference(ptsTicks));
        if (isAnchor) {
            setAnchor(header, ptsTicks);
        }
        write(header, userData(replaced), null);
        return finish(false, true);
    }

    private void setAnchor(Mpeg2Picture header, long ptsTicks) {
        anchor = header;
        anchorPtsTicks = ptsTicks;
        brokenLink = false;
        sequenceEnded = false;
    }

    private int temporalReference(long ptsTicks) {
        long frames = Math.round((ptsTicks - anchorPtsTicks) / periodTicks);
        return anchor == null ? 0 : (int) (anchor.temporalReference() + frames) & 0x3FF;
    }

    private static List<CodeUnit> userData(@Nullable CodedFrame<Mpeg2SliceHeader> frame) {
        return frame == null
                ? List.of()
                : frame.pictures().stream()
                        .flatMap(picture -> afterPictureHeader(picture.prefix()))
                        .filter(unit -> Mpeg2Reader.code(unit) == Mpeg2Reader.USER_DATA)
                        .toList();
    }

    /** A list with no picture header is taken whole. */
    private static Stream<CodeUnit> afterPictureHeader(List<CodeUnit> units) {
        int from = units.size();
        while (from > 0 && Mpeg2Reader.code(units.get(from - 1)) != Mpeg2Reader.PICTURE) {
            from--;
        }
        return units.subList(from, units.size()).stream();
    }

    private void writeKeyHeaders(CodedFrame<Mpeg2SliceHeader> key) {
        key.header().picture.sequence().units().forEach(this::write);
        key.first().prefix().stream()
                .filter(unit -> Mpeg2Reader.code(unit) == Mpeg2Reader.GROUP)
                .forEach(this::write);
    }

    /** @param extras units among which the picture's captions and quantiser matrices are found */
    private void write(Mpeg2Picture header, List<CodeUnit> extras, @Nullable CodedPicture<Mpeg2SliceHeader> received) {
        write(CodeUnit.of(header.header()));
        write(CodeUnit.of(header.codingExtension()));
        afterPictureHeader(extras)
                .filter(unit -> Mpeg2Reader.code(unit) == Mpeg2Reader.USER_DATA
                        || Mpeg2Reader.extension(unit) == Mpeg2Reader.QUANT_MATRIX_EXTENSION)
                .forEach(this::write);
        if (received == null) {
            writeStandIns(header, 0, header.macroblocks());
        } else {
            received.forEach(slice -> write(header, slice), (first, end) -> writeStandIns(header, first, end));
        }
        afterIntraField = header.isField() && header.type() == Mpeg2Picture.I;
    }

    private void write(Mpeg2Picture header, Slice<Mpeg2SliceHeader> slice) {
        if (slice.header().picture.type() == header.type()) {
            write(slice.unit());
            return;
        }
        byte[] recoded = Mpeg2Slices.inPredictedPicture(slice);
        if (recoded == null) {
            writeStandIns(header, slice.firstBlock(), slice.endBlock());
        } else {
            write(CodeUnit.of(recoded));
        }
    }

    private void writeStandIns(Mpeg2Picture header, int firstBlock, int endBlock) {
        int columns = header.sequence().columns();
        Mpeg2Slices.Reference reference = Mpeg2Slices.Reference.EARLIER;
        if (afterIntraField) {
            reference = Mpeg2Slices.Reference.FIRST_FIELD;
        } else if (brokenLink || (anchor != null && anchor.closedGop())) {
            reference = Mpeg2Slices.Reference.LATER;
        }
        for (int first = firstBlock; first < endBlock; first = (first / columns + 1) * columns) {
            int end = Math.min(endBlock, (first / columns + 1) * columns);
            write(CodeUnit.of(Mpeg2Slices.standIn(header, first, end, reference)));
        }
    }

    private void write(CodeUnit unit) {
        out.writeBytes(START_CODE_PREFIX);
        out.write(unit.bytes(), unit.from(), unit.to() - unit.from());
    }

    private OutputFrame finish(boolean key, boolean concealed) {
        OutputFrame frame = new OutputFrame(out.toByteArray(), key, concealed);
        afterIntraField = false;
        out.reset();
        return frame;
    }
}
