package org.mendcast.engine.sim.membership;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.group.Acquaintance;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.sim.membership.VirtualInternet.Datagram;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.trust.Invitation;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.trust.Papers;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.mendcast.engine.wire.HostPort;

/** A real {@link GroupNode} behind a simulated router, with a disk that survives restarts. */
public final class VirtualHousehold {
    private static final long DEFAULT_UPLOAD_BITS_PER_SECOND = 10_000_000;

    private final VirtualInternet internet;
    private final double east;
    private final double north;
    private final Drops drops = new Drops();
    private final Set<PeerId> linked = new LinkedHashSet<>();
    private final Map<Lane, LinkListener> lanes = new EnumMap<>(Lane.class);
    private GroupSettings settings = new GroupSettings("", DEFAULT_UPLOAD_BITS_PER_SECOND, GroupSettings.Hub.OFF, null);
    private Router router;
    private @Nullable GroupNode node;
    private boolean running;
    private long wakeNanos = Transport.NEVER;
    private long bytesUp;
    private long bytesDown;

    VirtualHousehold(VirtualInternet internet, Router.Kind kind, boolean ipv6) {
        this.internet = internet;
        east = internet.random.nextDouble();
        north = internet.random.nextDouble();
        router = internet.connect(this, kind, ipv6);
        // The packets' lane is left to whoever wants it.
        lanes.put(Lane.FRAMES, new LinkListener() {
            @Override
            public void onLinkUp(PeerId peer, long nowNanos) {
                if (!linked.add(peer)) {
                    throw new IllegalStateException(peer + " came up twice");
                }
            }

            @Override
            public void onLinkDown(PeerId peer, long nowNanos) {
                if (!linked.remove(peer)) {
                    throw new IllegalStateException(peer + " went down without having been up");
                }
            }

            @Override
            public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {}
        });
    }

    void listen(LinkListener packets) {
        lanes.put(Lane.PACKETS, packets);
    }

    VirtualHousehold configure(GroupSettings newSettings) {
        settings = newSettings;
        if (running) {
            act(group -> group.configure(newSettings, internet.nowNanos()));
        }
        return this;
    }

    VirtualHousehold asHub(GroupSettings.Hub form) {
        return configure(new GroupSettings(settings.name(), settings.maxUploadBitsPerSecond(), form, null));
    }

    VirtualHousehold found() {
        return start(Papers.found(internet.crypto(), "Simulated"), List.of());
    }

    InvitationCode invite(Duration validity, int maxUses, boolean guestsMayInvite) {
        Instant now = internet.wallClock();
        HostPort where = new HostPort(address().host(), address().port());
        return node().membership()
                .invite(where, new Invitation.Terms(now.plus(validity), maxUses, guestsMayInvite), now);
    }

    VirtualHousehold join(InvitationCode code, Address inviter) {
        start(Papers.applyWith(internet.crypto(), code), List.of());
        act(group -> group.onResolved(code.address(), List.of(inviter), internet.nowNanos()));
        return this;
    }

    /** Starts from what it had stored. */
    VirtualHousehold restart() {
        return start(node().membership().papers(), node().acquaintances());
    }

    VirtualHousehold start(Papers papers, List<Acquaintance> acquaintances) {
        linked.clear();
        var host = new GroupNode.Host(this::send, internet::wallClock, lanes, drops);
        node = new GroupNode(new Membership(internet.crypto(), papers, () -> {}), settings, host, internet.nowNanos());
        running = true;
        act(group -> group.recall(acquaintances));
        return this;
    }

    /** As in a power cut: nobody is told. */
    void kill() {
        running = false;
        linked.clear();
    }

    /** The provider hands out a new address. */
    void changeAddress() {
        internet.disconnect(router);
        router = internet.connect(this, router.kind(), !address().isIpv4());
    }

    /** Does something to the node, and then sets its alarm. */
    void act(Consumer<GroupNode> action) {
        action.accept(node());
        setAlarm();
    }

    public GroupNode node() {
        return requireNonNull(node);
    }

    PeerId id() {
        return node().self();
    }

    boolean isRunning() {
        return running;
    }

    Address address() {
        return router.address();
    }

    /** The members that repair has been told of. */
    public Set<PeerId> linked() {
        return Collections.unmodifiableSet(linked);
    }

    Drops drops() {
        return drops;
    }

    /** With IP and UDP headers. */
    public long bytesUp() {
        return bytesUp;
    }

    long bytesDown() {
        return bytesDown;
    }

    double distanceTo(VirtualHousehold other) {
        return Math.hypot(east - other.east, north - other.north);
    }

    private void send(Address to, byte[] datagram, int length) {
        if (to.isIpv4() == address().isIpv4()) {
            bytesUp += length + to.headerBytes();
            Address from = router.translate(to, internet.nowNanos());
            internet.carry(this, new Datagram(from, to, Arrays.copyOf(datagram, length)));
        }
    }

    void receive(Datagram datagram) {
        if (running && router.admits(datagram.from(), datagram.to().port(), internet.nowNanos())) {
            bytesDown += datagram.bytes().length + datagram.to().headerBytes();
            node().onDatagram(datagram.from(), ByteBuffer.wrap(datagram.bytes()), internet.nowNanos());
            setAlarm();
        }
    }

    private void setAlarm() {
        long dueNanos = node().nextTimerNanos();
        if (running && dueNanos < wakeNanos) {
            wakeNanos = dueNanos;
            internet.agenda.at(dueNanos, () -> {
                if (wakeNanos == dueNanos) {
                    wakeNanos = Transport.NEVER;
                    if (running) {
                        act(group -> group.onTimer(internet.nowNanos()));
                    }
                }
            });
        }
    }
}
