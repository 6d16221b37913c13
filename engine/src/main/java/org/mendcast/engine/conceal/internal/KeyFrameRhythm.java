package org.mendcast.engine.conceal.internal;

import org.mendcast.engine.ts.Clock90kHz;

/**
 * Says when the viewer needs a key frame that the broadcast has not supplied. HLS cuts its segments only there.
 * A repeated key frame shows an old picture, so one may be missed before that is done.
 */
final class KeyFrameRhythm {
    private static final long UNKNOWN_GOP_TICKS = Clock90kHz.fromMillis(500);
    private static final long LONGEST_GOP_TICKS = Clock90kHz.fromMillis(2000);

    /** GOPs vary, and a key frame that is this late is still waited for. */
    private static final long LATENESS_TICKS = Clock90kHz.fromMillis(90);

    private final Cadence cadence;
    private long keyDtsTicks;
    private boolean keyWasHeld;
    private boolean mayBeMissed;

    KeyFrameRhythm(Cadence cadence) {
        this.cadence = cadence;
    }

    /** @param held it repeats a picture, and the broadcast is not followed from it */
    void onKey(long dtsTicks, boolean held) {
        keyDtsTicks = dtsTicks;
        keyWasHeld = held;
        mayBeMissed = false;
    }

    /** A frame that was or may have been a key frame has gone out as none. */
    void onMiss() {
        mayBeMissed = true;
    }

    /** How long the broadcast is likely to take to its next key frame. */
    long ticksToNextKey(long dtsTicks, boolean isKey) {
        long gopTicks = cadence.gopTicks() > 0 ? cadence.gopTicks() : LONGEST_GOP_TICKS;
        return isKey ? gopTicks : gopTicks - (dtsTicks - keyDtsTicks) % gopTicks;
    }

    /** Whether a damaged key frame must stay one, since the next would come too late. */
    boolean needsThisKey(long dtsTicks) {
        return dtsTicks - keyDtsTicks > Math.min(LONGEST_GOP_TICKS, cadence.gopTicks()) + LATENESS_TICKS;
    }

    /**
     * Whether any frame must be made a key frame.
     *
     * @param nextChanceTicks how long it will be to the next frame that could
     */
    boolean needsAnyKey(long dtsTicks, long nextChanceTicks, boolean following) {
        if (following && (!mayBeMissed || cadence.gopTicks() == 0)) {
            return false;
        }
        long gopTicks = cadence.gopTicks() == 0 ? UNKNOWN_GOP_TICKS : cadence.gopTicks();
        long limitTicks = keyWasHeld ? Math.min(LONGEST_GOP_TICKS, gopTicks) : 2 * gopTicks + LATENESS_TICKS;
        return dtsTicks + nextChanceTicks - keyDtsTicks
                > Math.min(limitTicks, gopTicks + LONGEST_GOP_TICKS + LATENESS_TICKS);
    }
}
