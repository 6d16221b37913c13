package org.mendcast.engine.repair;

import org.mendcast.engine.repair.wire.Message.Beacon;

/** Finds out which linked members receive the same broadcast, and keeps them told that this household still does. */
final class Beacons {
    private static final long CLOSEST_NANOS = Spans.nanos(250);
    private static final long AMONG_FEW_NANOS = Spans.nanos(2_000);
    private static final long FURTHEST_AMONG_PARTNERS_NANOS = Spans.nanos(8_000);
    private static final long FURTHEST_NANOS = Spans.nanos(16_000);
    private static final int FEW = 6;

    /** With so many helpers, nobody else need tune a tuner. */
    private static final int ENOUGH_HELPERS = 4;

    /** Longer than the longest bursts, through which a member is still worth asking. */
    private static final long SILENCE_WHEN_DARK_NANOS = Spans.nanos(2_500);

    private final Context context;
    private final Partners partners;
    private final Marks marks;
    private final Intake intake;
    private final Voice voice;
    private final StandbyChoice standby;
    private boolean wasSeeking;

    Beacons(Context context, Partners partners, Marks marks, Intake intake, Voice voice) {
        this.context = context;
        this.partners = partners;
        this.marks = marks;
        this.intake = intake;
        this.voice = voice;
        standby = new StandbyChoice(partners, (int) context.links.self().bits() >>> Short.SIZE);
    }

    void onBeacon(Partner from, Beacon beacon) {
        // Looking for marks goes through the whole cache, so a flood of beacons must not set the pace.
        if (from.beacon == null || context.nowNanos - from.verifiedNanos >= CLOSEST_NANOS / 2) {
            from.verifiedNanos = context.nowNanos;
            marks.verify(from, beacon.marks());
        }
        from.beacon = beacon;
        if (beacon.serving() && from.isEntitled(context.outageLimitNanos, context.nowNanos)) {
            partners.enlist(from);
        }
        from.owedBeacon |= beacon.wantsReply() && from.isEntitled(context.outageLimitNanos, context.nowNanos);
    }

    void sendDue(boolean watched, long nowNanos) {
        boolean damaged = watched && intake.isDamaged(nowNanos);
        boolean seeking = damaged && partners.helpers().size() < ENOUGH_HELPERS;
        boolean dark = intake.silenceNanos(nowNanos) > SILENCE_WHEN_DARK_NANOS;
        int digestIntervalMillis = Spans.millis(DigestExchange.intervalNanos(context.maxDelayNanos));
        if (watched) {
            context.peers.values().forEach(partners::of);
        }
        standby.review(watched && context.asksForStandby, nowNanos);
        for (Partner partner : partners.all()) {
            boolean serving = partner.isEntitled(context.outageLimitNanos, nowNanos);
            if (seeking && !wasSeeking) {
                partner.courtedSinceNanos = nowNanos;
            }
            Beacon told = partner.told;
            int wantedInterval = partner.subscribed ? digestIntervalMillis : 0;
            boolean news = told == null
                    || partner.owedBeacon
                    || told.serving() != serving
                    || told.wantsStandby() != standby.isChosen(partner)
                    || told.digestIntervalMillis() != wantedInterval
                    || (serving && told.dark() != dark);
            long intervalNanos = news ? CLOSEST_NANOS : intervalNanos(partner, serving, seeking, nowNanos);
            if ((watched || serving) && (told == null || nowNanos - partner.toldNanos >= intervalNanos)) {
                partner.told = new Beacon(
                        watched,
                        seeking || (damaged && partner.isServing()),
                        dark,
                        serving,
                        watched && !(partner.isServing() && serving),
                        wantedInterval,
                        intake.gapsPer4096(),
                        partners.circle(),
                        marks.latest(context.links.self()),
                        standby.isChosen(partner));
                partner.toldNanos = nowNanos;
                partner.owedBeacon = false;
                voice.send(partner, partner.told);
            }
        }
        wasSeeking = seeking;
    }

    /** Partners share a fixed rate of beacons. Others are courted closely at first, and ever less. */
    private long intervalNanos(Partner partner, boolean serving, boolean seeking, long nowNanos) {
        if (serving && partner.isServing()) {
            long sharedNanos = AMONG_FEW_NANOS * partners.helpers().size() / FEW;
            return Spans.clamp(sharedNanos, AMONG_FEW_NANOS, FURTHEST_AMONG_PARTNERS_NANOS);
        }
        long furthestNanos = serving || seeking ? 2 * AMONG_FEW_NANOS : FURTHEST_NANOS;
        return Spans.clamp((nowNanos - partner.courtedSinceNanos) / 6, CLOSEST_NANOS, furthestNanos);
    }
}
