package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.transport.Ending;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Network;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.transport.TransportListener;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Doorkeeper;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

/**
 * One household in one group: datagrams and the time go in; datagrams, links for repair and the next deadline come out.
 * It is used by one thread at a time, and {@link #nextTimerNanos} may change with any other call.
 */
public final class GroupNode implements Links {
    public static final int MAX_ACQUAINTANCES = Directory.MAX_ACQUAINTANCES;

    private static final long TICK_NANOS = SECONDS.toNanos(10);

    /** A large group replaces a member that fails instead of waiting to call it again. */
    private static final long LARGE_GROUP_TICK_NANOS = SECONDS.toNanos(30);

    private static final long LEAST_TICK_GAP_NANOS = MILLISECONDS.toNanos(10);

    /** A tick's work grows with the links, so a busy hub lets more news gather between ticks. */
    private static final long TICK_GAP_PER_LINK_NANOS = MILLISECONDS.toNanos(2);

    private static final long ADDRESS_CHECK_GAP_NANOS = SECONDS.toNanos(10);
    private static final Lane[] LANES = Lane.values();

    private final Membership membership;
    private final Map<Lane, LinkListener> lanes;
    private final Drops drops;
    private final Directory directory;
    private final Self self;
    private final Transport transport;
    private final Allowance allowance;
    private final Connector connector;
    private final Errands errands;
    private final Cyclon cyclon;
    private final HubChoice hubs;
    private final Clustering clustering;
    private final Tracker tracker;
    private final LinkPlanner planner;
    private final Neighbours neighbours;
    private long tickNanos;
    private long lastTickNanos = Member.LONG_AGO;
    private long addressCheckNanos = Member.LONG_AGO;
    private boolean stopped;

    /**
     * What a node needs of the program around it.
     *
     * @param wallClock only for the expiry of invitations
     * @param lanes who takes each lane's messages; it may be filled later
     */
    public record Host(Network network, Supplier<Instant> wallClock, Map<Lane, LinkListener> lanes, Drops drops) {}

    public GroupNode(Membership membership, GroupSettings settings, Host host, long nowNanos) {
        this.membership = membership;
        lanes = host.lanes();
        drops = host.drops();
        RandomGenerator random = membership.crypto().random();
        directory = new Directory(membership, drops);
        self = new Self(membership, directory, settings);
        Events events = new Events();
        Doorkeeper doorkeeper = new Doorkeeper(membership, host.wallClock(), () -> self.settings.name());
        transport = new Transport(doorkeeper, host.network(), events, drops, nowNanos);
        transport.setUploadCap(settings.maxUploadBitsPerSecond(), nowNanos);
        allowance = new Allowance(random, nowNanos);
        connector = new Connector(transport, directory, membership, self, allowance);
        errands = new Errands(transport, connector, allowance, drops);
        cyclon = new Cyclon(transport, directory, errands, self, random);
        hubs = new HubChoice(membership.self());
        clustering = new Clustering(directory, errands, self, hubs, random, nowNanos);
        tracker = new Tracker(transport, directory, self, random);
        planner = new LinkPlanner(directory, self, hubs, cyclon, random);
        neighbours = new Neighbours(transport, directory, membership, self, hubs, events);
        tickNanos = nowNanos;
        stopped = membership.isRemoved();
    }

    /** Gives the node members to start from. With none, it starts from its inviter. */
    public void recall(List<Acquaintance> acquaintances) {
        List<Acquaintance> known = new ArrayList<>(acquaintances);
        InvitationCode code = membership.joinedWith();
        if (code != null && known.isEmpty()) {
            known.add(new Acquaintance(code.inviter(), Credentials.MAX_DEPTH, "", true, List.of(), code.address()));
        }
        for (Acquaintance old : known) {
            List<Address> addresses =
                    old.addresses().stream().limit(Card.MAX_ADDRESSES).toList();
            Member member = directory.getOrAdd(
                    old.key(), old.depth(), new Card(old.open(), false, false, addresses, null, Profile.NONE));
            if (member != null) {
                member.name = old.name();
                member.hostName = old.hostName();
                member.acquainted = true;
            }
        }
    }

    public List<Acquaintance> acquaintances() {
        return directory.acquaintances().stream().map(Member::toAcquaintance).toList();
    }

    public Membership membership() {
        return membership;
    }

    public void configure(GroupSettings settings, long nowNanos) {
        self.settings = settings;
        transport.setUploadCap(settings.maxUploadBitsPerSecond(), nowNanos);
        neighbours.shedDownTo(neighbours.limit(), nowNanos);
        tickSoon(nowNanos);
    }

    /**
     * To be repeated every second or so, since damage is only noticed here.
     *
     * @param multiplexes the transport stream ids for which this household would lend a tuner
     */
    public void setReception(List<Viewing> watched, List<Integer> multiplexes, long nowNanos) {
        if (self.setReception(watched, multiplexes, nowNanos)) {
            tickSoon(nowNanos);
        }
    }

    /**
     * Tells the node what the machine knows of its own addresses.
     *
     * @param own of its network interfaces
     * @param declared at which the household says that it can be reached
     * @param mapped what the router has agreed to pass on
     */
    public void setAddresses(List<Address> own, List<Address> declared, @Nullable Address mapped) {
        self.reachability.set(own, declared, mapped);
    }

    /** The host names that should be looked up now and then, because their members are not linked directly. */
    public List<HostPort> namesToResolve() {
        return directory.all().stream()
                .filter(member -> member.acquainted && !member.isDirect())
                .flatMap(member -> Stream.ofNullable(member.hostName))
                .distinct()
                .limit(Directory.MAX_ACQUAINTANCES)
                .toList();
    }

    public void onResolved(HostPort name, List<Address> addresses, long nowNanos) {
        List<Address> usable = addresses.stream().filter(Address::isUnicast).toList();
        for (Member member : directory.all()) {
            if (name.equals(member.hostName) && !Set.copyOf(usable).equals(Set.copyOf(member.resolved))) {
                member.resolved = usable;
                connector.onMoved(member, nowNanos);
                tickSoon(nowNanos);
            }
        }
    }

    /** The buffer must have an array. */
    public void onDatagram(Address from, ByteBuffer datagram, long nowNanos) {
        if (!stopped) {
            transport.onDatagram(from, datagram, nowNanos);
        }
    }

    public long nextTimerNanos() {
        if (stopped) {
            return Transport.NEVER;
        }
        return Math.min(
                Math.min(tickNanos, transport.nextTimerNanos()),
                Math.min(errands.deadlineNanos(), neighbours.deadlineNanos()));
    }

    /** Spare calls are harmless. */
    public void onTimer(long nowNanos) {
        if (stopped) {
            return;
        }
        transport.onTimer(nowNanos);
        errands.onTimer(nowNanos);
        neighbours.onTimer(nowNanos);
        if (nowNanos >= tickNanos) {
            tick(nowNanos);
        }
    }

    private void tick(long nowNanos) {
        lastTickNanos = nowNanos;
        tickNanos = nowNanos + (directory.isLarge(nowNanos) ? LARGE_GROUP_TICK_NANOS : TICK_NANOS);
        directory.prune(self.card(), member -> isNeeded(member, nowNanos), nowNanos);
        self.reachability.recount(transport.links());
        self.refresh(hubs.chosen(), nowNanos);
        boolean spare = allowance.hasSpare(nowNanos);
        // Gossip is what a member falls back on when its hubs go, so one that knows of further hubs needs little.
        boolean gossips = spare
                && (allowance.isSettling(nowNanos)
                        || directory.currentHubs(nowNanos).size() <= HubChoice.HUBS);
        cyclon.onTick(gossips, !gossips && hubs.areLinked(), nowNanos);
        hubs.choose(directory.isLarge(nowNanos) ? directory.hubs() : List.of(), self.profile(), nowNanos);
        tickNanos = Math.min(tickNanos, clustering.onTick(gossips, nowNanos));
        Set<Member> wanted = planner.plan(spare, clustering.expectsAnswers(nowNanos), nowNanos);
        for (Member member : directory.all()) {
            member.wanted = wanted.contains(member);
            if (member.retryNanos > nowNanos && !directory.isLarge(nowNanos)) {
                tickNanos = Math.min(tickNanos, member.retryNanos);
            }
        }
        neighbours.announce(nowNanos);
        neighbours.chooseUpkeep(nowNanos);
        for (Member member : wanted) {
            connector.connect(member, nowNanos);
            if (member.overdueNanos > nowNanos && directory.isLarge(nowNanos)) {
                tickNanos = Math.min(tickNanos, member.overdueNanos);
            }
        }
        tracker.spreadNewHubs(nowNanos);
    }

    private boolean isNeeded(Member member, long nowNanos) {
        return member.wanted
                || nowNanos < member.seekingUntilNanos
                || cyclon.view().contains(member)
                || transport.isCalling(member.id)
                || errands.involves(member);
    }

    private void tickSoon(long nowNanos) {
        int links = directory.linked().size();
        long gapNanos = links > Neighbours.MAX_NEIGHBOURS ? links * TICK_GAP_PER_LINK_NANOS : LEAST_TICK_GAP_NANOS;
        tickNanos = Math.min(tickNanos, Math.max(nowNanos, lastTickNanos + gapNanos));
    }

    /** Puts a member, and all whom it invited, out of the group. Only the owner can. */
    public void remove(PeerId member, long nowNanos) {
        membership.remove(member);
        onRemovals(nowNanos);
    }

    private void onRemovals(long nowNanos) {
        for (Member member : List.copyOf(directory.linked())) {
            Tie tie = member.tie;
            if (tie == null) {
                continue;
            }
            // The removed hear of it too, so that they can tell their household why.
            neighbours.sendRemovals(tie, nowNanos);
            if (membership.excludes(tie.link.credentials())) {
                transport.close(tie.link, Ending.REMOVED, nowNanos);
                directory.forget(member);
            }
        }
        if (membership.isRemoved()) {
            end(Ending.LEFT, nowNanos);
        }
        tickSoon(nowNanos);
    }

    /** Tells the linked members that this household is going for now. The node does nothing afterwards. */
    public void stop(long nowNanos) {
        end(Ending.STOPPING, nowNanos);
    }

    /** Tells the linked members to forget this household. The node does nothing afterwards. */
    public void leave(long nowNanos) {
        end(Ending.LEFT, nowNanos);
    }

    private void end(Ending ending, long nowNanos) {
        transport.closeAll(ending, nowNanos);
        stopped = true;
    }

    /** The members that are or have been linked, and those that this household is trying to reach. */
    public List<MemberReport> members() {
        boolean everyone = !directory.knowsMany();
        return directory.all().stream()
                .filter(member -> member.acquainted || member.wanted || (everyone && member.failures > 0))
                .map(Member::report)
                .toList();
    }

    /** How many members the node holds anything about, which is the measure of its state. */
    public int knownMembers() {
        return directory.all().size();
    }

    int pendingHandshakes() {
        return transport.pendingHandshakes();
    }

    /** How many links away clean reception of a watched service is: 0 here, and empty if none is known. */
    OptionalInt hopsToCleanCopy(ServiceKey service) {
        int hops = self.profile().hopsTo(service);
        return hops < Profile.NO_CLEAN_COPY ? OptionalInt.of(hops) : OptionalInt.empty();
    }

    public Reachability.Report reachability() {
        return self.reachability.report(self.card().open());
    }

    @Override
    public PeerId self() {
        return membership.self();
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return transport.maySend(messageBytes, nowNanos);
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
        Member member = directory.get(to);
        Tie tie = member == null ? null : member.tie;
        if (tie == null || !tie.lasting) {
            drops.count(Drops.Cause.NO_LINK);
        } else {
            transport.send(tie.link, Transport.FIRST_LANE_KIND + lane.ordinal(), message, length, nowNanos);
        }
    }

    private final class Events implements TransportListener, Neighbours.Events {
        @Override
        public void onLinked(Link link, long nowNanos) {
            Member member = directory.onLinked(link);
            onRouteChanged(link, nowNanos);
            neighbours.onLinked(member, nowNanos);
            errands.onLinked(member, link, nowNanos);
            connector.onLinked(member, nowNanos);
        }

        @Override
        public void onRouteChanged(Link link, long nowNanos) {
            Member member = directory.get(link.peer());
            if (member != null && link.isDirect()) {
                member.lastAddress = link.address();
            }
            tickSoon(nowNanos);
        }

        @Override
        public void onUnlinked(Link link, Ending ending, long nowNanos) {
            Member member = requireNonNull(directory.get(link.peer()));
            boolean wasNeighbour = member.isNeighbour();
            if (wasNeighbour) {
                member.cardNanos = nowNanos;
            }
            directory.onUnlinked(member, link);
            connector.onUnlinked(member, ending, nowNanos);
            if (ending == Ending.SILENT && directory.isLarge(nowNanos) && !self.settings.isHub()) {
                // A power cut takes many at once, and resting links would be slow to show it.
                transport.links().forEach(other -> transport.expectAnswer(other, nowNanos));
            }
            if (wasNeighbour || member.wanted) {
                tickSoon(nowNanos);
            }
            if (wasNeighbour) {
                lanes.values().forEach(lane -> lane.onLinkDown(member.id, nowNanos));
            }
        }

        @Override
        public void onLasting(Member member, long nowNanos) {
            clustering.onNeighbour(member, nowNanos);
            lanes.values().forEach(lane -> lane.onLinkUp(member.id, nowNanos));
        }

        @Override
        public void onWatching(Member member, ServiceKey service, long nowNanos) {
            tracker.onWatching(member, service, nowNanos);
        }

        @Override
        public void onCallFailed(PeerId peer, long nowNanos) {
            Member member = directory.get(peer);
            if (member != null) {
                connector.onCallFailed(member, nowNanos);
                tickSoon(nowNanos);
            }
        }

        @Override
        public void onMessage(Link link, int kind, ByteBuffer body, long nowNanos) {
            Member member = requireNonNull(directory.get(link.peer()));
            Tie tie = requireNonNull(member.tie);
            if (kind >= Transport.FIRST_LANE_KIND) {
                onRepair(member, tie, kind - Transport.FIRST_LANE_KIND, body, nowNanos);
                return;
            }
            try {
                onGossip(member, tie, link, kind, body, nowNanos);
            } catch (BufferUnderflowException | MalformedException e) {
                drops.count(Drops.Cause.MALFORMED);
            }
        }

        private void onGossip(Member member, Tie tie, Link link, int kind, ByteBuffer body, long nowNanos) {
            switch (kind) {
                case Messages.STATUS -> neighbours.onStatus(member, tie, body, nowNanos);
                case Messages.STATUS_ACK -> neighbours.onAck(tie, body, nowNanos);
                case Messages.SHUFFLE -> cyclon.onShuffle(member, link, body, nowNanos);
                case Messages.SHUFFLE_REPLY -> cyclon.onReply(member, link, body, nowNanos);
                case Messages.FIND -> tracker.onFind(member, link, body, nowNanos);
                case Messages.FOUND -> clustering.onFound(member, link, body, nowNanos);
                case Messages.SEEKER -> tracker.onSeeker(member, link, body, nowNanos);
                case Messages.REMOVALS -> {
                    if (neighbours.onRemovals(body)) {
                        onRemovals(nowNanos);
                    }
                }
                default -> drops.count(Drops.Cause.UNKNOWN_KIND);
            }
            if (kind != Messages.STATUS_ACK) {
                tickSoon(nowNanos);
            }
        }

        private void onRepair(Member member, Tie tie, int lane, ByteBuffer body, long nowNanos) {
            if (!tie.lasting) {
                neighbours.onEarlyRepair(member, tie, nowNanos);
            }
            LinkListener listener = lane < LANES.length ? lanes.get(LANES[lane]) : null;
            if (listener != null && tie.lasting) {
                listener.onMessage(member.id, body, nowNanos);
            } else {
                drops.count(listener == null ? Drops.Cause.UNKNOWN_KIND : Drops.Cause.NO_LINK);
            }
        }

        @Override
        public void onSeenElsewhere(boolean moved, long nowNanos) {
            // The others still believe in the old address. A ping tells them, and has them vote on the new one.
            if (moved && nowNanos - addressCheckNanos > ADDRESS_CHECK_GAP_NANOS) {
                addressCheckNanos = nowNanos;
                transport.links().forEach(link -> transport.ping(link, nowNanos));
            }
            if (moved || self.card().addresses().isEmpty()) {
                tickSoon(nowNanos);
            }
        }

        @Override
        public void onCalledUnprompted(Address from, long nowNanos) {
            self.reachability.onCalledUnprompted(from, nowNanos);
        }

        @Override
        public List<PeerId> relaysFor(PeerId peer) {
            return connector.relaysFor(peer);
        }
    }
}
