package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.transport.Callee;
import org.mendcast.engine.transport.Ending;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;

/** Calls members by whatever way is open, and waits longer after each failure. */
final class Connector {
    private static final int FIRST_CALL_ATTEMPTS = 8;
    private static final int LATER_CALL_ATTEMPTS = 3;

    /** About a week's worth. A member that returns after that calls us, or is heard of from the others. */
    private static final int FAILURES_BEFORE_FORGETTING = 4500;

    /** A call goes on for five seconds, but after this long another helper is called in its place. */
    private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(800);

    private static final long FIRST_RETRY_NANOS = SECONDS.toNanos(1);
    private static final long LONGEST_RETRY_NANOS = MINUTES.toNanos(2);

    /** Keeps this side's hole open, for a member behind NAT that is calling too. */
    private static final long ISOLATED_RETRY_NANOS = SECONDS.toNanos(10);

    private static final long REFUSED_RETRY_NANOS = MINUTES.toNanos(2);

    /** A hub's members stay for hours, and all who were turned away would keep calling it. */
    private static final long FULL_HUB_RETRY_NANOS = MINUTES.toNanos(30);

    private final Transport transport;
    private final Directory directory;
    private final Membership membership;
    private final Self self;
    private final Allowance allowance;

    Connector(Transport transport, Directory directory, Membership membership, Self self, Allowance allowance) {
        this.transport = transport;
        this.directory = directory;
        this.membership = membership;
        this.self = self;
        this.allowance = allowance;
    }

    void connect(Member member, long nowNanos) {
        if (member.tie != null || transport.isCalling(member.id)) {
            return;
        }
        Card.Anchor anchorage = member.card.anchor();
        if (anchorage != null && (member.failures > 0 || !isRelay(member.referrer))) {
            Card card = Card.openAt(List.of(anchorage.address()));
            Member anchor = directory.getOrAdd(anchorage.key(), anchorage.depth(), card);
            if (anchor != null && anchor.tie == null && anchor.mayCall(nowNanos) && !transport.isCalling(anchor.id)) {
                allowance.onCall(true, nowNanos);
                call(anchor, nowNanos);
            }
        }
        allowance.onCall(member.card.open(), nowNanos);
        member.overdueNanos = nowNanos + PATIENCE_NANOS;
        call(member, nowNanos);
    }

    private void call(Member member, long nowNanos) {
        int attempts = member.failures == 0 ? FIRST_CALL_ATTEMPTS : LATER_CALL_ATTEMPTS;
        transport.call(
                new Callee(
                        member.key, member.depth, member.addresses(), member.card.open(), answerAt(member), attempts),
                nowNanos);
    }

    /** Null unless both routers are of a kind that lets the member answer a relayed call directly. */
    private @Nullable Address answerAt(Member member) {
        if (member.card.open() || member.failures > 0 || self.card().needsRelayTo(member.card)) {
            return null;
        }
        List<Address> theirs = member.addresses();
        if (self.reachability.sharesRouterWith(theirs)) {
            return null;
        }
        return self.card().addresses().stream()
                .filter(own -> theirs.stream().anyMatch(address -> address.isIpv4() == own.isIpv4()))
                .findFirst()
                .orElse(null);
    }

    /** Its host name has a new address. */
    void onMoved(Member member, long nowNanos) {
        member.retryNanos = nowNanos;
        if (transport.isCalling(member.id)) {
            call(member, nowNanos);
        }
    }

    void onLinked(Member linked, long nowNanos) {
        linked.failures = 0;
        linked.overdueNanos = Transport.NEVER;
        if (linked.trouble != Trouble.FULL) {
            linked.retryNanos = Member.LONG_AGO;
            linked.trouble = Trouble.NONE;
        }
        for (Member member : directory.all()) {
            Card.Anchor anchor = member.card.anchor();
            if (member.tie == null
                    && anchor != null
                    && anchor.key().equals(linked.key)
                    && transport.isCalling(member.id)) {
                call(member, nowNanos);
            }
        }
    }

    void onCallFailed(Member member, long nowNanos) {
        member.overdueNanos = Transport.NEVER;
        Trouble trouble = Trouble.NO_ANSWER;
        if (directory.linked().stream().noneMatch(Member::isDirect)) {
            trouble = member.addresses().isEmpty() ? Trouble.NO_ADDRESS : Trouble.NO_ANSWER_AND_NO_RELAY;
        }
        backOff(member, member.trouble == Trouble.STOPPED ? Trouble.STOPPED : trouble, nowNanos);
        if (member.failures >= FAILURES_BEFORE_FORGETTING && !directory.linked().isEmpty()) {
            directory.forget(member);
        }
        if (membership.denial() != null) {
            member.retryNanos = nowNanos + REFUSED_RETRY_NANOS;
        }
    }

    void onUnlinked(Member member, Ending ending, long nowNanos) {
        switch (ending) {
            case UNNEEDED -> {
                if (member.wanted) {
                    member.retryNanos = nowNanos + ISOLATED_RETRY_NANOS;
                }
            }
            case STOPPING -> backOff(member, Trouble.STOPPED, nowNanos);
            case SILENT, REMOVED -> backOff(member, Trouble.WENT_SILENT, nowNanos);
            case LEFT -> directory.forget(member);
            case RESTARTED -> member.trouble = Trouble.NONE;
        }
    }

    static void onRefused(Member member, long nowNanos) {
        member.trouble = Trouble.FULL;
        member.retryNanos = nowNanos + (member.card.hub() ? FULL_HUB_RETRY_NANOS : REFUSED_RETRY_NANOS);
    }

    private void backOff(Member member, Trouble trouble, long nowNanos) {
        long longest = directory.linked().isEmpty() ? ISOLATED_RETRY_NANOS : LONGEST_RETRY_NANOS;
        long wait = Math.min(longest, FIRST_RETRY_NANOS << Math.min(2 * member.failures, 16));
        member.failures = Math.min(member.failures + 1, Short.MAX_VALUE);
        member.trouble = trouble;
        member.retryNanos = nowNanos + wait + membership.crypto().random().nextLong(wait / 4);
    }

    private boolean isRelay(@Nullable PeerId id) {
        Member relay = id == null ? null : directory.get(id);
        return relay != null && relay.isDirect();
    }

    /** Those known to be linked to the member, then those whom many are linked to. */
    List<PeerId> relaysFor(PeerId peer) {
        List<PeerId> relays = new ArrayList<>();
        Member member = directory.get(peer);
        if (member != null && member.referrer != null) {
            relays.add(member.referrer);
        }
        if (member != null && member.card.anchor() != null) {
            relays.add(member.card.anchor().key().id());
        }
        directory.linked().stream()
                .filter(other -> other.isNeighbour() && other.isDirect())
                .sorted(Comparator.comparing((Member other) -> !other.card.hub())
                        .thenComparing(other -> !other.card.open()))
                .limit(4)
                .forEach(other -> relays.add(other.id));
        return relays;
    }
}
