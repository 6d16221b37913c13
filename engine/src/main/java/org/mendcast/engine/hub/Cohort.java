package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;

/** The members of a hub that lose the same packets. One speaks for all, and the rest follow: they wait for pushes. */
final class Cohort {
    /*
     * Bulk Request Recovery has a relay broadcast what it has been asked for, so that others need not ask. Over unicast
     * that comes too late, since a fade makes everyone ask in the same instant. So the acknowledgement here is given
     * ahead, and stands while the fade lasts: once two members have asked for the same packets, the later is told to
     * hold its requests, and gets whatever the earlier asks for. A follower speaks only to say that this is of no use.
     * The speaker misses some losses, as when a neighbour mends them. The followers' holds would then all run out
     * together, so one of them, the second, holds for half as long and asks for the rest. If both fail or leave the
     * fade, the others ask, and the first becomes speaker.
     */
    private static final long SHORTEST_TERM_NANOS = SECONDS.toNanos(1);
    private static final long REMINDER_NANOS = SECONDS.toNanos(1);

    private final Switchboard board;
    private final ServiceKey service;
    private final Set<Seat> followers = new LinkedHashSet<>();
    private @Nullable Seat speaker;
    private @Nullable Seat second;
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
            followers.remove(earlier);
            second = earlier == second ? null : second;
            remindSpeaker(earlier);
            if (former != null) {
                hold(former);
            }
        }
        hold(later == speaker ? earlier : later);
    }

    private void hold(Seat follower) {
        followers.add(follower);
        second = second == null ? follower : second;
        board.send(follower.id, Note.signal(follower == second ? Note.Kind.SECOND : Note.Kind.HOLD, service));
    }

    private void remindSpeaker(Seat seat) {
        remindedNanos = board.nowNanos;
        board.send(seat.id, Note.signal(Note.Kind.SPEAK, service));
    }

    void remove(Seat seat) {
        followers.remove(seat);
        speaker = seat == speaker ? null : speaker;
        second = seat == second ? null : second;
    }

    boolean speaks(Seat seat) {
        return seat == speaker;
    }

    @Nullable
    Seat speaker() {
        return speaker;
    }

    boolean asksForAll(Seat seat) {
        return seat == speaker || seat == second;
    }

    boolean includes(Seat seat) {
        return seat == speaker || followers.contains(seat);
    }

    /** The speaker first. */
    List<Seat> members() {
        return Stream.concat(Stream.ofNullable(speaker), followers.stream()).toList();
    }

    void upkeep() {
        followers.removeIf(seat -> board.nowNanos - seat.provenUntilNanos >= 0);
        if (second == null || !followers.contains(second)) {
            second = null;
            followers.stream().findFirst().ifPresent(this::hold);
        }
        if (followers.isEmpty()) {
            speaker = null;
        } else if (speaker != null && board.nowNanos - remindedNanos >= REMINDER_NANOS) {
            remindSpeaker(speaker);
        }
    }
}
