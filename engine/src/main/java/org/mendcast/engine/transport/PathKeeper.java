package org.mendcast.engine.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.transport.Probing.Probe;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Route;

/** Keeps each link on a route that works, and on a direct one where there is one. */
final class PathKeeper {
    /*
     * Everything is done with one pair of messages. A ping carries a random token, and its pong returns by the route
     * on which the ping came. A pong therefore proves that a route works both ways, and only then does a link move
     * to it; a datagram with a forged source address earns its victim one small ping and no stream of packets.
     *
     * The same pings hold a router's mapping open, punch holes when both sides send them at once, notice a member
     * that is gone, and tell each side its outside address. A link counts as alive only by what arrives on its own
     * route, so that a route which fails one way is given up by both sides.
     *
     * Where the layer above can bear to hear of a loss late, an idle link is pinged rarely. Only what a router sends
     * out holds its mapping open, so the side that has one sends a KEEP in between, and the other side nothing.
     */

    /** Under the 30 s after which the hastiest routers forget a mapping. */
    private static final long IDLE_NANOS = SECONDS.toNanos(25);

    /** A KEEP has done its work as it leaves the house, so it needs no time for the stagger, the way or a retry. */
    private static final long KEEP_NANOS = SECONDS.toNanos(27);

    private static final long RESTING_NANOS = 6 * KEEP_NANOS;

    /** One KEEP may be lost. */
    private static final long KEPT_NANOS = 2 * KEEP_NANOS + SECONDS.toNanos(2);

    /** The side with the higher identity waits a little longer, so that one ping serves both. */
    private static final long IDLE_STAGGER_NANOS = SECONDS.toNanos(1);

    private static final long UNANSWERED_NANOS = SECONDS.toNanos(3);
    private static final long PING_INTERVAL_NANOS = MILLISECONDS.toNanos(300);
    private static final long QUIET_NANOS = MILLISECONDS.toNanos(500);
    private static final int PINGS_BEFORE_OTHER_ROUTES = 3;
    private static final int PINGS_BEFORE_GIVING_UP = 10;
    private static final long[] PUNCH_GAPS_MILLIS = {150, 250, 500, 1000, 3000, 60_000, 600_000};

    private final PeerId self;
    private final Sender sender;
    private final RandomGenerator random;
    private final TransportListener listener;
    private final Function<PeerId, List<Link>> relaysFor;

    PathKeeper(
            PeerId self,
            Sender sender,
            RandomGenerator random,
            TransportListener listener,
            Function<PeerId, List<Link>> relaysFor) {
        this.self = self;
        this.sender = sender;
        this.random = random;
        this.listener = listener;
        this.relaysFor = relaysFor;
    }

    void onAuthentic(Link link, Route from, long nowNanos) {
        Probing state = link.probing;
        if (from.equals(link.route)) {
            state.onHeard(nowNanos);
            return;
        }
        boolean better = from instanceof Address && !link.isDirect();
        if ((better || nowNanos - state.heardNanos > QUIET_NANOS) && nowNanos >= state.nextChallengeNanos) {
            state.nextChallengeNanos = nowNanos + PING_INTERVAL_NANOS / 3;
            ping(link, from, nowNanos);
        }
    }

    void onPing(Link link, Route from, ByteBuffer body, long nowNanos) {
        int token = body.getInt();
        sendProbe(Datagrams.PONG, token, link, from, body.hasRemaining() || !from.equals(link.route), nowNanos);
        noteOwnAddress(link, from, body, nowNanos);
    }

    void onPong(Link link, Route from, ByteBuffer body, long nowNanos) {
        Probing state = link.probing;
        Probe probe = state.take(body.getInt());
        if (probe == null) {
            return;
        }
        long sampleNanos = Math.max(1, nowNanos - probe.sentNanos());
        if (probe.route().equals(link.route)) {
            link.onRoundTrip(sampleNanos);
            state.onHeard(nowNanos);
        } else if (isWorthMoving(link, probe, nowNanos)) {
            state.roundTripNanos = sampleNanos;
            move(link, probe.route(), nowNanos);
        }
        noteOwnAddress(link, from, body, nowNanos);
    }

    private static boolean isWorthMoving(Link link, Probe probe, long nowNanos) {
        if (probe.route() instanceof Address && !link.isDirect()) {
            return true;
        }
        boolean quiet = link.probing.missedPings > 0 || nowNanos - link.probing.heardNanos > QUIET_NANOS;
        // A direct route is left for a relay only after it has itself been tried.
        boolean stepDown = link.isDirect() && probe.route() instanceof Link;
        return stepDown ? link.probing.missedPings >= PINGS_BEFORE_OTHER_ROUTES : quiet;
    }

    private void move(Link link, Route route, long nowNanos) {
        boolean wasDirect = link.isDirect();
        link.route = route;
        link.probing.onHeard(nowNanos);
        if (link.isDirect()) {
            link.probing.nextPunchNanos = Transport.NEVER;
        } else if (wasDirect) {
            link.seenAs = null;
            startPunching(link, nowNanos);
        }
        listener.onRouteChanged(link, nowNanos);
    }

    private void noteOwnAddress(Link link, Route from, ByteBuffer body, long nowNanos) {
        if (from instanceof Address && body.hasRemaining()) {
            Address seen = Address.read(body);
            Address before = link.seenAs;
            if (seen.isUnicast() && !seen.equals(before)) {
                link.seenAs = seen;
                listener.onSeenElsewhere(before != null, nowNanos);
            }
        }
    }

    void setCandidates(Link link, List<Address> candidates, long nowNanos) {
        if (!candidates.equals(link.probing.candidates)) {
            link.probing.candidates = candidates;
            if (!link.isDirect()) {
                startPunching(link, nowNanos);
            }
        }
    }

    private static void startPunching(Link link, long nowNanos) {
        link.probing.punchRound = 0;
        link.probing.nextPunchNanos = nowNanos;
    }

    void pingCandidates(Link link, long nowNanos) {
        for (Address candidate : link.probing.candidates) {
            if (!candidate.equals(link.route)) {
                ping(link, candidate, nowNanos);
            }
        }
    }

    /** The link's route is known to be broken, so others are tried without waiting. */
    void onRouteLost(Link link, long nowNanos) {
        if (link.probing.missedPings < PINGS_BEFORE_OTHER_ROUTES) {
            link.probing.missedPings = PINGS_BEFORE_OTHER_ROUTES;
            link.probing.nextPingNanos = nowNanos;
        }
    }

    long deadlineNanos(Link link) {
        return Math.min(Math.min(pingDeadlineNanos(link), keepDeadlineNanos(link)), link.probing.nextPunchNanos);
    }

    private static long keepDeadlineNanos(Link link) {
        boolean hasHole = link.probing.upkeep == Upkeep.HOLE_ONLY && link.isDirect();
        return hasHole ? link.probing.sentNanos + KEEP_NANOS : Transport.NEVER;
    }

    private long pingDeadlineNanos(Link link) {
        Probing state = link.probing;
        if (state.missedPings > 0) {
            return state.nextPingNanos;
        }
        long restNanos = state.peerKeeps ? KEPT_NANOS : RESTING_NANOS;
        long patienceNanos = state.upkeep == Upkeep.WATCHFUL ? IDLE_NANOS : restNanos;
        long idle =
                state.heardNanos + patienceNanos + (self.bits() > link.peer().bits() ? IDLE_STAGGER_NANOS : 0);
        return state.unansweredSinceNanos == Transport.NEVER
                ? idle
                : Math.min(idle, state.unansweredSinceNanos + UNANSWERED_NANOS);
    }

    /** Returns false when the member is to be taken for gone. */
    boolean onTimer(Link link, long nowNanos) {
        Probing state = link.probing;
        if (nowNanos >= state.nextPunchNanos) {
            punch(link, nowNanos);
        }
        if (nowNanos < pingDeadlineNanos(link)) {
            if (nowNanos >= keepDeadlineNanos(link)) {
                keepHoleOpen(link, nowNanos);
            }
            return true;
        }
        // Counted in pings and not in time, so that a stall of this process does not end its links.
        if (state.missedPings >= PINGS_BEFORE_GIVING_UP) {
            return false;
        }
        // Addresses that both sides have been told need not ride on every keep-alive.
        ping(link, link.route, link.seenAs == null || state.missedPings > 0, nowNanos);
        if (state.missedPings >= PINGS_BEFORE_OTHER_ROUTES && state.missedPings % 2 == 1) {
            pingCandidates(link, nowNanos);
            for (Link relay : relaysFor.apply(link.peer())) {
                if (!relay.equals(link.route)) {
                    ping(link, relay, nowNanos);
                }
            }
        }
        state.missedPings++;
        // Silence may only mean that the member has found that it needs no KEEP.
        state.peerKeeps &= state.unansweredSinceNanos != Transport.NEVER;
        state.nextPingNanos = nowNanos + Math.max(PING_INTERVAL_NANOS, 2 * state.roundTripNanos);
        return true;
    }

    private void keepHoleOpen(Link link, long nowNanos) {
        // A ping that is due before the next KEEP would be does the work of this one.
        if (pingDeadlineNanos(link) - nowNanos < KEEP_NANOS / 2 && !link.probing.peerKeeps) {
            ping(link, link.route, link.seenAs == null, nowNanos);
        } else {
            sender.begin(Datagrams.KEEP);
            sender.finish(link, link.route, nowNanos);
            sender.noteCalled(link.route, nowNanos);
        }
    }

    private void punch(Link link, long nowNanos) {
        Probing state = link.probing;
        long gapNanos = MILLISECONDS.toNanos(PUNCH_GAPS_MILLIS[state.punchRound]);
        if (state.punchRound == PUNCH_GAPS_MILLIS.length - 1 && !state.candidates.isEmpty()) {
            // By now the two sides' rounds have drifted apart, so the other is asked to punch too.
            sender.begin(Datagrams.PUNCH);
            sender.finish(link, link.route, nowNanos);
        }
        pingCandidates(link, nowNanos);
        state.nextPunchNanos = nowNanos + gapNanos;
        state.punchRound = Math.min(state.punchRound + 1, PUNCH_GAPS_MILLIS.length - 1);
    }

    void ping(Link link, Route route, long nowNanos) {
        ping(link, route, true, nowNanos);
    }

    private void ping(Link link, Route route, boolean addressed, long nowNanos) {
        int token = random.nextInt();
        link.probing.add(new Probe(token, route, nowNanos));
        sendProbe(Datagrams.PING, token, link, route, addressed, nowNanos);
    }

    private void sendProbe(int kind, int token, Link link, Route route, boolean addressed, long nowNanos) {
        ByteBuffer body = sender.begin(kind).putInt(token);
        if (addressed && route instanceof Address address) {
            address.write(body);
        }
        sender.finish(link, route, nowNanos);
        sender.noteCalled(route, nowNanos);
    }
}
