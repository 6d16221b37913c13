package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Messages;

/** What the parts of one node share: the ways to other nodes and to its own household, and the counters. */
final class Switchboard {
    private static final int MOST_GUESTS = 1024;
    private static final long GUEST_LIFE_NANOS = SECONDS.toNanos(30);

    private record Delivery(PeerId from, Envelope envelope) {}

    final Links links;
    final Set<PeerId> linked = new LinkedHashSet<>();
    /** Notes between this node's hub and its own household. */
    final Queue<Note> loopback = new ArrayDeque<>();

    long nowNanos;
    long maxDelayNanos;

    /** The household is never called from within its own send, so its messages wait until the turn ends. */
    private final Queue<Delivery> deliveries = new ArrayDeque<>();

    private final Map<PeerId, Long> guestsSeenNanos = new LinkedHashMap<>();
    private final Map<Limit, Long> overflows = new EnumMap<>(Limit.class);
    private final ByteBuffer outgoing = ByteBuffer.allocate(2 * Links.MAX_MESSAGE_BYTES);
    private final ByteBuffer incoming = ByteBuffer.allocate(2 * Links.MAX_MESSAGE_BYTES);
    private @Nullable LinkListener household;

    Switchboard(Links links) {
        this.links = links;
    }

    void attach(LinkListener listener) {
        household = listener;
    }

    LinkListener household() {
        return Objects.requireNonNull(household, "No household is attached");
    }

    void send(PeerId to, Note note) {
        if (to.equals(links.self())) {
            loopback.add(note);
            return;
        }
        note.write(outgoing.clear());
        if (outgoing.position() > Links.MAX_MESSAGE_BYTES) {
            count(Limit.MALFORMED_MESSAGES);
        } else {
            links.send(to, Lane.HUB, outgoing.array(), outgoing.position(), nowNanos);
        }
    }

    /** Makes the household know a member that it reaches only through a hub. Returns false if there is no room. */
    boolean admit(PeerId guest) {
        if (!linked.contains(guest)) {
            if (guestsSeenNanos.size() >= MOST_GUESTS && !guestsSeenNanos.containsKey(guest)) {
                count(Limit.GUESTS);
                return false;
            }
            if (guestsSeenNanos.put(guest, nowNanos) == null) {
                household().onLinkUp(guest, nowNanos);
            }
        }
        return true;
    }

    void onLinkUp(PeerId peer) {
        linked.add(peer);
        guestsSeenNanos.remove(peer);
        household().onLinkUp(peer, nowNanos);
    }

    void onLinkDown(PeerId peer) {
        if (linked.remove(peer)) {
            household().onLinkDown(peer, nowNanos);
        }
    }

    /** Makes the household forget what it knew of a linked member, whose part has changed. */
    void reintroduce(PeerId peer) {
        if (linked.contains(peer)) {
            household().onLinkDown(peer, nowNanos);
            household().onLinkUp(peer, nowNanos);
        }
    }

    void dismissIdleGuests() {
        for (PeerId guest : List.copyOf(guestsSeenNanos.keySet())) {
            if (nowNanos - guestsSeenNanos.getOrDefault(guest, nowNanos) > GUEST_LIFE_NANOS) {
                guestsSeenNanos.remove(guest);
                household().onLinkDown(guest, nowNanos);
            }
        }
    }

    void tellHousehold(PeerId from, Envelope envelope) {
        deliveries.add(new Delivery(from, envelope));
    }

    boolean hasBacklog() {
        return !deliveries.isEmpty() || !loopback.isEmpty();
    }

    void deliverToHousehold() {
        for (Delivery next = deliveries.poll(); next != null; next = deliveries.poll()) {
            Messages.write(next.envelope(), incoming.clear());
            household().onMessage(next.from(), incoming.flip(), nowNanos);
        }
    }

    /** A beacon as a hub passes it on: it asks for no digests, and claims the worst reception, to be asked last. */
    static Envelope lastResort(Envelope original, Beacon beacon, boolean watching, boolean serving, boolean reply) {
        Beacon passed = new Beacon(
                watching, watching && beacon.needy(), beacon.dark(), serving, reply, 0, 255, 0, beacon.marks());
        return new Envelope(original.service(), original.headTicks(), 0, passed);
    }

    void count(Limit limit) {
        overflows.merge(limit, 1L, Long::sum);
    }

    Map<String, Long> overflows() {
        Map<String, Long> named = new LinkedHashMap<>();
        for (Limit limit : Limit.values()) {
            named.put("hub_" + limit.name().toLowerCase(Locale.ROOT), overflows.getOrDefault(limit, 0L));
        }
        return named;
    }
}
