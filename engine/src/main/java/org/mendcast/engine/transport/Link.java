package org.mendcast.engine.transport;

import static java.util.concurrent.TimeUnit.SECONDS;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Route;

/** An authenticated connection to one member. It outlives changes of keys and of route. */
public final class Link implements Route {
    /** Three times what the fastest broadcast channel needs in an outage. */
    static final int MESSAGES_PER_SECOND = 10_000;

    /** Messages that are neither repair nor relayed, and may each cost an answer. */
    static final int CONTROL_MESSAGES_PER_SECOND = 20;

    private static final long GOSSIP_HOLD_NANOS = SECONDS.toNanos(10);

    /** Outlasts the gap between the keep-alives of a link that it relays. */
    private static final long RELAY_HOLD_NANOS = SECONDS.toNanos(170);

    final TokenBucket messageRate;
    final TokenBucket controlRate;
    final Probing probing;
    Session session;

    /** Still accepted, because datagrams are in flight, or both sides called at once and chose differently. */
    @Nullable
    Session previousSession;

    Route route;
    boolean closed;
    long bytesIn;
    long bytesOut;

    @Nullable
    Address seenAs;

    private final PeerId peer;
    private long busyUntilNanos;

    Link(Session session, Route route, long nowNanos) {
        this.peer = session.peer.linkKey().id();
        this.session = session;
        this.route = route;
        this.busyUntilNanos = nowNanos + GOSSIP_HOLD_NANOS;
        this.probing = new Probing(nowNanos);
        this.messageRate = new TokenBucket(MESSAGES_PER_SECOND, MESSAGES_PER_SECOND / 2.0, nowNanos);
        this.controlRate = new TokenBucket(CONTROL_MESSAGES_PER_SECOND, 5.0 * CONTROL_MESSAGES_PER_SECOND, nowNanos);
    }

    public PeerId peer() {
        return peer;
    }

    public Credentials credentials() {
        return session.peer;
    }

    /** Null while the link is relayed. */
    public @Nullable Address address() {
        return route instanceof Address address ? address : null;
    }

    /** Null while the link is direct. */
    public @Nullable PeerId relay() {
        return route instanceof Link relay ? relay.peer : null;
    }

    public boolean isDirect() {
        return route instanceof Address;
    }

    /** This household's address as the member last saw it. */
    public @Nullable Address seenAs() {
        return seenAs;
    }

    /** 0 until it has been measured. */
    public long roundTripNanos() {
        return probing.roundTripNanos;
    }

    /** Takes the time from a message to its answer, where there is no doubt which copy was answered. */
    public void onRoundTrip(long sampleNanos) {
        long beforeNanos = probing.roundTripNanos;
        probing.roundTripNanos = beforeNanos == 0 ? sampleNanos : (3 * beforeNanos + sampleNanos) / 4;
    }

    public long heardNanos() {
        return probing.heardNanos;
    }

    /** Until when it should stay for the sake of recent gossip, or of other links that it carries. */
    public long busyUntilNanos() {
        return busyUntilNanos;
    }

    void onGossip(long nowNanos) {
        busyUntilNanos = Math.max(busyUntilNanos, nowNanos + GOSSIP_HOLD_NANOS);
    }

    void onRelayed(long nowNanos) {
        busyUntilNanos = nowNanos + RELAY_HOLD_NANOS;
    }

    /** Whether the datagrams that carry it stay inside this machine. */
    public boolean isOverLoopback() {
        Route first = route instanceof Link relay ? relay.route : route;
        return first instanceof Address address && address.isLoopback();
    }

    public long bytesIn() {
        return bytesIn;
    }

    public long bytesOut() {
        return bytesOut;
    }
}
