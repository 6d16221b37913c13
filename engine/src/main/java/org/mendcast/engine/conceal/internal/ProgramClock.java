package org.mendcast.engine.conceal.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * The viewer's time line, in ticks of 90 kHz that do not wrap. It begins as the broadcast's, and runs on when that
 * jumps.
 *
 * <p>All tracks add the same offset to their time stamps, which keeps sound and picture in step. A jump reaches them
 * one after another, so each offset is an <i>epoch</i>, and a track moves to the newest as soon as its stamps fit
 * there. The first track to jump chooses the offset that makes it run on exactly. One that would then overlap itself
 * raises the offset for all, and leaves the others a gap, which they fill. A step of a few seconds needs no new epoch:
 * backwards it raises the offset, and forwards it is a loss.
 *
 * <p>Only time stamps make epochs. PCRs say what time it is, and one that fits no epoch is replaced; so a PCR that is
 * garbled, frozen or on a time line of its own moves nothing.
 */
final class ProgramClock {
    /** A step within this is on the same time line. */
    static final long NEAR_TICKS = Clock90kHz.fromMillis(5000);

    /** How far a PCR may be ahead of the time that has passed, while all is steady. */
    private static final long PCR_STEP_TICKS = Clock90kHz.fromMillis(1000);

    /** Where time stamps drive the clock it stays this far back, since their lead over the PCR varies. */
    private static final long LEAD_VARIATION_TICKS = Clock90kHz.fromMillis(500);

    /** A shorter pause between arrivals tells nothing. */
    private static final long ARRIVAL_JITTER_TICKS = Clock90kHz.fromMillis(300);

    /** Multiplexers round differently. */
    private static final long ROUNDING_TICKS = Clock90kHz.fromMillis(2);

    /** What each received packet adds to the outage time that may be filled, so that output stays in proportion. */
    private static final long CREDIT_PER_PACKET_TICKS = Clock90kHz.fromMillis(10);

    /** Hears of the clock's advance before it happens. */
    @FunctionalInterface
    interface Listener {
        void onAdvance(long fromTicks, long toTicks);
    }

    /**
     * Where a track's next frame can go.
     *
     * @param freeTicks where it would run on exactly
     * @param resumeTicks where it is put after a jump
     * @param overlapTicks a frame up to this far before the free time is a repeat, and left to the track to drop
     */
    record Next(long freeTicks, long resumeTicks, long overlapTicks) {}

    private static final class Epoch {
        long offsetTicks;
    }

    /** One track's place on the time line. */
    static final class Cursor {
        private @Nullable Epoch epoch;
        private boolean placed;
        private long highestTicks;
        private long clockAtHighestTicks;
        private long leadTicks;
        private long pcrsAtLatest;
        private boolean jumped;

        private Cursor(@Nullable Epoch epoch) {
            this.epoch = epoch;
        }

        /** How far its latest stamp was ahead of the clock. */
        long leadTicks() {
            return leadTicks;
        }

        /** Whether its latest stamp did not follow from the one before. */
        boolean hasJumped() {
            return jumped;
        }
    }

    private final Listener listener;
    private final ConcealmentCounts counts;
    private final long longestOutageTicks;
    private final List<Cursor> cursorsBeforePcr = new ArrayList<>();
    private Epoch newest = new Epoch();
    private Epoch pcrEpoch = newest;
    private boolean started;
    private boolean pcrSettled = true;
    private long nowTicks;
    private long dueTicks;
    private long latestPcr90kHz = -1;
    private long pcrs;
    private long stamps;
    private long creditTicks;

    /** @param longestOutage up to this, a step forward with a loss is filled. A longer one is closed, and counted. */
    ProgramClock(Duration longestOutage, ConcealmentCounts counts, Listener listener) {
        this.listener = listener;
        this.counts = counts;
        longestOutageTicks = Clock90kHz.fromNanos(longestOutage.toNanos());
        creditTicks = longestOutageTicks;
    }

    /** A track that appears later must fit in with the others, where the first ones are taken as they come. */
    Cursor newCursor() {
        return new Cursor(started ? newest : null);
    }

    /** How many PCRs and stamps have told the time. */
    long readings() {
        return pcrs + stamps;
    }

    boolean hasPcr() {
        return pcrs > 0;
    }

    long nowTicks() {
        return nowTicks;
    }

    /** What is added to the stamps of a stream that has no say in the time line. */
    long offsetTicks() {
        return newest.offsetTicks;
    }

    void onPacket() {
        creditTicks = Math.min(longestOutageTicks, creditTicks + CREDIT_PER_PACKET_TICKS);
    }

    /** Tells what time it should be, going by the time in which nothing came. */
    void expect(long ticks) {
        dueTicks = ticks - nowTicks > ARRIVAL_JITTER_TICKS ? ticks : dueTicks;
    }

    void advanceTo(long ticks) {
        if (started && ticks > nowTicks) {
            listener.onAdvance(nowTicks, ticks);
            nowTicks = ticks;
        }
    }

    /** Returns the PCR for the viewer. */
    long onPcr(long pcr90kHz) {
        if (pcrs == 0) {
            startAt(started ? under(newest, pcr90kHz) : pcr90kHz);
        }
        boolean frozen = pcr90kHz == latestPcr90kHz;
        latestPcr90kHz = pcr90kHz;
        if (fitsPcr(newest, pcr90kHz)) {
            pcrEpoch = newest;
        }
        if (!frozen && fitsPcr(pcrEpoch, pcr90kHz)) {
            pcrs++;
            pcrSettled |= pcrEpoch == newest;
            advanceTo(under(pcrEpoch, pcr90kHz));
        }
        return nowTicks;
    }

    /**
     * Returns a decoding time for the viewer.
     *
     * @param afterLoss packets are missing before this stamp
     */
    long onStamp(Cursor cursor, long stamp90kHz, Next next, boolean afterLoss) {
        if (!started) {
            startAt(stamp90kHz);
        }
        stamps++;
        Epoch own = cursor.epoch;
        cursor.jumped = false;
        long ticks;
        if (own == null) {
            cursor.epoch = newest;
            ticks = under(newest, stamp90kHz);
            if (pcrs == 0 && cursorsBeforePcr.size() < TrackMapper.MAX_TRACKS) {
                cursorsBeforePcr.add(cursor);
            }
        } else if (cursor.placed) {
            ticks = place(cursor, own, stamp90kHz, next, afterLoss);
        } else {
            ticks = place(
                    cursor, own, stamp90kHz, new Next(nowTicks, nowTicks + LEAD_VARIATION_TICKS, NEAR_TICKS), false);
        }
        if (!cursor.placed) {
            cursor.placed = true;
            cursor.leadTicks = ticks - Math.max(nowTicks, dueTicks);
            cursor.highestTicks = ticks;
        }
        if (ticks >= cursor.highestTicks) {
            boolean leaps = ticks - cursor.leadTicks - nowTicks > PCR_STEP_TICKS;
            if (leaps || pcrs == cursor.pcrsAtLatest) {
                pcrSettled &= !leaps;
                advanceTo(ticks - cursor.leadTicks - LEAD_VARIATION_TICKS);
            } else {
                cursor.leadTicks = ticks - nowTicks;
            }
            cursor.highestTicks = ticks;
            cursor.clockAtHighestTicks = Math.max(nowTicks, ticks - cursor.leadTicks);
        }
        cursor.pcrsAtLatest = pcrs;
        return ticks;
    }

    private long place(Cursor cursor, Epoch own, long stamp90kHz, Next next, boolean afterLoss) {
        long freeTicks = next.freeTicks();
        long silenceTicks = Math.max(0, dueTicks - nowTicks);
        long expectedTicks =
                Math.max(freeTicks, cursor.highestTicks + nowTicks + silenceTicks - cursor.clockAtHighestTicks);
        Epoch epoch = isNear(under(newest, stamp90kHz), freeTicks, expectedTicks) ? newest : own;
        long ticks = under(epoch, stamp90kHz);
        if (!isNear(ticks, freeTicks, expectedTicks)) {
            boolean outage = afterLoss && ticks > expectedTicks && epoch == newest;
            if (outage && ticks - expectedTicks <= creditTicks) {
                creditTicks -= ticks - expectedTicks;
            } else {
                if (outage && longestOutageTicks > 0) {
                    counts.count(ConcealmentCounts.Limit.OUTAGE_LENGTH);
                }
                ticks = Math.max(next.resumeTicks(), freeTicks + silenceTicks);
                epoch = new Epoch();
                epoch.offsetTicks = ticks - stamp90kHz;
                newest = epoch;
                pcrSettled = false;
            }
        }
        cursor.jumped = epoch != own;
        if (ticks < (cursor.jumped ? next.resumeTicks() - ROUNDING_TICKS : freeTicks - next.overlapTicks())) {
            epoch.offsetTicks += next.resumeTicks() - ticks;
            ticks = next.resumeTicks();
            cursor.jumped = true;
            pcrSettled = false;
        }
        cursor.epoch = epoch;
        return ticks;
    }

    private static boolean isNear(long ticks, long freeTicks, long expectedTicks) {
        return ticks >= freeTicks - NEAR_TICKS && ticks <= expectedTicks + NEAR_TICKS;
    }

    private boolean fitsPcr(Epoch epoch, long pcr90kHz) {
        long ticks = under(epoch, pcr90kHz);
        return ticks >= nowTicks - NEAR_TICKS
                && ticks <= Math.max(nowTicks, dueTicks) + (pcrSettled ? PCR_STEP_TICKS : NEAR_TICKS);
    }

    private long under(Epoch epoch, long value90kHz) {
        return nowTicks + Clock90kHz.between(nowTicks, value90kHz + epoch.offsetTicks);
    }

    /** Until the first PCR, the time stamps have stood in for it. */
    private void startAt(long ticks) {
        for (Cursor cursor : cursorsBeforePcr) {
            cursor.leadTicks -= ticks - nowTicks;
            cursor.clockAtHighestTicks += ticks - nowTicks;
        }
        cursorsBeforePcr.clear();
        started = true;
        nowTicks = ticks;
        dueTicks = ticks;
    }
}
