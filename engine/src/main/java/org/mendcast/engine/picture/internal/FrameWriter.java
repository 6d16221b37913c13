package org.mendcast.engine.picture.internal;

import org.jspecify.annotations.Nullable;

/**
 * Writes one coding's frames, in decoding order, so that the viewer's decoder never meets a damaged slice or a missing
 * reference. It keeps what that decoder holds. Times are presentation times at 90 kHz, and do not wrap.
 *
 * <p>The writer <i>follows</i> the broadcast while the broadcast's frames can be decoded after what it has written.
 * Otherwise it <i>holds</i> the picture, until a key frame lets it <i>restart</i>.
 */
public interface FrameWriter<H extends SliceHeader<H>> {
    /** Keeps a key frame, or what there is of it, to be repeated. */
    void remember(CodedFrame<H> key);

    /** Whether enough of a key frame is there, with what is remembered, to start from. */
    boolean canRestartAt(CodedFrame<H> key);

    /** Starts to follow. A frame that is {@code intact} came with no hole, even between its slices. */
    OutputFrame restart(CodedFrame<H> key, long ptsTicks, boolean intact);

    /** Whether a frame can be followed once so many lost ones before it have been bridged. */
    boolean canFollow(CodedFrame<H> frame, long ptsTicks, int lostBefore);

    /** The frame with stand-ins for its lost slices. It is no key frame unless it was a whole one. */
    OutputFrame follow(CodedFrame<H> frame, long ptsTicks, boolean intact);

    /** A stand-in for the first of some lost frames, after which {@code next} is followed. */
    OutputFrame bridge(long ptsTicks, int lost, CodedFrame<H> next);

    /**
     * A repeat of the picture, or of the remembered key frame if that is asked for or nothing else is safe. With none
     * remembered the key frame is grey.
     *
     * @param replaced what the broadcast has in this place, for its captions; needed if nothing has been written yet
     */
    OutputFrame hold(@Nullable CodedFrame<H> replaced, long ptsTicks, boolean key);

    /** Gives up a frame whose writing met a {@link BitstreamException}. A key frame must be held next. */
    void abandon(boolean forgetKey);

    /** Tells how long a frame lasts. */
    void setPeriod(double periodTicks);
}
