package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message.Beacon;

/** A hub's dealings in one service: who watches it, who is proven to, and whose reception the hub draws on. */
final class Desk {
    /** A difference in counter gaps per 4,096 packets below which two receptions are alike. */
    static final int GAPS_THAT_MATTER = 3;

    private static final long SEAT_LIFE_NANOS = SECONDS.toNanos(40);
    private static final long PROOF_LIFE_NANOS = SECONDS.toNanos(20);
    private static final long SHUNNED_NANOS = SECONDS.toNanos(30);
    private static final long LONGEST_DELAY_MILLIS = 10_000;
    private static final long TROUBLED_NANOS = SECONDS.toNanos(8);
    private static final int TROUBLED = 300;
    private static final int UNFIT = 2_000;

    private final Switchboard board;
    private final Outbox outbox;
    private final ServiceKey service;
    private final Map<PeerId, Seat> seats = new LinkedHashMap<>();
    private @Nullable Pool pool;

    Desk(Switchboard board, Outbox outbox, ServiceKey service) {
        this.board = board;
        this.outbox = outbox;
        this.service = service;
    }

    boolean isEmpty() {
        return seats.isEmpty();
    }

    boolean seats(PeerId member) {
        return seats.containsKey(member);
    }

    void onReport(PeerId member, long maxDelayMillis, Envelope report) {
        if (!(report.message() instanceof Beacon)) {
            remove(member);
            return;
        }
        Seat seat = seats.computeIfAbsent(member, id -> new Seat(id, report, board.nowNanos));
        seat.report = report;
        seat.reportedNanos = board.nowNanos;
        seat.maxDelayNanos = MILLISECONDS.toNanos(Math.min(Math.max(0, maxDelayMillis), LONGEST_DELAY_MILLIS));
        if (pool == null || pool.upstream.source == seat) {
            chooseSource();
        } else {
            vouch(pool.upstream.source.id, seat);
        }
        if (pool == null || !pool.upstream.source.id.equals(board.links.self())) {
            // So that the hub's own household hears the wish, and lends a tuner if it has one.
            vouch(board.links.self(), seat);
        }
    }

    private void vouch(PeerId source, Seat seat) {
        if (!source.equals(seat.id) && seat.report.message() instanceof Beacon beacon && beacon.watching()) {
            board.send(source, Note.carrying(Note.Kind.VOUCH, seat.id.bits(), seat.report));
        }
    }

    void onVerdict(PeerId from, PeerId member, Envelope verdict) {
        Seat seat = seats.get(member);
        if (seat != null && pool != null && isSource(from) && verdict.message() instanceof Beacon beacon) {
            pool.mirror.setClock(verdict);
            seat.provenUntilNanos = board.nowNanos + (beacon.serving() ? PROOF_LIFE_NANOS : 0);
            board.send(member, Note.carrying(Note.Kind.OFFER, from.bits(), verdict));
        }
    }

    void onAnswer(PeerId from, Envelope answer) {
        if (pool != null && isSource(from)) {
            pool.onAnswer(answer);
        }
    }

    void onWant(PeerId member, int sourceTag, Envelope request) {
        Seat seat = provenSeat(member);
        if (pool != null && isSource(member)) {
            withdrawOffer(pool.upstream.source);
        } else if (seat == null) {
            board.count(Limit.UNPROVEN_REQUESTS);
        } else if (pool != null && Note.tag(pool.upstream.source.id) == sourceTag) {
            pool.onWant(seat, request.message());
        }
    }

    void onTrouble(PeerId member) {
        Seat seat = seats.get(member);
        if (seat != null) {
            seat.troubledUntilNanos = board.nowNanos + TROUBLED_NANOS;
        }
    }

    void onLeaveCohort(PeerId member) {
        Seat seat = seats.get(member);
        if (seat != null && pool != null) {
            pool.cohort.remove(seat);
        }
    }

    void remove(PeerId member) {
        onLeaveCohort(member);
        if (seats.remove(member) != null && isSource(member)) {
            pool = null;
            chooseSource();
        }
    }

    boolean isBusy() {
        return pool != null && pool.isBusy();
    }

    void onTimer() {
        if (pool != null) {
            pool.onTimer();
            if (pool.upstream.hasFailed()) {
                pool.upstream.source.shunnedUntilNanos = board.nowNanos + SHUNNED_NANOS;
                pool = null;
                chooseSource();
            }
        }
    }

    void upkeep() {
        seats.values().stream()
                .filter(seat -> board.nowNanos - seat.reportedNanos > SEAT_LIFE_NANOS)
                .toList()
                .forEach(seat -> remove(seat.id));
        if (pool != null) {
            pool.cohort.upkeep();
            pool.cohort.members().forEach(seat -> onTrouble(seat.id));
        }
        chooseSource();
    }

    private boolean isSource(PeerId member) {
        return pool != null && pool.upstream.source.id.equals(member);
    }

    private @Nullable Seat provenSeat(PeerId member) {
        Seat seat = seats.get(member);
        return seat != null && board.nowNanos - seat.provenUntilNanos < 0 ? seat : null;
    }

    /** A change of source empties the caches and the cohort, so the new one must be clearly better. */
    private void chooseSource() {
        Seat best = seats.values().stream()
                .min(Comparator.comparingInt(this::unfitness))
                .orElse(null);
        if (best != null
                && (pool == null || 2 * unfitness(best) + GAPS_THAT_MATTER < unfitness(pool.upstream.source))) {
            best.gives = true;
            pool = new Pool(board, outbox, best, service);
            withdrawOffer(best);
            seats.values().forEach(seat -> vouch(best.id, seat));
        }
    }

    /** An offer of itself keeps the source from waiting for help from the one before it. */
    private void withdrawOffer(Seat source) {
        board.send(source.id, Note.carrying(Note.Kind.OFFER, source.id.bits(), source.report));
    }

    /** The hub's own tuner costs no upstream traffic, so it is preferred to any that is not clearly better. */
    private int unfitness(Seat seat) {
        if (!(seat.report.message() instanceof Beacon beacon)
                || beacon.dark()
                || board.nowNanos - seat.shunnedUntilNanos < 0) {
            return UNFIT;
        }
        return beacon.gapsPer4096()
                + (board.nowNanos - seat.troubledUntilNanos < 0 ? TROUBLED : 0)
                + (seat.id.equals(board.links.self()) ? 0 : GAPS_THAT_MATTER + 1);
    }
}
