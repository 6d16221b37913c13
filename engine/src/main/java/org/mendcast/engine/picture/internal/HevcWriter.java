package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.Codec;

/**
 * Writes HEVC.
 *
 * <p>Every picture lists the references that the decoder is to keep, by order count. So a lost picture's stand-in
 * needs only the right count, and to keep what the next received picture lists. A picture that would refer to one
 * that the decoder lacks is replaced too. A damaged key frame goes out as a trailing picture, and so do its leading
 * pictures; if it was an IDR picture, a constant is added to the broadcast's counts until the next.
 *
 * <p>After holding, the key frame at which the broadcast resumes goes out as a broken link (BLA), which may have any
 * count, and its skipped leading pictures are replaced. Long-term references are not modelled: a picture that has
 * them is passed only while nothing needs to change.
 */
final class HevcWriter implements FrameWriter<HevcSliceHeader> {
    private final AccessUnits out = new AccessUnits(Codec.HEVC);
    private final OrderCounts counts = new OrderCounts(1);

    /** The decoder's short-term references by order count: the latest picture, and the at most 16 that it listed. */
    private final Map<Integer, HevcPicture> references = new HashMap<>();

    private @Nullable CodedFrame<HevcSliceHeader> remembered;
    private @Nullable HevcSliceHeader latest;
    private ParameterSets latestSets = ParameterSets.NONE;
    private int orderOffset;
    private boolean sequenceEnded;

    /** A stand-in has been written since the latest key frame or the one before it, whose pictures may be in use. */
    private int keysToAgree;

    /** Of the latest key frame that went out as one. */
    private long keyPtsTicks = Long.MIN_VALUE;

    private boolean keyStartedAfresh;

    @Override
    public void setPeriod(double periodTicks) {
        counts.setPeriod(periodTicks);
    }

    @Override
    public void remember(CodedFrame<HevcSliceHeader> key) {
        CodedFrame<HevcSliceHeader> patched = key.patchedFrom(remembered);
        remembered = patched.isWhole() ? patched : remembered;
    }

    @Override
    public boolean canRestartAt(CodedFrame<HevcSliceHeader> key) {
        return key.isWhole() || (remembered != null && remembered.header().sps.equals(key.header().sps));
    }

    @Override
    public OutputFrame restart(CodedFrame<HevcSliceHeader> key, long ptsTicks, boolean intact) {
        remember(key);
        HevcPicture own = key.header().picture;
        orderOffset = 0;
        keysToAgree = key.isWhole() ? 0 : 2;
        boolean startsAfresh = latest == null || own.nalType() != HevcPicture.CRA;
        if (startsAfresh && intact && key.isWhole() && key.carriedSets().includes(key.sets())) {
            onWritten(key.header(), own, key.sets(), ptsTicks, true);
            return out.pass(key);
        }
        int type = own.isIdr() ? HevcPicture.IDR_W_RADL : HevcPicture.BLA_W_RADL;
        return repeatKey(key, new HevcPicture(type, 0, own.order()), ptsTicks, !key.isWhole());
    }

    @Override
    public boolean canFollow(CodedFrame<HevcSliceHeader> frame, long ptsTicks, int lostBefore) {
        HevcSliceHeader first = frame.header();
        HevcPicture own = first.picture;
        if (frame.isWhole() && (startsAfresh(own) || (lostBefore == 0 && keysToAgree == 0 && orderOffset == 0))) {
            return !first.usesLongTerm || !isUndecodable(own, ptsTicks);
        }
        if (!canSkip() || first.usesLongTerm || !first.sps.equals(Objects.requireNonNull(latest).sps)) {
            return false;
        }
        return lostBefore == 0
                || startsAfresh(own)
                || counts.agrees(orderCount(first), ptsTicks, first.sps.pocLsbBits());
    }

    @Override
    public OutputFrame follow(CodedFrame<HevcSliceHeader> frame, long ptsTicks, boolean intact) {
        HevcSliceHeader first = frame.header();
        boolean key = frame.isKey() && frame.isWhole();
        boolean afresh = startsAfresh(first.picture);
        if (frame.isKey()) {
            remember(frame);
        }
        if (afresh) {
            orderOffset = key ? 0 : counts.at(ptsTicks, first.sps.pocLsbBits()) - first.picture.order();
        }
        HevcPicture picture = key && afresh ? first.picture : renumbered(first, key, ptsTicks);
        boolean decodable =
                picture.rps().usedCount() == first.picture.rps().usedCount() && !isUndecodable(first.picture, ptsTicks);
        boolean whole = frame.isWhole() && decodable;
        boolean same =
                picture.nalType() == first.picture.nalType() && picture.rps().equals(first.picture.rps());
        OutputFrame result;
        if (whole && (first.usesLongTerm || (intact && same && orderOffset == 0 && out.hasSetsFor(frame)))) {
            result = out.pass(frame);
        } else {
            CodedPicture<HevcSliceHeader> received =
                    decodable ? frame.first() : frame.first().withoutSlices();
            Slice<HevcSliceHeader> lists = received.slices().stream()
                    .filter(slice -> slice.header().hasLists())
                    .findFirst()
                    .orElse(null);
            picture = whole || lists != null ? picture : withOneReference(picture);
            out.begin(picture.temporalId());
            out.addSets(frame.sets(), key);
            out.addMessages(received, key);
            write(picture, received, lists);
            result = out.finish(key, !whole);
        }
        if (key) {
            keysToAgree = afresh ? 0 : Math.max(0, keysToAgree - 1);
        } else if (!whole && !isUndecodable(first.picture, ptsTicks)) { // no later picture refers to such a one
            keysToAgree = 2;
        }
        if (!afresh) {
            counts.learn(picture.order(), ptsTicks);
        }
        onWritten(first, picture, frame.sets(), ptsTicks, key && afresh);
        sequenceEnded = result.bytes() == null && frame.endsSequence();
        return result;
    }

    @Override
    public OutputFrame bridge(long ptsTicks, int lost, CodedFrame<HevcSliceHeader> next) {
        if (startsAfresh(next.header().picture)) {
            return hold(null, ptsTicks, false);
        }
        int nextOrder = orderCount(next.header());
        List<HevcRps.Entry> listed = next.header().picture.rps().entries();
        return standIn(
                null,
                ptsTicks,
                listed.stream().map(entry -> nextOrder + entry.delta()).toList());
    }

    @Override
    public OutputFrame hold(@Nullable CodedFrame<HevcSliceHeader> replaced, long ptsTicks, boolean key) {
        if (!key && canSkip()) {
            int highest = Collections.max(baseReferences());
            return standIn(replaced, ptsTicks, List.of(highest));
        }
        HevcPicture idr = new HevcPicture(HevcPicture.IDR_W_RADL, 0, 0);
        if (remembered != null) {
            return repeatKey(replaced, idr, ptsTicks, true);
        }
        HevcSliceHeader model =
                latest != null ? latest : Objects.requireNonNull(replaced).header();
        ParameterSets sets =
                latest != null ? latestSets : Objects.requireNonNull(replaced).sets();
        out.begin(0);
        out.addSets(sets, true);
        out.addCaptions(replaced);
        write(idr, new CodedPicture<>(model, List.of(), List.of()), null);
        onWritten(model, idr, sets, ptsTicks, true);
        return out.finish(true, true);
    }

    @Override
    public void abandon(boolean forgetKey) {
        out.abandon();
        references.clear();
        remembered = forgetKey ? null : remembered;
    }

    private boolean canSkip() {
        return !sequenceEnded && !baseReferences().isEmpty();
    }

    private List<Integer> baseReferences() {
        return references.values().stream()
                .filter(HevcPicture::isBaseReference)
                .map(HevcPicture::order)
                .toList();
    }

    /** Whether the picture empties the decoder, and starts the order counts again (NoRaslOutputFlag, 8.1.3). */
    private boolean startsAfresh(HevcPicture broadcast) {
        return broadcast.isIrap() && (broadcast.nalType() != HevcPicture.CRA || sequenceEnded);
    }

    private boolean isUndecodable(HevcPicture broadcast, long ptsTicks) {
        return broadcast.isSkippedLeading() && keyStartedAfresh && ptsTicks < keyPtsTicks;
    }

    private int orderCount(HevcSliceHeader broadcast) {
        return counts.expand(broadcast.picture.order() + orderOffset, broadcast.sps.pocLsbBits());
    }

    /** The picture with the viewer's order count, the type that fits its place, and only references that exist. */
    private HevcPicture renumbered(HevcSliceHeader broadcast, boolean key, long ptsTicks) {
        HevcPicture own = broadcast.picture;
        int order = orderCount(broadcast);
        int type = own.nalType();
        if (own.isIrap() ? !key : own.isLeading() && (ptsTicks > keyPtsTicks || isUndecodable(own, ptsTicks))) {
            type = standInType(ptsTicks);
        }
        List<HevcRps.Entry> present = new ArrayList<>(own.rps().entries());
        if (keysToAgree > 0 || type != own.nalType()) {
            present.removeIf(entry -> !references.containsKey(order + entry.delta()));
        }
        return new HevcPicture(type, own.temporalId(), order, new HevcRps(present), own.temporalMvp());
    }

    private int standInType(long ptsTicks) {
        return ptsTicks > keyPtsTicks
                ? HevcPicture.TRAIL_R
                : keyStartedAfresh ? HevcPicture.RADL_R : HevcPicture.RASL_R;
    }

    /** Lets the picture refer only to the kept one that is shown last before it. If none will do, it keeps another. */
    private HevcPicture withOneReference(HevcPicture picture) {
        List<Integer> all = baseReferences();
        List<Integer> kept = picture.rps().entries().stream()
                .map(entry -> picture.order() + entry.delta())
                .filter(references::containsKey)
                .toList();
        int source = all.stream()
                .filter(order -> order != picture.order())
                .min(Comparator.<Integer, Boolean>comparing(order -> !kept.contains(order))
                        .thenComparing(order -> order > picture.order())
                        .thenComparingInt(order -> Math.abs(order - picture.order())))
                .orElseThrow(() -> new BitstreamException("no reference picture"));
        List<HevcRps.Entry> entries = Stream.concat(kept.stream(), Stream.of(source))
                .distinct()
                .filter(order -> order != picture.order())
                .map(order -> new HevcRps.Entry(order - picture.order(), order == source))
                .toList();
        return picture.with(new HevcRps(entries), false);
    }

    private OutputFrame standIn(@Nullable CodedFrame<HevcSliceHeader> replaced, long ptsTicks, List<Integer> kept) {
        HevcSliceHeader model = Objects.requireNonNull(latest);
        int order = counts.at(ptsTicks, model.sps.pocLsbBits());
        HevcRps rps = new HevcRps(kept.stream()
                .map(each -> new HevcRps.Entry(each - order, false))
                .toList());
        HevcPicture picture = withOneReference(new HevcPicture(standInType(ptsTicks), 0, order, rps, false));
        out.begin(0);
        out.addCaptions(replaced);
        write(picture, new CodedPicture<>(model, List.of(), List.of()), null);
        keysToAgree = 2;
        onWritten(model, picture, latestSets, ptsTicks, false);
        return out.finish(false, true);
    }

    private OutputFrame repeatKey(
            @Nullable CodedFrame<HevcSliceHeader> replaced, HevcPicture as, long ptsTicks, boolean concealed) {
        CodedFrame<HevcSliceHeader> key = Objects.requireNonNull(remembered);
        out.begin(0);
        out.addSets(key.sets(), true);
        out.addRepeatedMessages(key.first());
        out.addCaptions(replaced);
        write(as, key.first(), null);
        onWritten(key.header(), as, key.sets(), ptsTicks, true);
        return out.finish(true, concealed);
    }

    private void write(
            HevcPicture picture, CodedPicture<HevcSliceHeader> received, @Nullable Slice<HevcSliceHeader> lists) {
        HevcSliceHeader standIn = new HevcSliceHeader(received.header().sps, received.header().pps, picture);
        standIn.type = picture.isIrap() ? HevcSliceHeader.I : HevcSliceHeader.P;
        received.forEach(
                slice -> out.add(slice.header().rewrite(slice.unit(), picture)),
                (first, end) -> HevcSlices.cover(standIn, lists, first, end).forEach(out::add));
    }

    private void onWritten(
            HevcSliceHeader model, HevcPicture picture, ParameterSets sets, long ptsTicks, boolean afresh) {
        Set<Integer> kept = new HashSet<>();
        picture.rps().entries().forEach(entry -> kept.add(picture.order() + entry.delta()));
        references.keySet().retainAll(afresh ? Set.of() : kept);
        references.put(picture.order(), picture);
        if (afresh) {
            counts.restart(picture.order(), ptsTicks);
        } else {
            counts.onPicture(picture.order(), ptsTicks, picture.isBaseReference() && !picture.isLeading());
        }
        if (picture.isIrap()) {
            keyPtsTicks = ptsTicks;
            keyStartedAfresh = afresh;
        }
        sequenceEnded = false;
        latest = model;
        latestSets = sets;
    }
}
