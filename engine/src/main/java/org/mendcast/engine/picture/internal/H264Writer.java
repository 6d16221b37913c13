package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;

/**
 * Writes H.264.
 *
 * <p>A lost slice becomes a P-slice of skipped macroblocks under the broadcast's own PPS, in a picture with the lost
 * one's frame_num, order count and marking. The pictures after it are decoded from that, with some smear until the
 * next key frame. A damaged IDR picture is treated alike: it goes out as an ordinary picture that unmarks all others.
 *
 * <p>The broadcast's numbers and the viewer's then differ by a constant, which is added to every slice header until
 * the next IDR picture. The same serves after holding: the key frame at which the broadcast resumes goes out as an IDR
 * picture, since only that may break the sequence of frame numbers, and the pictures of an open GOP that precede it
 * on the screen are replaced.
 *
 * <p>Long-term references are not modelled. Where a broadcast has used them, any damage is held to the next key frame.
 */
final class H264Writer implements FrameWriter<H264SliceHeader> {
    /** Marking may name pictures from before a key frame, so the references agree again only at the second. */
    private static final int KEYS_TO_AGREE = 2;

    /** Neighbouring IDR pictures must differ in idr_pic_id, and encoders keep to small ones. */
    private static final int OWN_IDR_PIC_ID = 4000;

    private final AccessUnits out = new AccessUnits(Codec.H264);
    private final H264References references = new H264References();
    private final OrderCounts counts = new OrderCounts(2);
    private @Nullable CodedFrame<H264SliceHeader> remembered;

    /** Of the latest picture written, under parameter sets that the decoder has. */
    private @Nullable H264SliceHeader latest;

    private ParameterSets latestSets = ParameterSets.NONE;
    private int frameNumOffset;
    private int orderOffset;
    private int keysToAgree;
    private int ownIdrs;
    private boolean modelled;
    private boolean usesMarking;

    /** Pictures before this time refer to ones that the decoder never had. */
    private long decodableFromTicks = Long.MIN_VALUE;

    @Override
    public void setPeriod(double periodTicks) {
        counts.setPeriod(periodTicks);
    }

    @Override
    public void remember(CodedFrame<H264SliceHeader> key) {
        CodedFrame<H264SliceHeader> patched = key.patchedFrom(remembered);
        remembered = patched.isWhole() ? patched : remembered;
    }

    @Override
    public boolean canRestartAt(CodedFrame<H264SliceHeader> key) {
        return key.isWhole() || (remembered != null && remembered.header().sps.equals(key.header().sps));
    }

    @Override
    public OutputFrame restart(CodedFrame<H264SliceHeader> key, long ptsTicks, boolean intact) {
        remember(key);
        H264SliceHeader first = key.header();
        boolean opening = latest == null;
        decodableFromTicks = first.idr ? Long.MIN_VALUE : ptsTicks;
        if (key.isWhole() && (first.idr || opening)) {
            references.clear();
            counts.restart(first.orderLsb(), ptsTicks);
            modelled = true;
            keysToAgree = KEYS_TO_AGREE + 1;
            return follow(key, ptsTicks, intact && key.carriedSets().includes(key.sets()));
        }
        OutputFrame frame = repeatKey(key, ptsTicks, !key.isWhole());
        frameNumOffset = -first.frameNum;
        orderOffset = -first.orderLsb();
        return frame;
    }

    @Override
    public boolean canFollow(CodedFrame<H264SliceHeader> frame, long ptsTicks, int lostBefore) {
        H264SliceHeader first = frame.header();
        boolean needsStandIn = !frame.isWhole() || ptsTicks < decodableFromTicks;
        if (!needsStandIn && (first.idr || (lostBefore == 0 && (keysToAgree == 0 || !modelled)))) {
            return true;
        }
        if (!canSkip() || !first.sps.equals(Objects.requireNonNull(latest).sps)) {
            return false;
        }
        if (first.idr) {
            return true;
        }
        int bits = first.sps.pocLsbBits();
        return framesMissingBefore(first) <= lostBefore
                && !(needsStandIn && first.usesLongTerm())
                && (lostBefore == 0 || bits == 0 || counts.agrees(orderCount(first), ptsTicks, bits));
    }

    @Override
    public OutputFrame follow(CodedFrame<H264SliceHeader> frame, long ptsTicks, boolean intact) {
        boolean leading = ptsTicks < decodableFromTicks;
        boolean whole = frame.isWhole() && !leading;
        boolean key = whole && frame.isKey();
        if (frame.isKey()) {
            remember(frame);
        }
        keysToAgree = !whole ? KEYS_TO_AGREE : frame.header().idr ? 0 : keysToAgree;
        List<H264SliceHeader> pictures = renumber(frame, ptsTicks, whole);
        boolean unchanged = whole && intact && frameNumOffset == 0 && orderOffset == 0 && out.hasSetsFor(frame);
        if (unchanged && (keysToAgree == 0 || !modelled)) {
            for (int i = 0; i < pictures.size(); i++) {
                onWritten(pictures.get(i), ptsTicks, i > 0);
            }
        } else {
            for (int i = 0; i < pictures.size(); i++) {
                CodedPicture<H264SliceHeader> received =
                        i < frame.pictures().size() ? frame.pictures().get(i) : null;
                out.begin(0);
                out.addSets(frame.sets(), key && i == 0);
                if (received != null) {
                    out.addMessages(received, key);
                }
                unchanged &= !write(pictures.get(i), leading ? null : received, ptsTicks, i > 0);
            }
        }
        latestSets = frame.sets();
        keysToAgree -= key && keysToAgree > 0 ? 1 : 0;
        modelled &= !frame.endsSequence();
        OutputFrame written = out.finish(key, !whole);
        return unchanged ? out.pass(frame) : written;
    }

    @Override
    public OutputFrame bridge(long ptsTicks, int lost, CodedFrame<H264SliceHeader> next) {
        if (next.header().idr) {
            return hold(null, ptsTicks, false);
        }
        return standIn(null, ptsTicks, framesMissingBefore(next.header()) >= lost);
    }

    @Override
    public OutputFrame hold(@Nullable CodedFrame<H264SliceHeader> replaced, long ptsTicks, boolean key) {
        if (!key && canSkip()) {
            return standIn(replaced, ptsTicks, counts.isLatest(ptsTicks));
        }
        return remembered == null ? grey(replaced, ptsTicks) : repeatKey(replaced, ptsTicks, true);
    }

    @Override
    public void abandon(boolean forgetKey) {
        out.abandon();
        modelled = false;
        remembered = forgetKey ? null : remembered;
    }

    private boolean canSkip() {
        return modelled && references.hasFrame() && latest != null && latest.sps.maxReferences() > 0;
    }

    private int framesMissingBefore(H264SliceHeader first) {
        return first.sps.wrapFrameNum(first.frameNum + frameNumOffset - references.nextFrameNum(first.sps));
    }

    private int orderCount(H264SliceHeader broadcast) {
        return counts.expand(broadcast.orderLsb() + orderOffset, broadcast.sps.pocLsbBits());
    }

    /** The headers of the frame's pictures in the viewer's numbers, with one made up for a lost second field. */
    private List<H264SliceHeader> renumber(CodedFrame<H264SliceHeader> frame, long ptsTicks, boolean whole) {
        H264SliceHeader first = frame.header();
        int bits = first.sps.pocLsbBits();
        if (first.idr) {
            frameNumOffset = whole ? 0 : references.nextFrameNum(first.sps);
            orderOffset = whole || bits == 0 ? 0 : counts.at(ptsTicks, bits) - first.orderLsb();
        } else if (keysToAgree == 0 && framesMissingBefore(first) != 0) {
            modelled = false;
        } else if (bits > 0) {
            counts.learn(orderCount(first), ptsTicks);
        }
        List<H264SliceHeader> pictures = new ArrayList<>(2);
        for (CodedPicture<H264SliceHeader> received : frame.pictures()) {
            H264SliceHeader picture = received.header().copy();
            picture.frameNum = first.sps.wrapFrameNum(picture.frameNum + frameNumOffset);
            picture.pocLsb += orderOffset;
            if (picture.idr && !whole) {
                picture.idr = false;
                picture.marking = references.unmarkAll(picture);
            }
            pictures.add(picture);
        }
        if (frame.isLoneField()) {
            H264SliceHeader second = pictures.get(0).numbering(first.pps);
            boolean topFirst = first.structure == SliceHeader.Structure.TOP_FIELD;
            second.structure = topFirst ? SliceHeader.Structure.BOTTOM_FIELD : SliceHeader.Structure.TOP_FIELD;
            second.pocLsb++;
            second.marking = second.marking == null ? null : List.of();
            pictures.add(second);
        }
        return pictures;
    }

    /** Returns whether any slice differs from the received one by more than its numbers. */
    private boolean write(
            H264SliceHeader picture, @Nullable CodedPicture<H264SliceHeader> received, long ptsTicks, boolean second) {
        modelled = (modelled || picture.idr) && !picture.usesLongTerm();
        boolean mends = keysToAgree > 0 && modelled;
        List<H264SliceHeader.Operation> marking = picture.marking;
        picture.marking = mends ? references.mendedMarking(picture, second) : marking;
        boolean[] changed = {!Objects.equals(marking, picture.marking)};
        if (received == null) {
            skip(picture, 0, picture.pictureBlocks(), ptsTicks);
        } else {
            boolean whole = received.isWhole();
            received.forEach(
                    slice -> {
                        H264SliceHeader header = slice.header().in(picture);
                        header.allAlike &= whole;
                        changed[0] |= mends && !header.usesLongTerm() && references.mendLists(header, ptsTicks);
                        out.add(header.rewrite(slice.unit()));
                    },
                    (first, end) -> skip(picture, first, end, ptsTicks));
        }
        onWritten(picture, ptsTicks, second);
        return changed[0];
    }

    private void skip(H264SliceHeader picture, int firstBlock, int endBlock, long ptsTicks) {
        H264SliceHeader header = picture.numbering(picture.pps);
        header.type = H264SliceHeader.P;
        header.firstMb = picture.isMbaff() ? firstBlock / 2 : firstBlock;
        references.listNearest(header, ptsTicks);
        out.add(H264Slices.skipped(header, endBlock - firstBlock));
    }

    private void onWritten(H264SliceHeader picture, long ptsTicks, boolean second) {
        modelled = (modelled || picture.idr) && !picture.usesLongTerm();
        references.mark(picture, ptsTicks, second);
        usesMarking |= picture.marking != null;
        if (picture.idr) {
            counts.restart(0, ptsTicks);
        } else if (!second) {
            counts.onPicture(
                    counts.expand(picture.orderLsb(), picture.sps.pocLsbBits()), ptsTicks, picture.nalRefIdc > 0);
        }
        if (picture.resetsNumbers()) {
            frameNumOffset = 0;
            orderOffset = 0;
        }
        latest = second ? latest : picture;
    }

    private OutputFrame standIn(@Nullable CodedFrame<H264SliceHeader> replaced, long ptsTicks, boolean reference) {
        H264SliceHeader picture = frameLike(Objects.requireNonNull(latest));
        picture.nalRefIdc = reference ? 1 : 0;
        picture.frameNum = references.nextFrameNum(picture.sps);
        picture.setOrder(picture.sps.pocLsbBits() == 0 ? 0 : counts.at(ptsTicks, picture.sps.pocLsbBits()));
        picture.marking = usesMarking ? List.of() : null;
        keysToAgree = KEYS_TO_AGREE;
        out.begin(0);
        out.addCaptions(replaced);
        write(picture, null, ptsTicks, false);
        return out.finish(false, true);
    }

    /** The remembered key frame as an IDR picture. */
    private OutputFrame repeatKey(@Nullable CodedFrame<H264SliceHeader> replaced, long ptsTicks, boolean concealed) {
        CodedFrame<H264SliceHeader> key = Objects.requireNonNull(remembered);
        keysToAgree = KEYS_TO_AGREE;
        latestSets = key.sets();
        for (CodedPicture<H264SliceHeader> received : key.pictures()) {
            boolean second = received.header().structure != key.header().structure;
            H264SliceHeader picture = received.header().numbering(received.header().pps);
            picture.frameNum = 0;
            picture.pocLsb -= key.header().orderLsb();
            picture.marking = null;
            out.begin(0);
            out.addSets(key.sets(), !second);
            out.addRepeatedMessages(received);
            if (!second) {
                makeIdr(picture);
                out.addCaptions(replaced);
            }
            write(picture, received, ptsTicks, second);
        }
        return out.finish(true, concealed);
    }

    private OutputFrame grey(@Nullable CodedFrame<H264SliceHeader> replaced, long ptsTicks) {
        H264SliceHeader model =
                latest != null ? latest : Objects.requireNonNull(replaced).header();
        ParameterSets sets =
                latest != null ? latestSets : Objects.requireNonNull(replaced).sets();
        CodeUnit pps = model.pps.plain();
        H264SliceHeader picture = new H264SliceHeader(model.sps, H264Pps.read(pps));
        picture.type = H264SliceHeader.I;
        makeIdr(picture);
        latestSets = sets.with(ParameterSets.of(H264Reader.PPS, picture.pps.id(), pps));
        out.begin(0);
        out.addSets(latestSets, true);
        out.addCaptions(replaced);
        out.add(H264Slices.grey(picture));
        onWritten(picture, ptsTicks, false);
        return out.finish(true, true);
    }

    private void makeIdr(H264SliceHeader picture) {
        picture.idr = true;
        picture.nalRefIdc = 3;
        picture.longTermIdr = false;
        picture.idrPicId = OWN_IDR_PIC_ID + ownIdrs++ % 2;
    }

    /** An empty header of a frame picture with the same parameter sets and field order. */
    private static H264SliceHeader frameLike(H264SliceHeader model) {
        H264SliceHeader picture = new H264SliceHeader(model.sps, model.pps);
        if (model.pps.hasBottomPoc()) {
            picture.bottomPocDelta = switch (model.structure) {
                case FRAME -> model.bottomPocDelta;
                case TOP_FIELD -> 1;
                case BOTTOM_FIELD -> -1;
            };
        }
        return picture;
    }
}
