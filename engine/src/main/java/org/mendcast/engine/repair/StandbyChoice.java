package org.mendcast.engine.repair;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the one member that is asked to keep an idle tuner on a channel that no member receives. Members do not say
 * whether they could, and those of the first release never do, so they are asked in turn.
 */
final class StandbyChoice {
    /** Enough for those who have the multiplex tuned to open the channel and say so. */
    private static final long HEAD_START_NANOS = Spans.nanos(1_500);

    /** Enough to tune and to trade marks, with a beacon lost. */
    private static final long TURN_NANOS = Spans.nanos(5_000);

    /** When nobody could, turns grow up to this, so that asking costs next to nothing. */
    private static final long LONGEST_TURN_NANOS = Spans.nanos(30_000);

    private final Partners partners;
    private @Nullable Partner chosen;
    private boolean seeking;
    private long sinceNanos;
    private int turns;
    private int nextIndex;

    /** @param firstIndex differs between households, so that not all members begin with the same one */
    StandbyChoice(Partners partners, int firstIndex) {
        this.partners = partners;
        nextIndex = firstIndex;
    }

    boolean isChosen(Partner partner) {
        return partner.equals(chosen);
    }

    void review(boolean wanted, long nowNanos) {
        List<Partner> helpers = partners.helpers();
        boolean standsBy = chosen != null && helpers.contains(chosen);
        if (!wanted || helpers.size() > (standsBy ? 1 : 0)) {
            chosen = null;
            seeking = false;
        } else if (standsBy || !seeking) {
            seeking = true;
            sinceNanos = nowNanos;
            turns = 0;
        } else if (!partners.all().isEmpty() && nowNanos - sinceNanos >= waitNanos()) {
            List<Partner> all = List.copyOf(partners.all());
            chosen = all.get(nextIndex++ % all.size());
            chosen.courtedSinceNanos = nowNanos;
            sinceNanos = nowNanos;
            turns++;
        }
    }

    private long waitNanos() {
        if (chosen == null) {
            return HEAD_START_NANOS;
        }
        long rounds = Math.max(0, turns - 1) / partners.all().size();
        return Math.min(LONGEST_TURN_NANOS, TURN_NANOS * (1 + rounds));
    }
}
