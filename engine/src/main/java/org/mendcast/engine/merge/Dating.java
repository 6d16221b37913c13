package org.mendcast.engine.merge;

import java.util.function.IntPredicate;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * Gives each packet of one receiver's copy the span between that receiver's stamps around it. Merging has to guess how
 * PIDs interleave around a hole, but a span stays a fact wherever the packet is put. Spans count half ticks, so that
 * the packets on the two sides of a PCR fall apart from it and from each other.
 */
public final class Dating {
    static final long DAWN = Long.MIN_VALUE / 4;
    static final long DUSK = Long.MAX_VALUE / 4;

    /** Tuners deliver in bursts, and a run whose PCRs are lost may pass a fence by a block's length. */
    private static final long ESTIMATE_ERROR = halfTicks(130);

    /** For a PCR that cannot be trusted, and is timed by its arrival. */
    private static final long ARRIVAL_ERROR = halfTicks(60);

    /** A packet that the receiver had from a helper lies where the receiver guessed. */
    private static final long HEARSAY_ERROR = halfTicks(400);

    private Dating() {}

    static long halfTicks(long millis) {
        return 2 * millis * Clock90kHz.TICKS_PER_MILLI;
    }

    /** Narrows the spans of a range of one receiver's own entries by the stamps in that range. */
    public static void date(Strip strip, int from, int to) {
        date(strip, from, to, index -> true);
    }

    /** @param inOrder the indexes of entries whose order among each other is a fact */
    public static void date(Strip strip, int from, int to, IntPredicate inOrder) {
        long firm = DAWN;
        long loose = DAWN;
        for (int i = from; i < to; i++) {
            boolean firstHand = inOrder.test(i) || strip.isFence(i);
            long earliest = firstHand ? Math.max(firm, loose) : loose;
            if (strip.stamps[i] != Stamp.NONE) {
                earliest = 2 * Stamp.ticks(strip.stamps[i]) - error(strip, i);
                firm = firstHand ? earliest + 1 : firm;
                loose = earliest - HEARSAY_ERROR;
            }
            strip.earliest[i] = Math.max(strip.earliest[i], earliest);
        }
        firm = DUSK;
        loose = DUSK;
        for (int i = to - 1; i >= from; i--) {
            boolean firstHand = inOrder.test(i) || strip.isFence(i);
            long latest = firstHand ? Math.min(firm, loose) : loose;
            if (strip.stamps[i] != Stamp.NONE) {
                latest = 2 * Stamp.ticks(strip.stamps[i]) + error(strip, i);
                firm = firstHand ? latest - 1 : firm;
                loose = latest + HEARSAY_ERROR;
            }
            strip.latest[i] = Math.min(strip.latest[i], latest);
            if (strip.latest[i] < strip.earliest[i]) { // the clock went back
                strip.earliest[i] = DAWN;
                strip.latest[i] = DUSK;
            }
        }
    }

    /** How long the span is in which an entry may have been broadcast. */
    public static long spanTicks(Strip strip, int index) {
        return (strip.latest[index] - strip.earliest[index]) / 2;
    }

    /** Narrows an entry's span to the moment of it that is nearest to a guess. */
    public static void putAt(Strip strip, int index, long ticks) {
        strip.earliest[index] = Math.max(strip.earliest[index], Math.min(strip.latest[index], 2 * ticks));
        strip.latest[index] = strip.earliest[index];
    }

    /** Narrows an entry's span by what else is known of it. */
    public static void narrow(Strip strip, int index, long earliestTicks, long latestTicks) {
        strip.earliest[index] = Math.max(strip.earliest[index], 2 * earliestTicks);
        strip.latest[index] = Math.min(strip.latest[index], 2 * latestTicks);
    }

    /** Whether an entry is known to have been broadcast between two stamps. */
    public static boolean liesBetween(Strip strip, int index, long fromStamp, long toStamp) {
        return strip.earliest[index] >= 2 * Stamp.ticks(fromStamp) - error(fromStamp)
                && strip.latest[index] <= 2 * Stamp.ticks(toStamp) + error(toStamp);
    }

    /** The latest time at which any of a strip's packets may have been broadcast. */
    public static long latestTicks(Strip strip) {
        long latest = DAWN;
        for (int i = 0; i < strip.size; i++) {
            latest = strip.isFence(i) ? latest : Math.max(latest, strip.latest[i]);
        }
        return (latest + 1) >> 1;
    }

    private static long error(Strip strip, int index) {
        long error = error(strip.stamps[index]);
        return strip.isFence(index) ? error : Math.min(error, ARRIVAL_ERROR);
    }

    private static long error(long stamp) {
        return Stamp.isExact(stamp) ? 0 : ESTIMATE_ERROR;
    }

    /** How far apart two entries are at least; not positive if they may be one packet. */
    static long distance(Strip one, int oneIndex, Strip other, int otherIndex) {
        return Math.max(
                one.earliest[oneIndex] - other.latest[otherIndex], other.earliest[otherIndex] - one.latest[oneIndex]);
    }

    /** A wide span is an estimate, and may be off by more than it admits. */
    static boolean areFarApart(Strip one, int oneIndex, Strip other, int otherIndex) {
        long narrower = Math.min(
                one.latest[oneIndex] - one.earliest[oneIndex], other.latest[otherIndex] - other.earliest[otherIndex]);
        return distance(one, oneIndex, other, otherIndex) > (narrower < 2 * ESTIMATE_ERROR ? 0 : narrower);
    }

    /** Lets a packet profit from what a second receiver knows of its time. */
    static void share(Strip base, int index, Strip copy, int copyIndex) {
        if (distance(base, index, copy, copyIndex) <= 0) {
            base.earliest[index] = Math.max(base.earliest[index], copy.earliest[copyIndex]);
            base.latest[index] = Math.min(base.latest[index], copy.latest[copyIndex]);
        }
    }

    /** Padding that was paired with padding may stand for either from now on. */
    static void blur(Strip base, int index, Strip copy, int copyIndex) {
        base.earliest[index] = Math.min(base.earliest[index], copy.earliest[copyIndex]);
        base.latest[index] = Math.max(base.latest[index], copy.latest[copyIndex]);
    }
}
