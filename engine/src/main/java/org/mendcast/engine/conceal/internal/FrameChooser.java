package org.mendcast.engine.conceal.internal;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.picture.internal.CodedFrame;
import org.mendcast.engine.picture.internal.FrameWriter;
import org.mendcast.engine.picture.internal.OutputFrame;
import org.mendcast.engine.picture.internal.SliceHeader;
import org.mendcast.engine.picture.internal.VideoCoding;

/**
 * Decides what the viewer gets for one frame: the broadcast's, a mended one, a repeat or a key frame.
 *
 * <p>What is predicted from a stand-in is wrong where the picture has moved. That smear is better than a frozen picture
 * while it is slight. But H.264 and HEVC also predict from neighbouring blocks, so their errors grow with every step.
 * If most of an I- or P-picture is lost, and many steps remain to the next key frame, the picture is therefore frozen
 * until then. Frozen frames keep the broadcast's numbers, so that its own bytes can go on from that key frame.
 */
final class FrameChooser<H extends SliceHeader<H>> {
    /** With less than this share of its area, a picture counts as lost. */
    static final double LEAST_COVERAGE = 0.5;

    private static final int MOST_PREDICTION_STEPS = 8;

    /**
     * What is known of a frame's place.
     *
     * @param stepTicks how long after all earlier frames it is shown; not positive for a B-frame
     * @param mayBeKey no frame after it is shown before one that precedes it
     * @param next the first frame after it whose headers came, if that has come and can follow from this one
     * @param lost this frame and those up to that one
     */
    record Place<H extends SliceHeader<H>>(
            long stepTicks, boolean mayBeKey, @Nullable FrameSlot<H> next, int lost) {}

    private final FrameWriter<H> writer;
    private final boolean errorsGrow;
    private final KeyFrameRhythm keys;
    private boolean following;

    /** From one I- or P-picture to the next. A lost one's own step is only a guess. */
    private long usualStepTicks;

    private long frozenUntilTicks = Long.MIN_VALUE;

    FrameChooser(VideoCoding<H> coding, Cadence cadence) {
        writer = coding.writers().get();
        errorsGrow = coding.errorsGrow();
        keys = new KeyFrameRhythm(cadence);
    }

    FrameWriter<H> writer() {
        return writer;
    }

    boolean isFollowing() {
        return following;
    }

    /** The picture is held until a key frame comes. */
    void stopFollowing() {
        following = false;
    }

    /** @param asKey the remembered key frame is to be shown from here on */
    OutputFrame write(FrameSlot<H> slot, Place<H> place, boolean asKey) {
        OutputFrame frame = null;
        for (int attempt = 0; frame == null; attempt++) {
            try {
                following &= attempt == 0 && !asKey;
                frame = attempt == 0 && !asKey
                        ? choose(slot, place)
                        : writer.hold(slot.readable(), slot.ptsTicks, true);
            } catch (BitstreamException contradiction) { // headers that parse may still contradict each other
                if (attempt > 1) {
                    throw contradiction;
                }
                writer.abandon(attempt > 0);
            }
        }
        if (frame.key()) {
            keys.onKey(slot.dtsTicks, !following);
        } else if (slot.isKey() || slot.readable() == null) {
            keys.onMiss();
        }
        return frame;
    }

    private OutputFrame choose(FrameSlot<H> slot, Place<H> place) {
        CodedFrame<H> frame = slot.readable();
        boolean keyDue = place.mayBeKey()
                && !slot.isWholeKey()
                && (slot.isKey()
                        ? keys.needsThisKey(slot.dtsTicks)
                        : keys.needsAnyKey(slot.dtsTicks, ticksToNextChance(slot, place), following));
        if (following && !keyDue) {
            OutputFrame followed = frame == null ? bridge(slot, place) : follow(slot, frame, place);
            if (followed != null) {
                return followed;
            }
        }
        following = frame != null && frame.isKey() && place.mayBeKey() && writer.canRestartAt(frame);
        if (frame != null && following) {
            frozenUntilTicks = errorsGrow && frame.coverage() < LEAST_COVERAGE ? Long.MAX_VALUE : Long.MIN_VALUE;
            return writer.restart(frame, slot.ptsTicks, slot.isIntact());
        }
        return writer.hold(frame, slot.ptsTicks, keyDue);
    }

    /** How long it will be to the next frame that could be a key frame. */
    private long ticksToNextChance(FrameSlot<H> slot, Place<H> place) {
        FrameSlot<H> next = place.next();
        if (next != null && next.isKey()) {
            return next.dtsTicks - slot.dtsTicks;
        }
        return slot.frame == null && next == null ? place.stepTicks() : Math.max(place.stepTicks(), usualStepTicks);
    }

    private @Nullable OutputFrame follow(FrameSlot<H> slot, CodedFrame<H> frame, Place<H> place) {
        noteLoss(slot, place);
        usualStepTicks = place.stepTicks() > 0 ? place.stepTicks() : usualStepTicks;
        CodedFrame<H> kept = slot.ptsTicks < frozenUntilTicks ? frame.withoutSlices() : frame;
        return writer.canFollow(kept, slot.ptsTicks, 0) ? writer.follow(kept, slot.ptsTicks, slot.isIntact()) : null;
    }

    private @Nullable OutputFrame bridge(FrameSlot<H> slot, Place<H> place) {
        FrameSlot<H> next = place.next();
        CodedFrame<H> frame = next == null ? null : next.readable();
        if (next == null || frame == null || !writer.canFollow(frame, next.ptsTicks, place.lost())) {
            return null;
        }
        noteLoss(slot, place);
        return writer.bridge(slot.ptsTicks, place.lost(), frame);
    }

    /** Freezes or thaws the picture. The B-frames that lead up to a key frame stay frozen. */
    private void noteLoss(FrameSlot<H> slot, Place<H> place) {
        boolean lost = slot.frame == null || slot.frame.coverage() < LEAST_COVERAGE;
        if (!lost && slot.isKey() && frozenUntilTicks == Long.MAX_VALUE) {
            frozenUntilTicks = slot.ptsTicks;
        } else if (lost && errorsGrow && place.stepTicks() > 0 && isFarFromKey(slot, place)) {
            frozenUntilTicks = Long.MAX_VALUE;
        }
    }

    private boolean isFarFromKey(FrameSlot<H> slot, Place<H> place) {
        long ticks = keys.ticksToNextKey(slot.dtsTicks, slot.isKey());
        return ticks > MOST_PREDICTION_STEPS * Math.max(place.stepTicks(), usualStepTicks);
    }
}
