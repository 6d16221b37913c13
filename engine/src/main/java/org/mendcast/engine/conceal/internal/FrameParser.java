package org.mendcast.engine.conceal.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.picture.internal.CodedFrame;
import org.mendcast.engine.picture.internal.FrameReader;
import org.mendcast.engine.picture.internal.SliceHeader;

/** Makes frames of a track's PES packets: finds the losses that only time shows, and pairs fields. */
final class FrameParser<H extends SliceHeader<H>> {
    /** One loss in sixteen hides from the counter. With this many and no other, the encoder skips frames. */
    private static final int MOST_UNEXPLAINED_STEPS = 3;

    /** Takes frames in the order of decoding, and fragments that belong to none. */
    interface Sink<H extends SliceHeader<H>> {
        void onFrame(FrameSlot<H> slot, boolean afterLoss);

        void onFragment(PesUnit unit);
    }

    /** A step that is too long. It waits for the next, which is as long if the frame rate has fallen. */
    private record Step(PesUnit unit, long stepTicks) {}

    private final Supplier<FrameReader<H>> readers;
    private final Cadence cadence;
    private final Sink<H> sink;
    private FrameReader<H> reader;
    private @Nullable FrameSlot<H> firstField;
    private @Nullable CodedFrame<H> latestPair;
    private boolean lossBeforeFirstField;
    private boolean lossPending = true;
    private boolean unrelated;
    private @Nullable Step doubtful;
    private int unexplainedSteps;
    private long latestDtsTicks;
    private boolean latestIsFrame;

    FrameParser(Supplier<FrameReader<H>> readers, Cadence cadence, Sink<H> sink) {
        this.readers = readers;
        this.cadence = cadence;
        this.sink = sink;
        reader = readers.get();
    }

    long firstWaitingPlace() {
        if (firstField != null) {
            return firstField.units.get(0).places()[0];
        }
        return doubtful == null ? Long.MAX_VALUE : doubtful.unit().places()[0];
    }

    /** Another source has other parameter sets and references. */
    void onSourceChange() {
        reader = readers.get();
        unrelated = true;
    }

    /** @param stepTicks to the next PES packet's decoding time; 0 if that is not known */
    void onUnit(PesUnit unit, long stepTicks, boolean lossBeforeNext) {
        boolean counted = !unit.holes().isEmpty() || lossBeforeNext;
        boolean rateFell = doubtful != null && !counted && Math.abs(stepTicks - doubtful.stepTicks()) <= 2;
        settleDoubt(!rateFell);
        unexplainedSteps = counted ? 0 : unexplainedSteps;
        if (!counted && !rateFell && unexplainedSteps < MOST_UNEXPLAINED_STEPS && cadence.showsLoss(stepTicks)) {
            doubtful = new Step(unit, stepTicks);
        } else {
            parse(unit, stepTicks, false);
        }
    }

    void flush() {
        settleDoubt(true);
        flushField();
    }

    private void settleDoubt(boolean lost) {
        Step step = doubtful;
        if (step != null) {
            doubtful = null;
            unexplainedSteps += lost ? 1 : 0;
            parse(step.unit(), step.stepTicks(), lost);
        }
    }

    /** @param skips frames after it are lost, though no counter says so */
    private void parse(PesUnit unit, long stepTicks, boolean skips) {
        boolean afterLoss = lossPending || unit.afterLoss();
        boolean hidden = unit.shortened() || (skips && !unit.lengthHolds());
        lossPending = !unit.isIntact() || unit.stamp() == null || skips;
        if (unit.stamp() == null) {
            flushField();
            sink.onFragment(unit);
            return;
        }
        unrelated |= afterLoss && unit.afterJump();
        int startsLost = stepTicks <= 0 ? 1 : cadence.framesWithin(stepTicks);
        List<CodeUnit> units = split(unit);
        CodedFrame<H> frame = reader.read(units, startsLost, isAligned(unit, units));
        FrameSlot<H> slot = new FrameSlot<>(hidden && frame.isWhole() ? frame.withoutSlices() : frame, List.of(unit));
        pair(slot, frame, afterLoss, hidden);
    }

    private void flushField() {
        FrameSlot<H> waiting = firstField;
        if (waiting != null) {
            firstField = null;
            deliver(waiting, lossBeforeFirstField);
            lossPending = true;
        }
    }

    private void pair(FrameSlot<H> slot, CodedFrame<H> frame, boolean afterLoss, boolean hidden) {
        FrameSlot<H> first = firstField;
        CodedFrame<H> own = hidden && frame.isLoneField() ? frame.withoutSlices() : Objects.requireNonNull(slot.frame);
        if (first != null) {
            boolean sameFrameTime = slot.dtsTicks - first.dtsTicks < 0.75 * cadence.periodTicks();
            CodedFrame<H> field = Objects.requireNonNull(first.frame);
            CodedFrame<H> both = sameFrameTime || !afterLoss ? field.pairedWith(own) : null;
            if (both != null || (sameFrameTime && !own.isReadable())) {
                firstField = null;
                List<PesUnit> units = List.of(first.units.get(0), slot.units.get(0));
                deliver(new FrameSlot<>(both != null ? both : field, units), lossBeforeFirstField);
                return;
            }
        }
        boolean lossSince = lossPending;
        flushField();
        lossPending = lossSince;
        if (!own.isLoneField()) {
            deliver(slot, afterLoss);
        } else if (afterLoss && latestPair != null && own.hasOtherFieldOrderThan(latestPair)) {
            lossPending = true;
            sink.onFragment(slot.units.get(0));
        } else {
            firstField = new FrameSlot<>(own, slot.units);
            lossBeforeFirstField = afterLoss;
        }
    }

    private void deliver(FrameSlot<H> slot, boolean afterLoss) {
        CodedFrame<H> frame = Objects.requireNonNull(slot.frame);
        latestPair = slot.units.size() == 2 && frame.isWhole() ? frame : latestPair;
        boolean steady = !afterLoss && !slot.units.get(0).afterJump();
        long stepTicks = slot.dtsTicks - latestDtsTicks;
        boolean adjacent = latestIsFrame
                && frame.isReadable()
                && !frame.isLoneField()
                && (steady || cadence.framesWithin(stepTicks) == 0);
        cadence.onFrame(frame, slot.dtsTicks, adjacent ? stepTicks : 0);
        latestDtsTicks = slot.dtsTicks;
        latestIsFrame = frame.isReadable() && !frame.isLoneField();
        slot.unrelated = unrelated;
        unrelated = false;
        sink.onFrame(slot, afterLoss);
    }

    private static List<CodeUnit> split(PesUnit unit) {
        List<CodeUnit> units = new ArrayList<>();
        int from = 0;
        for (PesUnit.Hole hole : unit.holes()) {
            CodeUnit.split(unit.payload(), from, hole.offset(), from > 0, false, units);
            from = hole.offset();
        }
        CodeUnit.split(unit.payload(), from, unit.payload().length, from > 0, unit.ended(), units);
        return units;
    }

    private static boolean isAligned(PesUnit unit, List<CodeUnit> units) {
        int firstCode =
                units.isEmpty() || units.get(0).afterLoss() ? 0 : units.get(0).from() - 1;
        return IntStream.range(0, firstCode).allMatch(at -> unit.payload()[at] == 0);
    }
}
