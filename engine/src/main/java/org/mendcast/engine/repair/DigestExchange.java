package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.mendcast.engine.repair.wire.Message.Digests;

/**
 * Checks blocks that look whole against other receivers' digests, which is how damage without a trace is found. A
 * household subscribes to two helpers, however large the group, so the cost stays flat.
 */
final class DigestExchange {
    private static final int SUBSCRIPTIONS = 2;
    private static final long CHOICE_INTERVAL_NANOS = Spans.nanos(1_000);
    private static final long SILENCE_BEFORE_REMINDER_NANOS = Spans.nanos(1_500);

    /** A subscription is moved only for a gain of this much in the share of blocks that it checks. */
    private static final double LOYALTY = 0.15;

    /** Digests that would check fewer blocks than this are not waited for. */
    private static final double LEAST_USEFUL_SHARE = 0.25;

    /** With less time than this left, a suspicion, or one digest that differs or is lost, is reason enough to ask. */
    private static final int PRESSED_TIMEOUTS = 8;

    /** Digests only ever speak for a member, since one that differs proves nothing. So they count for less. */
    private static final int DIGEST_DISCOUNT = 8;

    private static final int TYPICAL_BLOCK_PACKETS = 100;
    private static final double FAILURE_SHARE_IN_ONE_FADE = 0.3;

    private final Context context;
    private final BroadcastClock clock;
    private final Timeline timeline;
    private final Partners partners;
    private final Voice voice;

    /** A ring, in which the oldest digest gives way. */
    private final int[] own = new int[Digests.MOST];

    private final List<Partner> sources = new ArrayList<>();
    private long ownCount;
    private long ownThroughTicks;
    private long chosenNanos;

    DigestExchange(Context context, BroadcastClock clock, Timeline timeline, Partners partners, Voice voice) {
        this.context = context;
        this.clock = clock;
        this.timeline = timeline;
        this.partners = partners;
        this.voice = voice;
    }

    static long intervalNanos(long maxDelayNanos) {
        return Spans.clamp(maxDelayNanos / 3, Spans.nanos(130), Spans.nanos(250));
    }

    void onFirstHand(Block block, boolean clean) {
        if (clean && block.liesBetweenExactPcrs()) {
            own[(int) (ownCount++ % own.length)] = block.digest();
        }
        ownThroughTicks = block.endTicks;
    }

    /** Called as blocks are cut, so that the newest digest is never stale when it leaves. */
    void publish(long nowNanos) {
        for (Partner partner : partners.all()) {
            long intervalNanos = partner.beacon == null ? 0 : Spans.nanos(partner.beacon.digestIntervalMillis());
            if (intervalNanos == 0
                    || !partner.isEntitled(context.outageLimitNanos, nowNanos)
                    || partner.peer.isGone(nowNanos)) {
                partner.digestsSentCount = Math.max(0, ownCount - 4);
                partner.digestsSentNanos = nowNanos - Spans.nanos(1_000);
            } else if (nowNanos - partner.digestsSentNanos >= intervalNanos && ownCount > partner.digestsSentCount) {
                int[] digests = new int[(int) Math.min(ownCount - partner.digestsSentCount, own.length)];
                for (int n = 0; n < digests.length; n++) {
                    digests[n] = own[(int) ((ownCount - digests.length + n) % own.length)];
                }
                partner.digestsSentCount = ownCount;
                partner.digestsSentNanos = nowNanos;
                voice.send(partner, new Digests((int) ownThroughTicks, digests));
            }
        }
    }

    void onDigests(Partner from, Digests message) {
        for (int digest : message.digests()) {
            from.addDigest(digest);
        }
        long throughTicks = from.toOwnClock(message.throughTicks(), timeline.endTicks());
        from.digestsThroughTicks = throughTicks;
        from.digestsHeardNanos = context.nowNanos;
    }

    void chooseSources(boolean watched, long nowNanos) {
        int wanted = watched ? Math.min(SUBSCRIPTIONS, partners.helpers().size()) : 0;
        if (sources.size() == wanted && nowNanos - chosenNanos < CHOICE_INTERVAL_NANOS) {
            return;
        }
        chosenNanos = nowNanos;
        List<Partner> ranked = new ArrayList<>(partners.helpers());
        ranked.sort(Comparator.comparingDouble(helper -> -worth(helper, nowNanos)));
        List<Partner> chosen = ranked.subList(0, wanted);
        for (Partner helper : chosen) {
            if (!helper.subscribed) {
                helper.digestsHeardNanos = nowNanos;
            } else if (isSilent(helper, nowNanos) && helper.cleanChance(TYPICAL_BLOCK_PACKETS) > LEAST_USEFUL_SHARE) {
                helper.owedBeacon = true;
            }
        }
        sources.forEach(source -> source.subscribed = false);
        sources.clear();
        sources.addAll(chosen);
        sources.forEach(source -> source.subscribed = true);
    }

    private double worth(Partner helper, long nowNanos) {
        double checked = helper.cleanChance(TYPICAL_BLOCK_PACKETS) * (1 - helper.peer.lossShare());
        double loyalty = !helper.subscribed ? 0 : isSilent(helper, nowNanos) ? -LOYALTY : LOYALTY;
        return checked + loyalty - (double) Math.max(0, helper.lagNanos()) / context.maxDelayNanos;
    }

    private static boolean isSilent(Partner source, long nowNanos) {
        return nowNanos - source.digestsHeardNanos > SILENCE_BEFORE_REMINDER_NANOS;
    }

    /** Makes each source whose digest equals a block's a witness of all its packets. */
    void compare() {
        for (Block block : timeline.pending) {
            if (block.gapped || !block.liesBetweenExactPcrs()) {
                continue;
            }
            for (Partner source : sources) {
                boolean possible = (block.agreed & source.bit) == 0 && source.digestsThroughTicks > block.ticks;
                if (possible && isIndependent(source, block) && source.hasDigest(block.digest())) {
                    block.agreed |= source.bit;
                    block.answered |= source.bit;
                    block.strip.witnessAll(source.bit, source.bit);
                    source.peer.onTestimony(block.strip.size() / DIGEST_DISCOUNT);
                    block.countVotes();
                }
            }
        }
    }

    /**
     * Neighbours in one fade lose the same packets, also those that no counter misses, and their digests then agree.
     * So the word of one does not count for a block that came with signs of damage.
     */
    private boolean isIndependent(Partner source, Block block) {
        return !block.suspect || source.failureShare(context.nowNanos) < FAILURE_SHARE_IN_ONE_FADE;
    }

    /** Whether a digest that may check this block is still to come, which makes a survey a waste. */
    boolean isAwaited(Block block, long nowNanos) {
        if (!block.liesBetweenExactPcrs() || block.overlong) {
            return false;
        }
        boolean pressed = context.deadlineNanos(block) - nowNanos < PRESSED_TIMEOUTS * partners.typicalTimeoutNanos();
        for (Partner source : sources) {
            if (pressed && block.answered == 0 && (block.suspect || source.digestsThroughTicks >= block.endTicks)) {
                return false;
            }
        }
        long dueNanos = clock.arrivalNanos(block.endTicks) + intervalNanos(context.maxDelayNanos) + Spans.nanos(60);
        for (Partner source : sources) {
            if ((block.answered & source.bit) == 0
                    && source.digestsThroughTicks < block.endTicks - Spans.ticks(10)
                    && source.cleanChance(block.strip.size()) > LEAST_USEFUL_SHARE
                    && nowNanos - dueNanos < source.lagNanos() + source.peer.marginNanos()) {
                return true;
            }
        }
        return false;
    }
}
