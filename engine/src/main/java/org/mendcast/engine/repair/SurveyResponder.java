package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.repair.wire.Listing;
import org.mendcast.engine.repair.wire.ListingWriter;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Answers surveys. One that comes before this household's tuner has got that far waits for it. */
final class SurveyResponder {
    private static final int MOST_PARKED = 512;
    private static final int MOST_PARKED_PER_MEMBER = 64;
    private static final long LONGEST_SURVEY_TICKS = Spans.ticks(4_000);
    private static final long LONGEST_WAIT_NANOS = Spans.nanos(5_000);

    /** By then a block has been cut for its age, or the aerial had nothing. */
    private static final long CLOSING_TICKS = Spans.ticks(150);

    private record Parked(Partner asker, Survey survey, long fromTicks, long toTicks, long cameNanos) {}

    private final Context context;
    private final BroadcastClock clock;
    private final Timeline timeline;
    private final Voice voice;
    private final List<Parked> parked = new ArrayList<>();

    SurveyResponder(Context context, BroadcastClock clock, Timeline timeline, Voice voice) {
        this.context = context;
        this.clock = clock;
        this.timeline = timeline;
        this.voice = voice;
    }

    void onSurvey(Partner asker, Survey survey, long nowNanos) {
        long fromTicks = BroadcastClock.widen(survey.fromTicks(), timeline.endTicks());
        long toTicks = fromTicks + Spans.clamp(survey.toTicks() - survey.fromTicks(), 1, LONGEST_SURVEY_TICKS);
        Parked request = new Parked(asker, survey, fromTicks, toTicks, nowNanos);
        if (isReady(request, nowNanos)) {
            answer(request, nowNanos);
        } else if (parked.size() < MOST_PARKED
                && parked.stream().filter(other -> other.asker() == asker).count() < MOST_PARKED_PER_MEMBER) {
            parked.add(request);
        } else {
            context.count(Overflow.PARKED_SURVEYS, 1);
            answer(request, nowNanos);
        }
    }

    boolean isIdle() {
        return parked.isEmpty();
    }

    void answerReady(long nowNanos) {
        for (int n = 0; n < parked.size(); n++) {
            if (isReady(parked.get(n), nowNanos)) {
                answer(parked.remove(n--), nowNanos);
            }
        }
    }

    private boolean isReady(Parked request, long nowNanos) {
        long waitedNanos = nowNanos - request.cameNanos();
        if (timeline.endTicks() < request.toTicks() && clock.ticksAt(nowNanos) < request.toTicks() + CLOSING_TICKS) {
            return waitedNanos > LONGEST_WAIT_NANOS;
        }
        if (waitedNanos < Spans.nanos(request.survey().patienceMillis())) {
            for (Block block : timeline.pending) {
                if (block.ticks < request.toTicks() && block.endTicks > request.fromTicks() && !block.isWhole()) {
                    return false;
                }
            }
        }
        return true;
    }

    private void answer(Parked request, long nowNanos) {
        byte[] bytes = ListingWriter.write(list(request.fromTicks(), request.toTicks()), request.survey());
        int parts = (bytes.length + Sketch.MOST_BYTES - 1) / Sketch.MOST_BYTES;
        int heldMillis = Spans.millis(nowNanos - request.cameNanos());
        for (int part = 0; part < parts; part++) {
            int from = part * Sketch.MOST_BYTES;
            byte[] piece = Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + Sketch.MOST_BYTES));
            voice.send(request.asker(), new Sketch(request.survey().id(), part, parts, heldMillis, piece));
        }
    }

    /** Whole blocks, and the first packet of the next, which bounds the last of them. */
    private Listing list(long fromTicks, long toTicks) {
        Listing listing = new Listing();
        Block previous = null;
        for (Block block : timeline.between(fromTicks, toTicks + CLOSING_TICKS)) {
            Strip strip = block.strip;
            boolean beyond = block.ticks >= toTicks;
            if (listing.size() + strip.size() > Listing.MOST_ENTRIES
                    || listing.times().size() + 3 > Listing.MOST_TIMES) {
                context.count(Overflow.LISTING_ENTRIES, 1);
                break;
            }
            if (previous != null && !previous.isEmpty() && (block.isEmpty() || block.ticks > previous.endTicks)) {
                listing.addTime((int) previous.endTicks, Listing.Time.NO_PCR, false);
            }
            previous = block;
            if (strip.isHeld(0)) {
                long pcr = TsPacket.pcr90kHz(strip.buffer(0), strip.offset(0));
                listing.addTime((int) block.ticks, pcr, Stamp.isExact(strip.stamp(0)));
            } else if (!block.isEmpty()) {
                listing.addTime((int) block.ticks, Listing.Time.NO_PCR, false);
            }
            for (int i = 0; i < (beyond ? 1 : strip.size()); i++) {
                if (strip.isHeld(i)) {
                    listing.add(strip.key(i), grade(block, i));
                }
            }
            if (beyond) {
                return listing;
            }
        }
        if (previous != null) {
            addEnd(listing, previous);
        }
        return listing;
    }

    /** The aerial still has the closing PCR, but its value follows from the opening one. */
    private static void addEnd(Listing listing, Block last) {
        Strip strip = last.strip;
        if (last.liesBetweenExactPcrs() && strip.isHeld(0)) {
            long pcr = TsPacket.pcr90kHz(strip.buffer(0), strip.offset(0)) + last.endTicks - last.ticks;
            listing.addTime((int) last.endTicks, Clock90kHz.wrap(pcr), true);
        } else {
            listing.addTime((int) last.endTicks, Listing.Time.NO_PCR, false);
        }
    }

    static int grade(Block block, int index) {
        Strip strip = block.strip;
        boolean dated =
                Dating.liesBetween(strip, index, strip.stamp(0), Stamp.of(block.endTicks, block.endsOnExactPcr));
        int witnesses = strip.witnesses(index);
        // A packet whose bytes are still awaited is not listed, and the counters may not show that it was left out.
        boolean besideOmission =
                (index > 0 && isAwaited(strip, index - 1)) || (index + 1 < strip.size() && isAwaited(strip, index + 1));
        boolean confirmed =
                Witnesses.confirm(strip.witnessesOfLink(index)) && !Ballot.isContested(strip, index) && !besideOmission;
        return ((witnesses & Intake.AERIALS) != 0 ? Listing.FIRST_HAND : 0)
                | (confirmed ? Listing.CONFIRMED : 0)
                | (dated ? Listing.DATED : 0);
    }

    private static boolean isAwaited(Strip strip, int index) {
        return !strip.isHeld(index) && !strip.isFence(index);
    }
}
