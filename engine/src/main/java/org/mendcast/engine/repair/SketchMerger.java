package org.mendcast.engine.repair;

import java.util.BitSet;
import java.util.List;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.wire.Listing;

/** Turns a helper's listing into a copy on this channel's clock, and merges it. */
final class SketchMerger {
    /** How far a helper's clock can have slipped against this one since they were last compared. */
    private static final long MOST_SLIP_TICKS = Spans.ticks(300);

    /** A listing has whole blocks, so it reaches a little beyond what was asked. Much more is nonsense. */
    private static final long MOST_OVERREACH_TICKS = Spans.ticks(1_000);

    private final BroadcastClock clock;
    private final Timeline timeline;
    private final Mender mender;

    SketchMerger(BroadcastClock clock, Timeline timeline, Mender mender) {
        this.clock = clock;
        this.timeline = timeline;
        this.mender = mender;
    }

    /** Returns whether the helper had anything new. */
    boolean merge(OpenSurvey survey, Listing listing, ProgramMap program) {
        Partner helper = survey.helper;
        Strip strip = new Strip(listing.size() + 4);
        BitSet dated = new BitSet();
        List<Listing.Time> times = listing.times();
        long fromTicks = survey.fromTicks;
        long toTicks = survey.toTicks;
        for (int i = 0, next = 0; i <= listing.size(); i++) {
            long stamp = Stamp.NONE;
            for (; next < times.size() && times.get(next).index() == i; next++) {
                stamp = stamp(times.get(next), survey);
                fromTicks = Math.min(fromTicks, Stamp.ticks(stamp));
                toTicks = Math.max(toTicks, Stamp.ticks(stamp));
                if (times.get(next).pcr90kHz() == Listing.Time.NO_PCR) {
                    strip.addFence(stamp);
                    stamp = Stamp.NONE;
                }
            }
            // What comes after that, an aerial is gathering at this moment.
            boolean pastEnd = stamp != Stamp.NONE && Stamp.ticks(stamp) >= timeline.endTicks();
            if (i == listing.size() || (pastEnd && timeline.endsOnExactPcr())) {
                strip.addFence(stamp); // its time still bounds what came before it
                break;
            }
            int witnesses = ((listing.grade(i) & Listing.FIRST_HAND) != 0 ? helper.bit : 0)
                    | ((listing.grade(i) & Listing.CONFIRMED) != 0 ? Witnesses.VOUCHED : 0);
            dated.set(strip.size(), stamp != Stamp.NONE || (listing.grade(i) & Listing.DATED) != 0);
            strip.setStamp(strip.add(listing.key(i), witnesses, helper.bit), stamp);
        }
        Dating.date(strip, 0, strip.size(), dated::get);
        helper.peer.onTestimony(listing.size());
        boolean fruitful = mender.offer(new Copy(strip, fromTicks, toTicks, program, Copy.Source.HELPER));
        for (Block block : timeline.pending) {
            block.answered |= block.ticks >= fromTicks && block.endTicks <= toTicks ? helper.bit : 0;
        }
        return fruitful;
    }

    private long stamp(Listing.Time time, OpenSurvey survey) {
        long ticks = Spans.clamp(
                survey.helper.toOwnClock(time.ticks(), survey.fromTicks),
                survey.fromTicks - MOST_OVERREACH_TICKS,
                survey.toTicks + MOST_OVERREACH_TICKS);
        if (!time.exact()) {
            return Stamp.estimate(ticks);
        }
        long known = clock.recall(time.pcr90kHz(), ticks, ticks - MOST_SLIP_TICKS, ticks + MOST_SLIP_TICKS);
        if (known == Stamp.NONE) {
            clock.learn(time.pcr90kHz(), ticks);
            return Stamp.estimate(ticks);
        }
        survey.helper.align(Stamp.ticks(known), time.ticks());
        return known;
    }
}
