package org.mendcast.engine.conceal.internal;

import java.util.TreeSet;

/** The presentation times that frames have taken, as far as they are still ahead of the decoding time. */
final class DisplayTimes {
    /** Frames lie at least a period apart, and with film at most one and a half. */
    private static final double SAME_FRAME_PERIODS = 0.75;

    /** Only garbled stamps come to this many. The furthest is then forgotten. */
    private static final int MAX_TIMES = 2048;

    private final TreeSet<Long> taken = new TreeSet<>();
    private final Cadence cadence;
    private long longestDelayTicks;

    DisplayTimes(Cadence cadence) {
        this.cadence = cadence;
    }

    void take(long dtsTicks, long ptsTicks) {
        longestDelayTicks = Math.max(longestDelayTicks, ptsTicks - dtsTicks);
        if (taken.add(ptsTicks) && taken.size() > MAX_TIMES) {
            taken.pollLast();
        }
    }

    boolean isTaken(long ptsTicks) {
        long reach = (long) (cadence.periodTicks() / 2);
        Long near = taken.floor(ptsTicks + reach - 1);
        return near != null && near > ptsTicks - reach;
    }

    /**
     * The time for a lost frame, unless it would have to wait longer than any frame has. One that was decoded before
     * anything is shown may have led the first key frame.
     */
    long forLostFrame(long dtsTicks) {
        long freeTicks = firstFree(dtsTicks);
        if (freeTicks - dtsTicks <= longestDelayTicks + cadence.periodTicks() / 2) {
            return freeTicks;
        }
        return taken.first() - dtsTicks >= cadence.periodTicks() ? dtsTicks : FrameSlot.UNKNOWN;
    }

    /** Whether what {@link #forLostFrame} says is final, once all frames up to a decoding time have come. */
    boolean isSettled(long dtsTicks, long latestDtsTicks) {
        return Math.min(firstFree(dtsTicks), dtsTicks + longestDelayTicks) <= latestDtsTicks;
    }

    /** The first time on the frames' grid that no frame has, and that a frame decoded at this time can have. */
    long firstFree(long dtsTicks) {
        double period = cadence.periodTicks();
        Long before = taken.floor(dtsTicks);
        if (taken.isEmpty()) {
            return dtsTicks;
        }
        double ticks =
                before == null ? taken.first() : before + Math.ceil((dtsTicks - before) / period - 0.25) * period;
        while (true) {
            Long near = taken.lower(Math.round(ticks + SAME_FRAME_PERIODS * period));
            if (near == null || near <= ticks - SAME_FRAME_PERIODS * period) {
                long drift = Math.round(ticks) - dtsTicks;
                double periods = Math.rint(drift / period);
                boolean onDecodingGrid = Math.abs(drift - periods * period) < 2;
                return dtsTicks + Math.max(0, onDecodingGrid ? Math.round(periods * period) : drift);
            }
            ticks = near + period;
        }
    }

    /** Keeps the latest time before this one, which gives the grid. */
    void forgetBefore(long dtsTicks) {
        Long before = taken.floor(dtsTicks);
        if (before != null) {
            taken.headSet(before).clear();
        }
    }
}
