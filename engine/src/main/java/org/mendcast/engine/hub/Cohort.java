package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;

/** The members of a hub that lose the same packets. One speaks for all, and the rest follow: they wait for pushes. */
final class Cohort {
    /*
     * Bulk Request Recovery has a relay broadcast what it has been asked for, so that others need not ask. Over unicast
     * that comes too late, since a fade makes everyone ask in the same instant. So the acknowledgement here is given
     * ahead, and stands while the fade lasts: once two members have asked for the same packets, the later is told to
     * hold its requests, and gets whatever the earlier asks for. A follower says now and then that this is of use.
     * If the speaker fails or leaves the fade, the followers' holds run out, they ask, and the first becomes speaker.
     */
    private static final long LEASE_NANOS = SECONDS.toNanos(5);
    private static final long SHORTEST_TERM_NANOS = SECONDS.toNanos(1);
    private static final long REMINDER_NANOS = SECONDS.toNanos(1);

    private final Switchboard board;
    private final ServiceKey service;
    private final Map<Seat, Long> followersSeenNanos = new LinkedHashMap<>();
    private @Nullable Seat speaker;
    private long electedNanos;
    private long remindedNanos;

    Cohort(Switchboard board, ServiceKey service) {
        this.board = board;
        this.service = service;
    }

    void onSharedLoss(Seat earlier, Seat later) {
        if (speaker == null
                || (earlier != speaker && later != speaker && board.nowNanos - electedNanos > SHORTEST_TERM_NANOS)) {
            Seat former = speaker;
            speaker = earlier;
            electedNanos = board.nowNanos;
            followersSeenNanos.remove(earlier);
            remindSpeaker(earlier);
            if (former != null) {
                hold(former);
            }
        }
        hold(later == speaker ? earlier : later);
    }

    private void hold(Seat follower) {
        followersSeenNanos.put(follower, board.nowNanos);
        board.send(follower.id, Note.signal(Note.Kind.HOLD, service));
    }

    private void remindSpeaker(Seat seat) {
        remindedNanos = board.nowNanos;
        board.send(seat.id, Note.signal(Note.Kind.SPEAK, service));
    }

    void onStay(Seat follower) {
        if (follower != speaker) {
            followersSeenNanos.put(follower, board.nowNanos);
        }
    }

    void remove(Seat seat) {
        followersSeenNanos.remove(seat);
        speaker = seat == speaker ? null : speaker;
    }

    boolean speaks(Seat seat) {
        return seat == speaker;
    }

    Collection<Seat> followers() {
        return followersSeenNanos.keySet();
    }

    void upkeep() {
        followersSeenNanos
                .entrySet()
                .removeIf(entry -> board.nowNanos - entry.getValue() > LEASE_NANOS
                        || board.nowNanos - entry.getKey().provenUntilNanos >= 0);
        if (followersSeenNanos.isEmpty()) {
            speaker = null;
        } else if (speaker != null && board.nowNanos - remindedNanos >= REMINDER_NANOS) {
            remindSpeaker(speaker);
        }
    }
}
