package org.mendcast.engine.sim.membership;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.mendcast.engine.sim.time.Agenda;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.wire.Address;

/** Carries datagrams between simulated households, with delay by distance, jitter and loss. */
public final class VirtualInternet {
    private static final int PEER_PORT = 5005;
    private static final int FIRST_IPV4 = 0x0B00_0000;
    private static final long DOCUMENTATION_IPV6 = 0x2001_0DB8_0000_0000L;
    private static final Instant EPOCH = Instant.parse("2030-01-01T00:00:00Z");

    /** A datagram as someone listening on the line would see it. */
    record Datagram(Address from, Address to, byte[] bytes) {}

    final Agenda agenda = new Agenda();
    final SplittableRandom random;
    private final Map<Long, VirtualHousehold> bySite = new HashMap<>();
    private final Cryptography crypto;
    private Predicate<Datagram> filter = datagram -> true;
    private double latencySeconds = 0.02;
    private double loss;
    private int sites;

    VirtualInternet(long seed, Cryptography crypto) {
        this.random = new SplittableRandom(seed);
        this.crypto = crypto;
    }

    /** With ciphers that cost no time and keep no secret, and datagrams of the true sizes. */
    public static VirtualInternet modelled(long seed) {
        return new VirtualInternet(seed, new ModelCryptography(new SplittableRandom(~seed)));
    }

    /** One way between two households at the usual distance. The nearest take half of it, the farthest twice. */
    public void setLatency(double seconds) {
        latencySeconds = seconds;
    }

    public void setLoss(double share) {
        loss = share;
    }

    /** Shows every datagram to the filter, and drops those that it rejects. */
    void setFilter(Predicate<Datagram> passes) {
        filter = passes;
    }

    Cryptography crypto() {
        return crypto;
    }

    long nowNanos() {
        return agenda.nowNanos();
    }

    Instant wallClock() {
        return EPOCH.plusNanos(nowNanos());
    }

    public void run(double seconds) {
        agenda.runUntil(nowNanos() + Agenda.nanos(seconds));
    }

    Router connect(VirtualHousehold household, Router.Kind kind, boolean ipv6) {
        sites++;
        Address address = ipv6
                ? new Address(DOCUMENTATION_IPV6 + sites, 1, PEER_PORT)
                : Address.ipv4(FIRST_IPV4 + sites, PEER_PORT);
        bySite.put(address.site(), household);
        return new Router(kind, address);
    }

    void disconnect(Router router) {
        bySite.remove(router.address().site());
    }

    void carry(VirtualHousehold sender, Datagram datagram) {
        VirtualHousehold receiver = bySite.get(datagram.to().site());
        if (filter.test(datagram) && receiver != null && random.nextDouble() >= loss) {
            double seconds = latencySeconds * (0.5 + sender.distanceTo(receiver)) * random.nextDouble(1, 1.15);
            agenda.at(nowNanos() + Agenda.nanos(seconds), () -> deliver(datagram));
        }
    }

    /** Hands a datagram to its destination's router at once, whoever it claims to be from. */
    void deliver(Datagram datagram) {
        VirtualHousehold receiver = bySite.get(datagram.to().site());
        if (receiver != null) {
            receiver.receive(datagram);
        }
    }
}
