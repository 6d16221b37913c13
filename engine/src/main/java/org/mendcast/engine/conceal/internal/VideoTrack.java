package org.mendcast.engine.conceal.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.picture.internal.OutputFrame;
import org.mendcast.engine.picture.internal.SliceHeader;
import org.mendcast.engine.picture.internal.VideoCoding;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * Conceals one picture track, from its first key frame on. Video that is laid out or coded in a way that no stand-in
 * can be written for passes as it is, holes and all, until that has not been so for a while.
 */
final class VideoTrack<H extends SliceHeader<H>> extends PesTrack implements FrameParser.Sink<H> {
    /** How long a viewer waits for a whole key frame when there is a damaged one, and when there is none. */
    private static final long WHOLE_KEY_PATIENCE_TICKS = Clock90kHz.fromMillis(2500);

    private static final long ANY_KEY_PATIENCE_TICKS = Clock90kHz.fromMillis(5000);

    /** How far a recording is read ahead for a whole key frame. */
    private static final long RECORDING_PATIENCE_TICKS = Clock90kHz.fromMillis(15_000);

    /** With more waiting for the first key frame, patience is at an end. */
    private static final int MAX_OPENING_BYTES = 16 << 20;

    private static final int MAX_OPENING_FRAMES = 1000;
    private static final long SUPPORTED_AGAIN_TICKS = Clock90kHz.fromMillis(10_000);

    /** Fewer PES packets in a row with no stamp may be the rest of a picture whose start was missed. */
    private static final int LEAST_UNSTAMPED_UNITS = 4;

    private static final int VIDEO_STREAM_ID = 0xE0;

    private final VideoCoding<H> coding;
    private final boolean counted;
    private final Runnable onOpen;
    private final Cadence cadence = new Cadence();
    private final FrameParser<H> parser;
    private final List<Received<H>> opening = new ArrayList<>();
    private FrameSequencer<H> sequencer;
    private int openingBytes;
    private long firstPtsTicks;
    private int unstampedUnits;
    private int streamId = VIDEO_STREAM_ID;
    private long latestStamp90kHz;
    private long latestStampTicks;
    private long stampStepTicks;
    private boolean hasDecodingTimes;
    private boolean passing;
    private boolean passedAny;
    private long unsupportedTicks;
    private long reorderedTicks = Long.MIN_VALUE / 2;

    private record Received<H extends SliceHeader<H>>(FrameSlot<H> slot, boolean afterLoss) {}

    /**
     * @param counted its concealed time is the one that is reported
     * @param onOpen runs before its first frame goes out
     */
    VideoTrack(
            int pid,
            VideoCoding<H> coding,
            boolean counted,
            TrackContext context,
            PacketOutput packets,
            Runnable onOpen) {
        super(pid, true, context, packets);
        this.coding = coding;
        this.counted = counted;
        this.onOpen = onOpen;
        parser = new FrameParser<>(coding.readers(), cadence, this);
        sequencer = newSequencer();
    }

    @Override
    public long offsetFor(Timestamps stamp, boolean afterLoss) {
        hasDecodingTimes |= stamp.decodeTicks() != stamp.presentTicks();
        long ticks = context.clock().onStamp(cursor, stamp.decodeTicks(), next(afterLoss), afterLoss);
        if (!afterLoss && !hasJumped() && ticks > latestStampTicks) {
            stampStepTicks = Math.min(ticks - latestStampTicks, Math.round(cadence.periodTicks()));
        }
        latestStamp90kHz = stamp.decodeTicks();
        latestStampTicks = ticks;
        return ticks - stamp.decodeTicks();
    }

    @Override
    public void onUnit(PesUnit unit, @Nullable Timestamps next, boolean lossBeforeNext) {
        streamId = unit.streamId() == PesUnit.HEADLESS ? streamId : unit.streamId();
        long stepTicks = next == null ? 0 : Clock90kHz.between(latestStamp90kHz, next.decodeTicks());
        if (stepTicks < 0 && !hasDecodingTimes && unit.isIntact() && !lossBeforeNext) {
            // B-frames that carry no decoding time. Once, it may have been a jump.
            if (latestStampTicks - reorderedTicks < OVERLAP_TICKS) {
                startPassing();
            }
            reorderedTicks = latestStampTicks;
        }
        boolean splice = stepTicks > ProgramClock.NEAR_TICKS && unit.isIntact();
        parser.onUnit(unit, splice ? 0 : stepTicks, lossBeforeNext);
    }

    @Override
    public void onFrame(FrameSlot<H> slot, boolean afterLoss) {
        unstampedUnits = 0;
        if (Objects.requireNonNull(slot.frame).isUnsupported() && slot.isIntact()) {
            startPassing();
        } else if (passing && slot.isWholeKey() && slot.dtsTicks - unsupportedTicks >= SUPPORTED_AGAIN_TICKS) {
            passing = false;
        }
        if (passing) {
            slot.units.forEach(this::passAsItIs);
        } else if (sequencer.hasStarted()) {
            sequencer.add(slot, afterLoss);
        } else {
            opening.add(new Received<>(slot, afterLoss));
            openingBytes += slot.bytes();
            if (slot.isWholeKey() || isOutOfPatience()) {
                open();
            }
        }
    }

    @Override
    public void onFragment(PesUnit unit) {
        if (unit.isIntact() && unit.stamp() == null && ++unstampedUnits >= LEAST_UNSTAMPED_UNITS) {
            startPassing();
        }
        if (passing) {
            passAsItIs(unit);
        } else {
            output.keepClockOf(unit);
        }
    }

    @Override
    public void onSourceChange() {
        super.onSourceChange();
        parser.onSourceChange();
    }

    @Override
    long firstWaitingPlace() {
        long first = opening.isEmpty()
                ? sequencer.firstWaitingPlace()
                : opening.get(0).slot().units.get(0).places()[0];
        return Math.min(first, parser.firstWaitingPlace());
    }

    @Override
    void flushWaiting() {
        parser.flush();
        if (opening.stream().anyMatch(each -> each.slot().isKey()) || (!context.live() && !opening.isEmpty())) {
            open();
        }
        dropOpening(opening.size());
        sequencer.flush();
    }

    @Override
    void fillUntil(long ticks, long place) {
        if (sequencer.hasStarted()
                && ticks > Math.max(sequencer.nextDtsTicks(), latestStampTicks + Math.round(cadence.periodTicks()))) {
            flush();
            output.moveTo(place);
            sequencer.fillUntil(ticks);
        }
    }

    /** With no loss, a decoding time never steps back. After one, no frame may be shown before those already sent. */
    private ProgramClock.Next next(boolean afterLoss) {
        boolean betweenFrames = sequencer.hasStarted() && parser.firstWaitingPlace() == Long.MAX_VALUE;
        long freeTicks = Math.max(latestStampTicks + stampStepTicks, betweenFrames ? sequencer.nextDtsTicks() : 0);
        return new ProgramClock.Next(
                freeTicks,
                afterLoss && sequencer.hasStarted() ? Math.max(freeTicks, sequencer.firstClearTicks()) : freeTicks,
                afterLoss || !hasDecodingTimes ? OVERLAP_TICKS : Math.round(cadence.periodTicks()));
    }

    private boolean isOutOfPatience() {
        if (openingBytes > MAX_OPENING_BYTES || opening.size() > MAX_OPENING_FRAMES) {
            context.counts().count(ConcealmentCounts.Limit.LOOKAHEAD);
            return true;
        }
        long waitedTicks =
                opening.get(opening.size() - 1).slot().dtsTicks - opening.get(0).slot().dtsTicks;
        if (!context.live()) {
            return waitedTicks > RECORDING_PATIENCE_TICKS;
        }
        return waitedTicks
                > (opening.get(opening.size() - 1).slot().isKey() ? WHOLE_KEY_PATIENCE_TICKS : ANY_KEY_PATIENCE_TICKS);
    }

    /** A viewer starts at the latest key frame, and a recording at the first. */
    private void open() {
        List<Integer> keys = IntStream.range(0, opening.size())
                .filter(i -> opening.get(i).slot().isKey())
                .boxed()
                .toList();
        if (keys.isEmpty()) {
            startPassing();
            unsupportedTicks -= SUPPORTED_AGAIN_TICKS;
            return;
        }
        for (int i = 0; i < keys.size(); i++) { // the one nearest to the start comes last, and so counts most
            int index = keys.get(context.live() ? i : keys.size() - 1 - i);
            sequencer.remember(Objects.requireNonNull(opening.get(index).slot().frame));
        }
        dropOpening(keys.get(context.live() ? keys.size() - 1 : 0));
        firstPtsTicks = opening.get(0).slot().ptsTicks;
        onOpen.run();
        takeOpening().forEach(each -> sequencer.add(each.slot(), each.afterLoss()));
    }

    private void startPassing() {
        unsupportedTicks = latestStampTicks;
        if (!passing) {
            passing = true;
            sequencer.flush();
            sequencer = newSequencer();
            dropOpening(context.live() ? opening.size() : 0);
            onOpen.run();
            takeOpening().forEach(each -> each.slot().units.forEach(this::passAsItIs));
        }
    }

    private void dropOpening(int count) {
        List<Received<H>> dropped = opening.subList(0, count);
        dropped.forEach(each -> each.slot().units.forEach(output::keepClockOf));
        dropped.clear();
        openingBytes = opening.isEmpty() ? 0 : openingBytes;
    }

    private List<Received<H>> takeOpening() {
        List<Received<H>> all = List.copyOf(opening);
        opening.clear();
        openingBytes = 0;
        return all;
    }

    private void passAsItIs(PesUnit unit) {
        if (unit.afterLoss() && passedAny) {
            output.skipCount();
        }
        passedAny = true;
        output.pass(unit);
    }

    private FrameSequencer<H> newSequencer() {
        return new FrameSequencer<>(coding, cadence, context, this::send);
    }

    private void send(FrameSlot<H> slot, @Nullable OutputFrame frame) {
        byte[] bytes = frame == null ? null : frame.bytes();
        if (frame != null && bytes == null) {
            slot.units.forEach(output::pass);
            return;
        }
        if (frame != null && bytes != null) {
            slot.units.stream().findFirst().ifPresent(output::moveTo);
            Timestamps stamp = new Timestamps(slot.dtsTicks, slot.ptsTicks, frame.key());
            output.write(PesHeader.write(streamId, PesHeader.UNBOUNDED, stamp), bytes, 0, bytes.length, frame.key());
            if (counted && frame.concealed() && slot.ptsTicks >= firstPtsTicks) {
                context.counts().addPicture(cadence.periodTicks());
            }
        }
        slot.units.forEach(output::keepClockOf);
    }
}
