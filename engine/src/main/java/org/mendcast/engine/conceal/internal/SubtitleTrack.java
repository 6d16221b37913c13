package org.mendcast.engine.conceal.internal;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;

/** Subtitles or teletext in PES packets. A damaged one is dropped, since the next stands by itself. */
final class SubtitleTrack extends PesTrack {
    SubtitleTrack(int pid, TrackContext context, PacketOutput packets) {
        super(pid, false, context, packets);
    }

    @Override
    public void onUnit(PesUnit unit, @Nullable Timestamps next, boolean lossBeforeNext) {
        if (unit.isIntact()) {
            output.pass(unit);
        } else {
            output.keepClockOf(unit);
        }
    }

    /** Their stamps are sparse, and those of teletext are often wrong, so they only follow the other tracks. */
    @Override
    public long offsetFor(Timestamps stamp, boolean afterLoss) {
        return context.clock().offsetTicks();
    }

    @Override
    long firstWaitingPlace() {
        return Long.MAX_VALUE;
    }

    @Override
    void flushWaiting() {}

    @Override
    void fillUntil(long ticks, long place) {}
}
