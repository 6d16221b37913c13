package org.mendcast.engine.conceal.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.picture.internal.CodedFrame;
import org.mendcast.engine.picture.internal.OutputFrame;
import org.mendcast.engine.picture.internal.SliceHeader;
import org.mendcast.engine.picture.internal.VideoCoding;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * Gives every frame period a frame with a decoding and a presentation time.
 *
 * <p>A gap in the decoding times tells how many frames were lost, but with B-frames not when they were to be shown.
 * That is known once the decoding time has passed a presentation time that no frame has claimed. So after a loss, and
 * only then, frames wait here for that long. Lost frames take the free times in rising order, which never asks more
 * reordering of the decoder than the broadcast did.
 *
 * <p>A lost picture that was much larger than the last key frame began another scene, of which the decoder has
 * nothing. Frames then wait a little for the next key frame, which is shown in its place.
 */
final class FrameSequencer<H extends SliceHeader<H>> {
    /** Deeper than any broadcast reorders. A lost frame that has found no time by then is left out. */
    private static final int MAX_LOOKAHEAD_FRAMES = 20;

    /** How long the next key frame is waited for, live and in a recording, and with how many frames at most. */
    private static final long LIVE_SCENE_WAIT_TICKS = Clock90kHz.fromMillis(1100);

    private static final long RECORDED_SCENE_WAIT_TICKS = Clock90kHz.fromMillis(5000);
    private static final int MAX_SCENE_WAIT_FRAMES = 300;

    /** Takes the frames in the order of decoding. */
    @FunctionalInterface
    interface Sink<H extends SliceHeader<H>> {
        /** @param frame null if the slot is left empty */
        void onFrame(FrameSlot<H> slot, @Nullable OutputFrame frame);
    }

    private final FrameChooser<H> chooser;
    private final boolean errorsGrow;
    private final Cadence cadence;
    private final TrackContext context;
    private final Sink<H> sink;
    private final DisplayTimes times;
    private final Deque<FrameSlot<H>> queue = new ArrayDeque<>();
    private boolean started;
    private boolean filled;
    private boolean unrelated;
    private double latestDtsTicks;
    private long highestPtsTicks = Long.MIN_VALUE / 2;
    private long shownBeforeKeyTicks = Long.MIN_VALUE;
    private int keyBytes;

    FrameSequencer(VideoCoding<H> coding, Cadence cadence, TrackContext context, Sink<H> sink) {
        this.cadence = cadence;
        this.context = context;
        this.sink = sink;
        chooser = new FrameChooser<>(coding, cadence);
        errorsGrow = coding.errorsGrow();
        times = new DisplayTimes(cadence);
    }

    boolean hasStarted() {
        return started;
    }

    long nextDtsTicks() {
        return Math.round(latestDtsTicks + cadence.periodTicks());
    }

    /** The first decoding time from which any frame would be shown after all that have come. */
    long firstClearTicks() {
        long highest = queue.stream().mapToLong(slot -> slot.ptsTicks).reduce(highestPtsTicks, Math::max);
        return Math.max(nextDtsTicks(), highest + Math.round(cadence.periodTicks()));
    }

    long firstWaitingPlace() {
        for (FrameSlot<H> slot : queue) {
            if (!slot.units.isEmpty()) {
                return slot.units.get(0).places()[0];
            }
        }
        return Long.MAX_VALUE;
    }

    /** Keeps a key frame, to stand in for a damaged first one. */
    void remember(CodedFrame<H> key) {
        chooser.writer().remember(key);
    }

    /**
     * The first frame is a key frame. One whose time has passed is dropped.
     *
     * @param afterLoss a gap before it is filled; otherwise the gap is the broadcast's own
     */
    void add(FrameSlot<H> slot, boolean afterLoss) {
        long stepTicks = slot.dtsTicks - Math.round(latestDtsTicks);
        if (started && stepTicks < Cadence.SHORTEST_PERIOD_TICKS) {
            unrelated = true;
            flush();
            sink.onFrame(slot, null);
            return;
        }
        int lost = started && (afterLoss || filled || unrelated) ? cadence.framesWithin(stepTicks) : 0;
        for (int i = 1; i <= lost; i++) {
            queue.add(new FrameSlot<>(Math.round(latestDtsTicks + i * cadence.periodTicks())));
        }
        slot.unrelated |= unrelated;
        if ((slot.unrelated || !chooser.isFollowing()) && !slot.isKey() && times.isTaken(slot.ptsTicks)) {
            slot.ptsTicks = FrameSlot.UNKNOWN;
            slot.unrelated = true;
        } else {
            times.take(slot.dtsTicks, slot.ptsTicks);
        }
        started = true;
        filled = false;
        unrelated = false;
        latestDtsTicks = slot.dtsTicks;
        queue.add(slot);
        drain(false);
    }

    void flush() {
        drain(true);
    }

    /** Holds the picture for the frames that are decoded before a time. Nothing may be waiting. */
    void fillUntil(long ticks) {
        while (started && nextDtsTicks() < ticks) {
            queue.add(new FrameSlot<>(nextDtsTicks()));
            latestDtsTicks += cadence.periodTicks();
            filled = true;
            flush();
        }
    }

    private void drain(boolean last) {
        chooser.writer().setPeriod(cadence.periodTicks());
        while (!queue.isEmpty() && (last || !(awaitsTime(queue.element()) || awaitsScene(queue.element())))) {
            FrameSlot<H> slot = queue.remove();
            boolean timed = slot.ptsTicks != FrameSlot.UNKNOWN || giveTime(slot);
            if (slot.unrelated || !timed) {
                chooser.stopFollowing();
            }
            sink.onFrame(slot, timed ? write(slot) : null);
            times.forgetBefore(slot.dtsTicks);
        }
    }

    private boolean awaitsTime(FrameSlot<H> slot) {
        boolean timeKnown =
                slot.ptsTicks != FrameSlot.UNKNOWN || times.isSettled(slot.dtsTicks, Math.round(latestDtsTicks));
        if (timeKnown && (!chooser.isFollowing() || nextReadable() != null)) {
            return false;
        }
        boolean full = queue.stream().filter(each -> each.frame != null).count() > MAX_LOOKAHEAD_FRAMES;
        if (full) {
            context.counts().count(ConcealmentCounts.Limit.LOOKAHEAD);
        }
        return !full;
    }

    private boolean awaitsScene(FrameSlot<H> slot) {
        long patienceTicks = context.live() ? LIVE_SCENE_WAIT_TICKS : RECORDED_SCENE_WAIT_TICKS;
        return isLostScene(slot)
                && latestDtsTicks - slot.dtsTicks < patienceTicks
                && queue.size() < MAX_SCENE_WAIT_FRAMES
                && queue.stream().noneMatch(FrameSlot::isWholeKey);
    }

    private boolean isLostScene(FrameSlot<H> slot) {
        return errorsGrow
                && keyBytes > 0
                && slot.frame != null
                && slot.ptsTicks > highestPtsTicks
                && !slot.isIntact()
                && slot.bytes() > 2 * keyBytes
                && slot.frame.coverage() < FrameChooser.LEAST_COVERAGE;
    }

    /** A frame that is decoded before a key frame is shown before it. */
    private boolean giveTime(FrameSlot<H> slot) {
        long ptsTicks = times.forLostFrame(slot.dtsTicks);
        if (ptsTicks == FrameSlot.UNKNOWN
                || queue.stream().anyMatch(later -> later.isKey() && later.ptsTicks < ptsTicks)) {
            return false;
        }
        slot.ptsTicks = ptsTicks;
        times.take(slot.dtsTicks, ptsTicks);
        return true;
    }

    private OutputFrame write(FrameSlot<H> slot) {
        if (slot.ptsTicks <= shownBeforeKeyTicks) {
            slot.ptsTicks = ++shownBeforeKeyTicks;
        }
        FrameChooser.Place<H> place = place(slot);
        FrameSlot<H> sceneKey = place.mayBeKey() && isLostScene(slot)
                ? queue.stream().filter(FrameSlot::isWholeKey).findFirst().orElse(null)
                : null;
        if (sceneKey != null) {
            remember(Objects.requireNonNull(sceneKey.frame));
            keyBytes = sceneKey.bytes();
        }
        boolean wasFollowing = chooser.isFollowing();
        OutputFrame frame = chooser.write(slot, place, sceneKey != null);
        if (frame.key()) {
            shownBeforeKeyTicks = wasFollowing && !frame.concealed() ? Long.MIN_VALUE : highestPtsTicks;
        }
        keyBytes = slot.isWholeKey() ? slot.bytes() : keyBytes;
        highestPtsTicks = Math.max(highestPtsTicks, slot.ptsTicks);
        return frame;
    }

    private FrameChooser.Place<H> place(FrameSlot<H> slot) {
        long stepTicks = slot.ptsTicks - highestPtsTicks;
        boolean mayBeKey = stepTicks > 0 && (slot.isKey() || !hasTimesLeftBefore(slot));
        FrameSlot<H> next = slot.readable() == null ? nextReadable() : null;
        int lost = 1;
        for (Iterator<FrameSlot<H>> later = queue.iterator(); next != null; lost++) {
            FrameSlot<H> each = later.next();
            if (each.unrelated) {
                next = null;
            } else if (each == next) {
                break;
            }
        }
        return new FrameChooser.Place<>(stepTicks, mayBeKey, next, lost);
    }

    /** Whether a frame that is still to come will be shown before one that has gone out. */
    private boolean hasTimesLeftBefore(FrameSlot<H> slot) {
        return times.firstFree(slot.dtsTicks) < highestPtsTicks
                || queue.stream()
                        .anyMatch(later -> later.ptsTicks != FrameSlot.UNKNOWN && later.ptsTicks < highestPtsTicks);
    }

    private @Nullable FrameSlot<H> nextReadable() {
        for (FrameSlot<H> slot : queue) {
            if (slot.readable() != null) {
                return slot;
            }
        }
        return null;
    }
}
