package org.mendcast.engine.sim.membership;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.group.MemberReport;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.sim.membership.Router.Kind;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.NoiseCryptography;
import org.mendcast.engine.wire.Fields;

/** A few households on a virtual Internet, the first of which owns the group. */
final class Street {
    final VirtualInternet internet;
    final VirtualHousehold owner;
    final InvitationCode code;
    final List<VirtualHousehold> all = new ArrayList<>();

    /** What one household's repair is told. */
    static final class Inbox implements LinkListener {
        final List<String> events = new ArrayList<>();
        final List<byte[]> messages = new ArrayList<>();

        Inbox(VirtualHousehold household) {
            household.listen(this);
        }

        @Override
        public void onLinkUp(PeerId peer, long nowNanos) {
            events.add("up " + peer);
        }

        @Override
        public void onLinkDown(PeerId peer, long nowNanos) {
            events.add("down " + peer);
        }

        @Override
        public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {
            messages.add(Fields.bytes(message, message.remaining()));
        }
    }

    Street(VirtualInternet internet, boolean ipv6) {
        this.internet = internet;
        owner = new VirtualHousehold(internet, Kind.OPEN, ipv6).found();
        code = owner.invite(Duration.ofDays(1), 0, true);
        all.add(owner);
    }

    static Street modelled(long seed) {
        return new Street(VirtualInternet.modelled(seed), false);
    }

    static Street encrypted() {
        return new Street(new VirtualInternet(1, new NoiseCryptography()), false);
    }

    VirtualHousehold add(Kind router) {
        return add(router, code, owner);
    }

    VirtualHousehold add(Kind router, InvitationCode invitation, VirtualHousehold inviter) {
        VirtualHousehold household =
                new VirtualHousehold(internet, router, !owner.address().isIpv4()).join(invitation, inviter.address());
        all.add(household);
        return household;
    }

    void run(double seconds) {
        internet.run(seconds);
    }

    void send(VirtualHousehold from, VirtualHousehold to, byte[] message) {
        from.act(node -> node.send(to.id(), Lane.PACKETS, message, message.length, internet.nowNanos()));
    }

    /** Runs while two households trade a message five times a second, as repair does. */
    void talk(VirtualHousehold one, VirtualHousehold other, double seconds) {
        for (int i = 0; i < seconds * 5; i++) {
            send(one, other, new byte[40]);
            send(other, one, new byte[40]);
            run(0.2);
        }
    }

    static MemberReport report(VirtualHousehold by, VirtualHousehold about) {
        return by.node().members().stream()
                .filter(member -> member.id().equals(about.id()))
                .findFirst()
                .orElseThrow();
    }

    /** By the counter's name in {@code /metrics}. */
    static long dropped(VirtualHousehold by, String counter) {
        return by.drops().byName().get(counter);
    }

    static boolean isDirect(VirtualHousehold one, VirtualHousehold other) {
        return areLinked(one, other)
                && report(one, other).relay() == null
                && report(other, one).relay() == null;
    }

    static boolean areLinked(VirtualHousehold one, VirtualHousehold other) {
        return one.linked().contains(other.id()) && other.linked().contains(one.id());
    }

    boolean isAllDirect() {
        return all.stream().allMatch(one -> all.stream().allMatch(other -> one == other || isDirect(one, other)));
    }
}
