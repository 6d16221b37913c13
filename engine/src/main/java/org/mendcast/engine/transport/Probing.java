package org.mendcast.engine.transport;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Route;

/** What {@link PathKeeper} remembers about one link. */
final class Probing {
    /** When there are more, the oldest is taken for lost. */
    private static final int MAX_PROBES = 24;

    /** A ping that awaits its pong. */
    record Probe(int token, Route route, long sentNanos) {}

    /** When something last came by the link's current route. */
    long heardNanos;

    /** When something first went out after that. */
    long unansweredSinceNanos = Transport.NEVER;

    /** When something last went out by that route. */
    long sentNanos;

    Upkeep upkeep = Upkeep.WATCHFUL;

    /** The member has sent a KEEP since it was last silent for long, so its silence means more. */
    boolean peerKeeps;

    int missedPings;
    long nextPingNanos;
    long nextChallengeNanos;
    int punchRound;
    long nextPunchNanos = Transport.NEVER;
    long roundTripNanos;
    List<Address> candidates = List.of();

    private final Deque<Probe> probes = new ArrayDeque<>(2);

    Probing(long nowNanos) {
        heardNanos = nowNanos;
        sentNanos = nowNanos;
        nextChallengeNanos = nowNanos;
    }

    void onHeard(long nowNanos) {
        heardNanos = nowNanos;
        unansweredSinceNanos = Transport.NEVER;
        missedPings = 0;
    }

    void add(Probe probe) {
        if (probes.size() == MAX_PROBES) {
            probes.remove();
        }
        probes.add(probe);
    }

    @Nullable
    Probe take(int token) {
        for (Probe probe : probes) {
            if (probe.token() == token) {
                probes.remove(probe);
                return probe;
            }
        }
        return null;
    }
}
