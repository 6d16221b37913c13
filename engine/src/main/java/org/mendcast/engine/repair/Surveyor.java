package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message.Sketch;

/** Decides whom to ask what they have of which blocks, and when. */
final class Surveyor {
    /*
     * A survey costs a few percent of the packets it covers, but a round trip of the time that is left. So with time to
     * spare, neighbouring blocks are gathered into one survey and helpers are asked one after another, the likeliest
     * first. The more have failed, or the fewer rounds remain, the more are asked at once.
     *
     * Nobody is asked twice about a block, and no block is asked about more than MOST_ANSWERS times, or fewer when hole
     * after hole is everybody's. That bounds the requests in a shared fade. The one exception is a last round for
     * helpers that have helpers of their own: they hold the survey while their own repair goes on, which is how a
     * packet travels two hops.
     */
    private static final int MOST_ANSWERS = 16;
    private static final int FEWEST_ANSWERS = 3;
    private static final int FUTILE_HOLES_TOLERATED = 8;
    private static final int MOST_OPEN = 256;
    private static final int MOST_PACKETS_PER_SURVEY = 1100;
    private static final long LONGEST_SURVEY_TICKS = Spans.ticks(400);
    private static final long LONGEST_SILENCE_SURVEY_TICKS = Spans.ticks(100);
    private static final double CLEAN_ENOUGH_TO_PASS_OVER = 0.5;
    private static final int ROUNDS_THAT_ARE_PLENTY = 6;
    private static final long LONGEST_GATHERING_NANOS = Spans.nanos(200);
    private static final int ROUNDS_OF_FETCHING = 2;

    /** A hub comes before neighbours only when they keep failing. */
    private static final double LAST_RESORT_FAILURE = 0.35;

    private static final double OUTSHONE_FAILURE = 0.3;

    private static final int HELPERS_ASKED_AGAIN = 2;
    private static final long MOST_PATIENCE_NANOS = Spans.nanos(500);
    private static final long LATE_ANSWER_NANOS = Spans.nanos(2_000);

    /** A helper's tuner hands packets over in bursts, and it answers when the block's closing PCR has come. */
    private static final long CLOSING_NANOS = Spans.nanos(25);

    private final Context context;
    private final BroadcastClock clock;
    private final Timeline timeline;
    private final Partners partners;
    private final DigestExchange digests;
    private final SketchMerger sketches;
    private final Voice voice;
    private final Continuity scratch;
    private final List<OpenSurvey> open = new ArrayList<>();
    private long gatheredNanos;

    /** Blocks that left with a hole since anybody last had anything new. */
    private int futileHoles;

    Surveyor(
            Context context,
            BroadcastClock clock,
            Timeline timeline,
            Partners partners,
            DigestExchange digests,
            SketchMerger sketches,
            Voice voice) {
        this.context = context;
        this.clock = clock;
        this.timeline = timeline;
        this.partners = partners;
        this.digests = digests;
        this.sketches = sketches;
        this.voice = voice;
        scratch = new Continuity(context);
    }

    void expire(long nowNanos) {
        for (OpenSurvey survey : open) {
            if (!survey.overdue && nowNanos - survey.dueNanos >= 0) {
                survey.overdue = true;
                survey.helper.peer.onRequestEnded(survey.hasParts() ? 0.5 : 1, nowNanos);
            }
        }
        open.removeIf(survey -> nowNanos - survey.dueNanos > LATE_ANSWER_NANOS);
    }

    void ask(long nowNanos) {
        long timeoutNanos = partners.typicalTimeoutNanos();
        List<Block> blocks = timeline.pending;
        for (int n = 0; n < blocks.size(); n++) {
            Block block = blocks.get(n);
            long lagNanos = Math.max(0, clock.arrivalNanos(block.endTicks) + partners.leastLagNanos() - nowNanos);
            long rounds = (timeLeftNanos(block, nowNanos) - lagNanos) / timeoutNanos - ROUNDS_OF_FETCHING;
            // A block that several have failed holds up all those behind it.
            long gatherNanos = Math.min(LONGEST_GATHERING_NANOS, rounds * timeoutNanos / 6)
                    / Math.max(1, Integer.bitCount(block.answered) - 2);
            boolean gathered = nowNanos == gatheredNanos || nowNanos - gatheredNanos >= gatherNanos;
            while (gathered && wantsAnother(block, rounds, nowNanos)) {
                Partner helper = choose(block, rounds, nowNanos);
                if (helper == null || !send(helper, blocks.subList(n, reach(n, helper, rounds, nowNanos)), 0)) {
                    break;
                }
                gatheredNanos = nowNanos;
            }
            checkAgainstPushedListing(block);
        }
    }

    /** In a fade that all neighbours share, only a hub's source can show a loss that left no trace. */
    private void checkAgainstPushedListing(Block block) {
        if (block.gapped || block.isEmpty()) {
            return;
        }
        for (Partner helper : partners.helpers()) {
            if (helper.hasPushedListingOf(block) && ((block.answered | asking(block)) & helper.bit) == 0) {
                send(helper, List.of(block), 0);
            }
        }
    }

    private boolean wantsAnother(Block block, long rounds, long nowNanos) {
        boolean damaged = block.gapped
                || (block.isEmpty() && !block.isWhole())
                || block.contested
                || block.orphaned
                || block.inDoubt;
        boolean unchecked = block.lacksWitnesses(partners.outshoneBits()) && !digests.isAwaited(block, nowNanos);
        boolean stub = block.endTicks == block.ticks && block.ticks == timeline.endTicks();
        if (!(damaged || unchecked) || stub) {
            return false;
        }
        int answers = Integer.bitCount(block.answered);
        int asking = Integer.bitCount(asking(block));
        int widest = damaged || block.paddingUnmeasured ? MOST_ANSWERS : answers == 0 && rounds < 2 ? 2 : 1;
        // Padding stays in doubt until one helper has all of it, and several would rarely be needed.
        widest = block.inDoubt && rounds >= ROUNDS_THAT_ARE_PLENTY ? 2 : widest;
        return answers + asking < mostAnswers() && asking < Math.min(widest, width(answers, rounds));
    }

    void onReleased(Block block) {
        if (block.gapped && block.answered != 0 && mostAnswers() > FEWEST_ANSWERS) {
            futileHoles++;
        }
    }

    private int mostAnswers() {
        return Math.max(FEWEST_ANSWERS, MOST_ANSWERS - Math.max(0, futileHoles - FUTILE_HOLES_TOLERATED));
    }

    private int width(int answers, long rounds) {
        return switch (context.redundancy) {
            case SINGLE -> 1;
            case REPEATED, CODED -> 2;
            case ADAPTIVE -> {
                int byFailures = answers < 3 ? 1 : answers < 5 ? 2 : 4;
                yield Math.max(byFailures, rounds >= ROUNDS_THAT_ARE_PLENTY ? 1 : rounds >= 3 ? 2 : 4);
            }
        };
    }

    private int asking(Block block) {
        int bits = 0;
        for (OpenSurvey survey : open) {
            bits |= !survey.overdue && survey.covers(block) ? survey.helper.bit : 0;
        }
        return bits;
    }

    private @Nullable Partner choose(Block block, long rounds, long nowNanos) {
        int taken = block.answered | asking(block);
        long leftNanos = timeLeftNanos(block, nowNanos);
        // A block that merely found no equal digest is checked with a good receiver, whatever its load.
        boolean spreads = rounds >= ROUNDS_THAT_ARE_PLENTY && (block.hasHole() || taken != 0);
        Partner best = null;
        double bestCost = Double.MAX_VALUE;
        for (Partner helper : partners.helpers()) {
            long answerNanos = answerNanos(helper, block.endTicks, nowNanos) - nowNanos;
            if ((helper.bit & taken) != 0 || answerNanos + helper.peer.roundTripNanos() > leftNanos) {
                continue;
            }
            double spread = partners.loadShare(helper, nowNanos) + context.random.nextDouble(0.1);
            double cost = answerNanos
                    + helper.peer.costNanos()
                    + failureChance(helper, block, nowNanos) * context.maxDelayNanos
                    + (spreads ? spread * context.maxDelayNanos / 3 : 0);
            if (cost < bestCost) {
                best = helper;
                bestCost = cost;
            }
        }
        return best;
    }

    private double failureChance(Partner helper, Block block, long nowNanos) {
        if (helper.isLastResort()) {
            return LAST_RESORT_FAILURE;
        }
        // Damage that left no trace here may have left none there.
        boolean traceless = !(block.gapped || block.isEmpty() || block.inDoubt);
        if (traceless && (helper.bit & partners.outshoneBits()) != 0) {
            return OUTSHONE_FAILURE;
        }
        boolean promising = !traceless && helper.advertises(block);
        return promising ? 0 : Math.max(helper.failureShare(nowNanos), (1 - helper.cleanChance(30)) / 4);
    }

    /** When a helper's answer about the time up to {@code toTicks} can be here. */
    private long answerNanos(Partner helper, long toTicks, long nowNanos) {
        long waitNanos = clock.arrivalNanos(toTicks) + helper.lagNanos() + CLOSING_NANOS - nowNanos;
        return nowNanos + Math.max(waitNanos, helper.peer.roundTripNanos());
    }

    /**
     * The end of the blocks that go into one survey. Sound blocks between damaged ones go along if the helper's
     * reception is good, since they then cost a few bytes. Silence goes in short pieces, to stripe it over helpers.
     */
    private int reach(int first, Partner helper, long rounds, long nowNanos) {
        List<Block> blocks = timeline.pending;
        int packets = blocks.get(first).strip.size();
        long silenceTicks = silenceTicks(blocks.get(first));
        int end = first + 1;
        for (int n = end; n < blocks.size(); n++) {
            Block block = blocks.get(n);
            packets += block.strip.size();
            silenceTicks += silenceTicks(block);
            if (packets > MOST_PACKETS_PER_SURVEY
                    || silenceTicks > LONGEST_SILENCE_SURVEY_TICKS
                    || block.endTicks - blocks.get(first).ticks > LONGEST_SURVEY_TICKS) {
                break;
            }
            if (((block.answered | asking(block)) & helper.bit) == 0 && wantsAnother(block, rounds, nowNanos)) {
                end = n + 1;
            } else if (block.hasHole() || helper.cleanChance(block.strip.size()) < CLEAN_ENOUGH_TO_PASS_OVER) {
                break;
            }
        }
        return end;
    }

    private static long silenceTicks(Block block) {
        return block.isEmpty() ? block.endTicks - block.ticks : 0;
    }

    private boolean send(Partner helper, List<Block> blocks, long patienceNanos) {
        if (open.size() == MOST_OPEN) {
            OpenSurvey stale =
                    open.stream().filter(survey -> survey.overdue).findFirst().orElse(null);
            if (!open.remove(stale)) {
                context.count(Overflow.OPEN_REQUESTS, 1);
                return false;
            }
        }
        long nowNanos = context.nowNanos;
        OpenSurvey survey = new OpenSurvey(context.nextRequestId(), helper, blocks, scratch, nowNanos);
        long leftNanos = timeLeftNanos(blocks.get(0), nowNanos);
        boolean endsOnPcr = blocks.get(blocks.size() - 1).endsOnExactPcr;
        survey.dueNanos = answerNanos(helper, survey.toTicks + (endsOnPcr ? 0 : Spans.ticks(40)), nowNanos)
                + Math.max(helper.peer.marginNanos(leftNanos), leftNanos / 24)
                + patienceNanos;
        open.add(survey);
        helper.peer.addLoad(blocks.get(0).isEmpty() ? 50 : 1, nowNanos);
        voice.send(helper, survey.request(patienceNanos));
        return true;
    }

    /** Whether an answer about a block is awaited, or somebody is left whose answer could come in time. */
    boolean hasHope(Block block, long nowNanos) {
        return asking(block) != 0
                || (Integer.bitCount(block.answered) < mostAnswers() && choose(block, 0, nowNanos) != null);
    }

    /** The last round, for the first pending blocks with a hole. Returns whether anybody was asked. */
    boolean askAgain(long nowNanos) {
        List<Block> blocks = timeline.pending;
        if (blocks.get(0).askedAgain) {
            return false;
        }
        int end = 0;
        do {
            blocks.get(end++).askedAgain = true;
        } while (end < blocks.size()
                && blocks.get(end).gapped
                && blocks.get(end).endTicks - blocks.get(0).ticks <= LONGEST_SURVEY_TICKS);
        long spareNanos = timeLeftNanos(blocks.get(0), nowNanos) - 3 * partners.typicalTimeoutNanos();
        int asked = 0;
        List<Partner> helpers = partners.helpers();
        for (int n = 0, start = context.random.nextInt(1 << 16); n < helpers.size() && spareNanos > 0; n++) {
            Partner helper = helpers.get((start + n) % helpers.size());
            boolean drawsOnOthers =
                    helper.beacon != null && helper.beacon.watching() && helper.beacon.circle() != partners.circle();
            if (drawsOnOthers && asked < HELPERS_ASKED_AGAIN) {
                asked += send(helper, blocks.subList(0, end), Math.min(spareNanos, MOST_PATIENCE_NANOS)) ? 1 : 0;
            }
        }
        return asked > 0;
    }

    void onSketch(Partner from, Sketch sketch, ProgramMap program, long nowNanos) throws MalformedMessageException {
        OpenSurvey survey = open.stream()
                .filter(asked -> asked.id == sketch.id() && asked.helper == from)
                .findFirst()
                .orElse(null);
        if (survey == null) {
            return;
        }
        if (!survey.hasParts()) {
            long sampleNanos = nowNanos - survey.sentNanos - Spans.nanos(sketch.heldMillis());
            from.peer.onRoundTrip(Math.max(1, sampleNanos), nowNanos);
        }
        if (survey.add(sketch)) {
            open.remove(survey);
            from.peer.onRequestEnded(0, nowNanos);
            if (from.bit != 0 && !timeline.pending.isEmpty()) {
                boolean fruitful = sketches.merge(survey, survey.answer(), program);
                futileHoles = fruitful ? 0 : futileHoles;
                if (survey.isAboutHole) {
                    from.onAnswerAboutHole(fruitful, nowNanos);
                }
            }
        }
    }

    private long timeLeftNanos(Block block, long nowNanos) {
        return context.deadlineNanos(block) - nowNanos;
    }
}
