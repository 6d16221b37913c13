package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.group.Tie.Stance;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.transport.Ending;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.transport.Upkeep;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.trust.Removal;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Fields;

/**
 * Agrees with each linked member whether the link is to last, and keeps the two told of each other. A link lasts while
 * either side wants it and neither refuses. Any other closes once it has been idle for a while, which also lets a new
 * helper or hub take over before the old one goes.
 */
final class Neighbours {
    static final int MAX_NEIGHBOURS = 24;
    static final int MAX_HUB_NEIGHBOURS = 1024;
    private static final long RESEND_NANOS = MILLISECONDS.toNanos(250);
    private static final int LONGEST_RESEND_DOUBLINGS = 6;
    private static final long REMOVALS_RESEND_NANOS = SECONDS.toNanos(3);
    private static final int REMOVALS_PER_MESSAGE = (Links.MAX_MESSAGE_BYTES - 1) / Removal.BYTES;
    private static final long TIMER_STEP_NANOS = MILLISECONDS.toNanos(20);

    /** What follows from the agreement. */
    interface Events {
        void onLasting(Member member, long nowNanos);

        void onWatching(Member member, ServiceKey service, long nowNanos);
    }

    private final Transport transport;
    private final Directory directory;
    private final Membership membership;
    private final Self self;
    private final HubChoice hubs;
    private final Events events;
    private Status announced;
    private long deadlineNanos = Transport.NEVER;

    Neighbours(
            Transport transport, Directory directory, Membership membership, Self self, HubChoice hubs, Events events) {
        this.transport = transport;
        this.directory = directory;
        this.membership = membership;
        this.self = self;
        this.hubs = hubs;
        this.events = events;
        this.announced = self.status();
    }

    void onLinked(Member member, long nowNanos) {
        Tie tie = requireNonNull(member.tie);
        deadlineNanos = Math.min(deadlineNanos, tie.link.busyUntilNanos());
        if (member.wanted) {
            tie.ownStance = Stance.WANTS;
            sendNewStatus(tie, nowNanos);
        }
    }

    /** Tells each member whatever has changed for it: this household's status, or its wish for the link. */
    void announce(long nowNanos) {
        Status status = self.status();
        boolean changed = !status.equals(announced);
        boolean forEveryone = changed && !status.withoutHops().equals(announced.withoutHops());
        announced = status;
        for (Member member : List.copyOf(directory.linked())) {
            Tie tie = member.tie;
            if (tie == null) {
                continue;
            }
            Stance before = tie.ownStance;
            // While the member holds the link up, our own wish for it can wait.
            boolean held = tie.lasting && tie.stance == Stance.WANTS && !forEveryone;
            if ((member.wanted && !held) || before == Stance.WANTS) {
                tie.ownStance = member.wanted ? Stance.WANTS : Stance.INDIFFERENT;
            }
            boolean concerned = forEveryone
                    || (changed
                            && !Collections.disjoint(
                                    member.profile().services(), self.profile().services()));
            if (tie.ownStance != before || (concerned && tie.ownSequence > 0)) {
                sendNewStatus(tie, nowNanos);
                settle(member, tie, nowNanos);
            }
        }
    }

    /**
     * In a small group each member counts, and is shown to the household as present or not. In a large one a member
     * that has gone is replaced, and is found out within seconds once anything is asked of it.
     */
    void chooseUpkeep(long nowNanos) {
        boolean large = directory.isLarge(nowNanos);
        // Some routers let anyone in, but only while something keeps going out.
        boolean keptOpen = self.settings.isHub();
        for (Member member : directory.linked()) {
            Link link = requireNonNull(member.tie).link;
            boolean open = self.reachability.isOpenAt(link.seenAs(), nowNanos);
            Upkeep thrifty = open && keptOpen ? Upkeep.RESTING : Upkeep.HOLE_ONLY;
            transport.setUpkeep(link, large ? thrifty : Upkeep.WATCHFUL);
            keptOpen |= open;
        }
    }

    private void sendNewStatus(Tie tie, long nowNanos) {
        tie.ownSequence++;
        tie.resends = 0;
        tie.sentNanos = nowNanos;
        tie.sentStatus = self.status();
        sendStatus(tie, nowNanos);
    }

    private void sendStatus(Tie tie, long nowNanos) {
        ByteBuffer body = Messages.body().putInt(tie.ownSequence).put((byte) tie.ownStance.ordinal());
        // Every copy under one number says the same, so that its acknowledgement tells what the member holds.
        Status status = requireNonNull(tie.sentStatus);
        if (!status.equals(tie.ackedStatus)) {
            tie.ackedStatus = null;
            status.write(body);
        }
        Messages.send(transport, tie.link, Messages.STATUS, body, nowNanos);
        transport.expectAnswer(tie.link, nowNanos);
        long waitNanos = Math.max(RESEND_NANOS, 2 * tie.link.roundTripNanos());
        tie.resendNanos = nowNanos + (waitNanos << Math.min(tie.resends++ / 2, LONGEST_RESEND_DOUBLINGS));
        deadlineNanos = Math.min(deadlineNanos, tie.resendNanos);
    }

    void onAck(Tie tie, ByteBuffer body, long nowNanos) {
        if (body.getInt() == tie.ownSequence) {
            if (tie.resends == 1 && tie.resendNanos != Transport.NEVER) {
                tie.link.onRoundTrip(Math.max(1, nowNanos - tie.sentNanos));
            }
            tie.resendNanos = Transport.NEVER;
            tie.ackedStatus = tie.sentStatus;
        }
    }

    void onStatus(Member member, Tie tie, ByteBuffer body, long nowNanos) {
        int sequence = body.getInt();
        Stance stance = Stance.values()[Math.min(Fields.u8(body), Stance.REFUSES.ordinal())];
        Status status =
                body.hasRemaining() || tie.status == null ? Status.read(body, tie.link.isOverLoopback()) : tie.status;
        Messages.send(
                transport, tie.link, Messages.STATUS_ACK, ByteBuffer.allocate(4).putInt(sequence), nowNanos);
        if (sequence <= tie.sequence) {
            return;
        }
        List<ServiceKey> watchedBefore =
                tie.status == null ? List.of() : tie.status.card().profile().services();
        checkFormerAnchor(member.card.anchor(), status.card().anchor(), nowNanos);
        tie.sequence = sequence;
        tie.stance = stance;
        tie.status = status;
        member.name = status.name();
        if (status.hostName() != null) {
            member.hostName = status.hostName();
        }
        directory.learnOwnCard(member, status.card(), nowNanos);
        if (status.large()) {
            directory.onHeardLarge(nowNanos);
        }
        if (stance == Stance.REFUSES) {
            Connector.onRefused(member, nowNanos);
        }
        reply(tie, nowNanos);
        settle(member, tie, nowNanos);
        sendRemovals(tie, nowNanos);
        if (tie.lasting) {
            offerCandidates(member, tie, nowNanos);
            status.card().profile().services().stream()
                    .filter(service -> !watchedBefore.contains(service))
                    .forEach(service -> events.onWatching(member, service, nowNanos));
        }
    }

    /** The first to miss a hub change their anchors, and so the news of its loss spreads in seconds. */
    private void checkFormerAnchor(Card.@Nullable Anchor before, Card.@Nullable Anchor now, long nowNanos) {
        Member former = before == null || before.equals(now)
                ? null
                : directory.get(before.key().id());
        if (former != null && former.tie != null && directory.isLarge(nowNanos)) {
            transport.expectAnswer(former.tie.link, nowNanos);
        }
    }

    private void reply(Tie tie, long nowNanos) {
        Stance before = tie.ownStance;
        if (!tie.lasting && tie.stance == Stance.WANTS && before != Stance.WANTS) {
            tie.ownStance = directory.neighbours().size() < limit() ? Stance.INDIFFERENT : Stance.REFUSES;
        }
        if (tie.ownSequence == 0 || tie.ownStance != before) {
            sendNewStatus(tie, nowNanos);
        }
    }

    /** A repair message has overtaken the status in which the member agreed to the link. */
    void onEarlyRepair(Member member, Tie tie, long nowNanos) {
        if (tie.ownStance == Stance.WANTS && tie.stance != Stance.REFUSES) {
            makeLasting(member, tie, nowNanos);
        }
    }

    private void settle(Member member, Tie tie, long nowNanos) {
        if (!tie.isWanted()) {
            deadlineNanos = Math.min(deadlineNanos, tie.link.busyUntilNanos());
        } else if (!tie.lasting && tie.status != null) {
            makeLasting(member, tie, nowNanos);
        }
    }

    private void makeLasting(Member member, Tie tie, long nowNanos) {
        shedDownTo(limit() - 1, nowNanos);
        tie.lasting = true;
        member.acquainted = true;
        member.trouble = Trouble.NONE;
        // Hubs tell a member its address. One that is open must know for each link whether it may rest.
        if (!hubs.areLinked() || member.card.hub() || self.card().open()) {
            transport.ping(tie.link, nowNanos);
        }
        offerCandidates(member, tie, nowNanos);
        events.onLasting(member, nowNanos);
    }

    /** This household's own choices come before the links that only others want, and those before unwanted ones. */
    void shedDownTo(int count, long nowNanos) {
        List<Member> neighbours = directory.neighbours();
        neighbours.stream()
                .filter(member -> !member.wanted)
                .map(member -> requireNonNull(member.tie))
                .sorted(Comparator.comparing(Tie::isWanted).thenComparingLong(tie -> tie.link.busyUntilNanos()))
                .limit(Math.max(0, neighbours.size() - count))
                .toList()
                .forEach(tie -> transport.close(tie.link, Ending.UNNEEDED, nowNanos));
    }

    int limit() {
        return self.settings.isHub() ? MAX_HUB_NEIGHBOURS : MAX_NEIGHBOURS;
    }

    private void offerCandidates(Member member, Tie tie, long nowNanos) {
        List<Address> candidates = new ArrayList<>(member.addresses());
        if (tie.status != null && self.reachability.sharesRouterWith(candidates)) {
            candidates.addAll(tie.status.insideAddresses());
        }
        transport.setCandidates(tie.link, candidates, nowNanos);
    }

    /** Sends the next of the removals that the member lacks. Its next status asks for more. */
    void sendRemovals(Tie tie, long nowNanos) {
        List<Removal> all = membership.removals();
        tie.removalsDueNanos = Transport.NEVER;
        if (tie.status != null && tie.status.removals() < all.size()) {
            int first = tie.status.removals();
            ByteBuffer body = Messages.body();
            Fields.putList(
                    body, all.subList(first, Math.min(all.size(), first + REMOVALS_PER_MESSAGE)), Removal::write);
            Messages.send(transport, tie.link, Messages.REMOVALS, body, nowNanos);
            tie.removalsDueNanos = nowNanos + REMOVALS_RESEND_NANOS;
            deadlineNanos = Math.min(deadlineNanos, tie.removalsDueNanos);
        }
    }

    /** Returns whether any was news. Stops at a forged one, so that a message costs at most one wasted check. */
    boolean onRemovals(ByteBuffer body) {
        int before = membership.removals().size();
        for (Removal removal : Fields.list(body, REMOVALS_PER_MESSAGE, Removal::read)) {
            if (!membership.isRemoved(removal.member()) && !membership.learn(removal)) {
                break;
            }
        }
        return membership.removals().size() > before;
    }

    long deadlineNanos() {
        return deadlineNanos;
    }

    void onTimer(long nowNanos) {
        if (nowNanos < deadlineNanos) {
            return;
        }
        long next = Transport.NEVER;
        for (Member member : List.copyOf(directory.linked())) {
            Tie tie = member.tie;
            if (tie == null) {
                continue;
            }
            if (!tie.isWanted() && nowNanos >= tie.link.busyUntilNanos()) {
                transport.close(tie.link, Ending.UNNEEDED, nowNanos);
                continue;
            }
            if (nowNanos >= tie.resendNanos) {
                sendStatus(tie, nowNanos);
            }
            if (nowNanos >= tie.removalsDueNanos) {
                sendRemovals(tie, nowNanos);
            }
            next = Math.min(next, Math.min(tie.resendNanos, tie.removalsDueNanos));
            next = tie.isWanted() ? next : Math.min(next, tie.link.busyUntilNanos());
        }
        deadlineNanos = Math.max(next, nowNanos + TIMER_STEP_NANOS);
    }
}
