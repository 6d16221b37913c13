package org.mendcast.engine.transport;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Doorkeeper;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.MalformedException;
import org.mendcast.engine.wire.Route;

/**
 * Encrypted links to members, over datagrams that may be lost, repeated, forged or stopped by a router. It makes the
 * calls that it is told to and takes any member's; which links are worth keeping is for the layer above.
 */
public final class Transport {
    public static final long NEVER = Long.MAX_VALUE;
    public static final long MIN_UPLOAD_BITS_PER_SECOND = 64_000;

    /** Kinds of message from here on belong to the layer above. */
    private static final int FIRST_GROUP_KIND = 0x10;

    /** Kinds from here on carry repair, and yield to all others under the upload cap. */
    public static final int FIRST_LANE_KIND = 0x40;

    /** A hub's members and its passing callers. Further calls are dropped. */
    static final int MAX_LINKS = 2048;

    private static final long KEY_LIFE_NANOS = HOURS.toNanos(6);
    private static final long TIMER_STEP_NANOS = MILLISECONDS.toNanos(20);
    private static final long TIMER_STEP_PER_LINK_NANOS = MILLISECONDS.toNanos(1) / 2;
    private static final int MAX_RELAYS = 3;

    /** Calls and pings are passed on even when repair has used up the cap. */
    private static final int SMALL_DATAGRAM_BYTES = 300;

    private static final long FAREWELL_NANOS = SECONDS.toNanos(1);

    /** Beyond these, a farewell that comes late is lost, and its receiver finds out by silence. */
    private static final int MAX_DEPARTED = 64;

    /** A member that has gone, whose farewells to those it reached through us may still be on their way. */
    private record Departure(Link link, long untilNanos) {}

    private final Deque<Departure> departed = new ArrayDeque<>();
    private final Membership membership;
    private final TransportListener listener;
    private final Drops drops;
    private final Sender sender;
    private final SessionTable sessions;
    private final Handshakes handshakes;
    private final PathKeeper paths;
    private final Map<PeerId, Link> links = new LinkedHashMap<>();
    private final ByteBuffer plain = ByteBuffer.allocate(Datagrams.MAX_BYTES);
    private final ByteBuffer relayedPlain = ByteBuffer.allocate(Datagrams.MAX_BYTES);
    private long uploadBitsPerSecond;
    private long nextTimerNanos = NEVER;

    public Transport(Doorkeeper doorkeeper, Network network, TransportListener listener, Drops drops, long nowNanos) {
        this.membership = doorkeeper.membership();
        this.listener = listener;
        this.drops = drops;
        RandomGenerator random = membership.crypto().random();
        sender = new Sender(network, drops, nowNanos);
        sessions = new SessionTable(random);
        handshakes = new Handshakes(doorkeeper, new HandshakeOwner(), listener, sender, sessions, drops);
        paths = new PathKeeper(membership.self(), sender, random, listener, this::relays);
    }

    public void setUploadCap(long bitsPerSecond, long nowNanos) {
        if (bitsPerSecond != uploadBitsPerSecond) {
            UploadCap cap = new UploadCap(bitsPerSecond, nowNanos);
            sender.setCap(uploadBitsPerSecond == 0 ? cap : cap.drained(nowNanos));
            uploadBitsPerSecond = bitsPerSecond;
        }
    }

    public Collection<Link> links() {
        return Collections.unmodifiableCollection(links.values());
    }

    public void call(Callee callee, long nowNanos) {
        handshakes.call(callee, nowNanos);
        wakeAt(handshakes.deadlineNanos());
    }

    public boolean isCalling(PeerId peer) {
        return handshakes.isCalling(peer);
    }

    /** The handshakes, in either direction, for which something is being kept. */
    public int pendingHandshakes() {
        return handshakes.pending();
    }

    public boolean maySend(int bodyBytes, long nowNanos) {
        return sender.hasRoomForBulk(bodyBytes, nowNanos);
    }

    public void send(Link link, int kind, byte[] body, int length, long nowNanos) {
        if (length > Links.MAX_MESSAGE_BYTES) {
            throw new IllegalArgumentException("a message of " + length + " bytes");
        }
        if (kind < FIRST_LANE_KIND) {
            link.onGossip(nowNanos);
        } else if (!maySend(length, nowNanos)) {
            drops.count(Drops.Cause.UPLOAD_CAP);
            return;
        }
        sender.begin(kind).put(body, 0, length);
        sender.finish(link, link.route, nowNanos);
        if (kind >= FIRST_LANE_KIND) {
            expectAnswer(link, nowNanos);
        }
    }

    /** Has the link checked if nothing comes back soon. */
    public void expectAnswer(Link link, long nowNanos) {
        if (link.probing.unansweredSinceNanos == NEVER) {
            link.probing.unansweredSinceNanos = nowNanos;
            wakeAt(paths.deadlineNanos(link));
        }
    }

    /** Measures the round trip, and learns how the member sees this household. */
    public void ping(Link link, long nowNanos) {
        paths.ping(link, link.route, nowNanos);
        expectAnswer(link, nowNanos);
    }

    /** Says where else the member may be reached, for punching holes and for when its route fails. */
    public void setCandidates(Link link, List<Address> candidates, long nowNanos) {
        paths.setCandidates(link, candidates, nowNanos);
        wakeAt(paths.deadlineNanos(link));
    }

    public void setUpkeep(Link link, Upkeep upkeep) {
        if (upkeep != link.probing.upkeep) {
            link.probing.upkeep = upkeep;
            wakeAt(paths.deadlineNanos(link));
        }
    }

    public void close(Link link, Ending ending, long nowNanos) {
        // Nothing acknowledges a CLOSE, so one that matters is sent twice.
        int copies = switch (ending) {
            case UNNEEDED -> 1;
            case STOPPING, LEFT -> 2;
            default -> 0;
        };
        for (int i = 0; i < copies && !link.closed; i++) {
            sender.begin(Datagrams.CLOSE).put((byte) ending.ordinal());
            sender.finish(link, link.route, nowNanos);
        }
        drop(link, ending, nowNanos);
    }

    /** Closes relayed links first, while their relays still carry the news. */
    public void closeAll(Ending ending, long nowNanos) {
        links.values().stream()
                .sorted(Comparator.comparing(Link::isDirect))
                .toList()
                .forEach(link -> close(link, ending, nowNanos));
    }

    private void drop(Link link, Ending ending, long nowNanos) {
        if (link.closed) {
            return;
        }
        link.closed = true;
        links.remove(link.peer());
        if ((ending == Ending.STOPPING || ending == Ending.LEFT) && departed.size() < MAX_DEPARTED) {
            departed.add(new Departure(link, nowNanos + FAREWELL_NANOS));
            wakeAt(nowNanos + FAREWELL_NANOS);
        } else {
            releaseSessions(link);
        }
        for (Link other : links.values()) {
            if (link.equals(other.route)) {
                onRouteLost(other, nowNanos);
            }
        }
        listener.onUnlinked(link, ending, nowNanos);
    }

    private void releaseSessions(Link link) {
        sessions.release(link.session.localIndex);
        if (link.previousSession != null) {
            sessions.release(link.previousSession.localIndex);
        }
    }

    private void onRouteLost(Link link, long nowNanos) {
        paths.onRouteLost(link, nowNanos);
        wakeAt(paths.deadlineNanos(link));
    }

    /** Takes one datagram from the socket. The buffer must have an array. */
    public void onDatagram(Address from, ByteBuffer datagram, long nowNanos) {
        receive(from, datagram, plain, nowNanos);
    }

    private void receive(Route from, ByteBuffer datagram, ByteBuffer scratch, long nowNanos) {
        int length = datagram.remaining();
        boolean plausible = length >= Datagrams.DATA_OVERHEAD_BYTES && length <= Datagrams.MAX_BYTES;
        byte type = plausible ? datagram.get(datagram.position()) : 0;
        switch (type) {
            case Datagrams.DATA -> onData(from, datagram, scratch, nowNanos);
            case Datagrams.INITIATION -> {
                parse(() -> handshakes.onInitiation(Fields.bytes(datagram, length), from, nowNanos));
                wakeAt(handshakes.deadlineNanos());
            }
            case Datagrams.RESPONSE -> handshakes.onResponse(Fields.bytes(datagram, length), from, nowNanos);
            default -> drops.count(Drops.Cause.STRANGER);
        }
    }

    /** For this layer's own fields alone: what a layer above throws is its bug, and no fault of the sender's. */
    private void parse(Runnable reader) {
        try {
            reader.run();
        } catch (BufferUnderflowException | MalformedException e) {
            drops.count(Drops.Cause.MALFORMED);
        }
    }

    /** Counts a message as malformed if it is too short for its next field. */
    private boolean lacks(ByteBuffer message, int bytes) {
        boolean tooShort = message.remaining() < bytes;
        if (tooShort) {
            drops.count(Drops.Cause.MALFORMED);
        }
        return tooShort;
    }

    private void onData(Route from, ByteBuffer datagram, ByteBuffer message, long nowNanos) {
        Session session = sessions.find(datagram.getInt(datagram.position() + 1));
        if (session == null) {
            drops.count(Drops.Cause.STRANGER);
            return;
        }
        if (!session.open(datagram, message, drops)) {
            return;
        }
        if (session.link == null) {
            handshakes.onConfirmed(session, from, nowNanos);
        }
        Link link = session.link;
        if (link == null) {
            return;
        }
        link.bytesIn += datagram.remaining() + (from instanceof Address address ? address.headerBytes() : 0);
        if (lacks(message, Byte.BYTES)) {
            return;
        }
        int kind = Fields.u8(message);
        boolean bulk = kind >= FIRST_LANE_KIND || kind == Datagrams.RELAY_TO || kind == Datagrams.RELAYED_FROM;
        if (!(bulk ? link.messageRate : link.controlRate).take(1, nowNanos)) {
            drops.count(Drops.Cause.MESSAGE_RATE);
            return;
        }
        if (link.closed) {
            if (kind == Datagrams.RELAY_TO) {
                forward(link, from, message, nowNanos);
            }
            return;
        }
        paths.onAuthentic(link, from, nowNanos);
        if (kind < FIRST_GROUP_KIND) {
            onOwnMessage(link, from, kind, message, nowNanos);
            return;
        }
        if (kind < FIRST_LANE_KIND) {
            link.onGossip(nowNanos);
        }
        listener.onMessage(link, kind, message, nowNanos);
    }

    private void onOwnMessage(Link link, Route from, int kind, ByteBuffer body, long nowNanos) {
        switch (kind) {
            case Datagrams.PING -> parse(() -> paths.onPing(link, from, body, nowNanos));
            case Datagrams.PONG -> {
                parse(() -> paths.onPong(link, from, body, nowNanos));
                wakeAt(paths.deadlineNanos(link));
            }
            case Datagrams.KEEP -> {
                link.probing.peerKeeps = true;
                wakeAt(paths.deadlineNanos(link));
            }
            case Datagrams.PUNCH -> paths.pingCandidates(link, nowNanos);
            case Datagrams.CLOSE -> {
                if (!lacks(body, Byte.BYTES)) {
                    int reason = Fields.u8(body);
                    drop(link, reason <= Ending.LEFT.ordinal() ? Ending.values()[reason] : Ending.UNNEEDED, nowNanos);
                }
            }
            case Datagrams.RELAY_TO -> forward(link, from, body, nowNanos);
            case Datagrams.RELAYED_FROM -> {
                // One relay only: an envelope inside an envelope is not opened.
                if (from instanceof Address) {
                    link.onRelayed(nowNanos);
                    receive(link, body, relayedPlain, nowNanos);
                }
            }
            case Datagrams.NO_ROUTE -> {
                if (!lacks(body, Long.BYTES)) {
                    onNoRoute(link, new PeerId(body.getLong()), nowNanos);
                }
            }
            default -> drops.count(Drops.Cause.UNKNOWN_KIND);
        }
    }

    private void forward(Link source, Route from, ByteBuffer body, long nowNanos) {
        if (lacks(body, Long.BYTES)) {
            return;
        }
        PeerId to = new PeerId(body.getLong());
        Link target = links.get(to);
        if (target == null || !target.isDirect() || !(from instanceof Address)) {
            if (source.controlRate.take(1, nowNanos)) {
                sender.begin(Datagrams.NO_ROUTE).putLong(to.bits());
                sender.finish(source, from, nowNanos);
            }
        } else if (body.remaining() > SMALL_DATAGRAM_BYTES && !maySend(body.remaining(), nowNanos)) {
            drops.count(Drops.Cause.UPLOAD_CAP);
        } else {
            source.onRelayed(nowNanos);
            target.onRelayed(nowNanos);
            sender.begin(Datagrams.RELAYED_FROM).put(body);
            sender.finish(target, target.route, nowNanos);
        }
    }

    private void onNoRoute(Link relay, PeerId peer, long nowNanos) {
        handshakes.onNoRoute(relay.peer(), peer);
        Link link = links.get(peer);
        if (link != null && relay.equals(link.route)) {
            onRouteLost(link, nowNanos);
        }
    }

    private List<Link> relays(PeerId peer) {
        return listener.relaysFor(peer).stream()
                .distinct()
                .filter(relay -> !relay.equals(peer))
                .flatMap(relay -> Stream.ofNullable(links.get(relay)))
                .filter(Link::isDirect)
                .limit(MAX_RELAYS)
                .toList();
    }

    public long nextTimerNanos() {
        return nextTimerNanos;
    }

    /** Spare calls are harmless. */
    public void onTimer(long nowNanos) {
        if (nowNanos < nextTimerNanos) {
            return;
        }
        handshakes.onTimer(nowNanos);
        for (Link link : List.copyOf(links.values())) {
            if (!link.closed && !paths.onTimer(link, nowNanos)) {
                drop(link, Ending.SILENT, nowNanos);
            } else if (!link.closed) {
                renewKeysIfDue(link, nowNanos);
            }
        }
        while (!departed.isEmpty() && nowNanos >= departed.element().untilNanos()) {
            releaseSessions(departed.remove().link());
        }
        long linksNanos = NEVER;
        for (Link link : links.values()) {
            linksNanos = Math.min(linksNanos, paths.deadlineNanos(link));
        }
        // A hub's thousand deadlines are met in batches.
        long next = Math.max(linksNanos, nowNanos + links.size() * TIMER_STEP_PER_LINK_NANOS);
        next = Math.min(next, handshakes.deadlineNanos());
        next = Math.min(next, departed.isEmpty() ? NEVER : departed.element().untilNanos());
        nextTimerNanos = Math.max(next, nowNanos + TIMER_STEP_NANOS);
    }

    private void renewKeysIfDue(Link link, long nowNanos) {
        boolean old = nowNanos - link.session.startedNanos > KEY_LIFE_NANOS
                && membership.self().bits() < link.peer().bits();
        if ((old || link.session.isHalfSpent()) && !handshakes.isCalling(link.peer())) {
            Credentials peer = link.credentials();
            List<Address> addresses = Stream.ofNullable(link.address()).toList();
            handshakes.call(new Callee(peer.linkKey(), peer.depth(), addresses, true, null, 3), nowNanos);
        }
    }

    private void wakeAt(long deadlineNanos) {
        nextTimerNanos = Math.min(nextTimerNanos, deadlineNanos);
    }

    private final class HandshakeOwner implements Handshakes.Owner {
        @Override
        public @Nullable Link link(PeerId peer) {
            return links.get(peer);
        }

        @Override
        public List<Link> relays(PeerId peer) {
            return Transport.this.relays(peer);
        }

        @Override
        public void onSession(Session session, Route route, long nowNanos) {
            Link link = links.get(session.peer.linkKey().id());
            if (link != null && link.session.epochs.remote() == session.epochs.remote()) {
                renew(link, session, nowNanos);
                return;
            }
            if (link != null) {
                drop(link, Ending.RESTARTED, nowNanos);
            }
            boolean excluded = membership.excludes(session.peer) || membership.isRemoved();
            if (excluded || links.size() >= MAX_LINKS) {
                drops.count(excluded ? Drops.Cause.NOT_ADMITTED : Drops.Cause.LINKS_FULL);
                sessions.release(session.localIndex);
                return;
            }
            link = new Link(session, route, nowNanos);
            session.link = link;
            links.put(link.peer(), link);
            wakeAt(paths.deadlineNanos(link));
            listener.onLinked(link, nowNanos);
        }

        private void renew(Link link, Session session, long nowNanos) {
            if (link.previousSession != null) {
                sessions.release(link.previousSession.localIndex);
            }
            link.previousSession = link.session;
            link.session = session;
            session.link = link;
            ping(link, nowNanos);
        }
    }
}
