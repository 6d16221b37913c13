package org.mendcast.bridge.peer;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.peer.mapping.PortMapper;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.group.Trouble;
import org.mendcast.engine.group.Viewing;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The household's group, for the rest of the bridge. Its methods may be called from any thread that does not hold the
 * engine's lock, and throw {@link Refusal}.
 */
public final class Group implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Group.class);
    private static final Duration UPKEEP_INTERVAL = Duration.ofSeconds(5);

    /** A code that {@code invite} has printed must work by the time that its guest calls. */
    private static final Duration FILE_WATCH_INTERVAL = Duration.ofSeconds(1);

    private static final long UNMAP_MILLIS = 500;
    private static final String SOCKET = "peer socket";
    private static final String JOINING = "joining";
    private static final String JOIN_SETTING = "join setting";

    private final Node node;
    private final PeerLinks links = new PeerLinks();
    private final GroupKeeper keeper;
    private final Whereabouts whereabouts;
    private final MappingChore mapping;

    // Apart, so that a slow name server or router does not hold up saving.
    private final Chore housekeeping;
    private final Chore locating;
    private final Chore portMapping;

    private volatile @Nullable PeerSocket socket;
    private GroupStatus.State loggedState = GroupStatus.State.NONE;
    private int loggedLinks;
    private boolean closed;

    /** Nothing is read or sent before {@link #start}. */
    public Group(Node node) {
        this.node = node;
        keeper = new GroupKeeper(node, links, this::transmit, this::groupSettings, this::promptChores);
        whereabouts = new Whereabouts(node, links);
        mapping = new MappingChore(node, PortMapper::forLocalNetwork);
        housekeeping = new Chore(node, this::keepHouse);
        locating =
                new Chore(node, () -> Optional.ofNullable(socket).ifPresent(open -> whereabouts.refresh(open.bound())));
        portMapping = new Chore(node, () -> Optional.ofNullable(socket).ifPresent(this::mapPort));
    }

    public PeerLinks links() {
        return links;
    }

    /** Opens the stored group, joins the one in the settings, and starts calling members. */
    public void start() {
        Settings settings = node.settings();
        // The default port is left alone until there is a group; one that the household chose must be free.
        if (!settings.get(SettingTable.PEER_PORT).toString().equals(SettingTable.PEER_PORT.defaultText())) {
            openSocket();
        }
        keeper.synchronise();
        String code = settings.get(SettingTable.JOIN);
        if (!code.isEmpty()) {
            InvitationCode invitation = Invitations.refusing(() -> InvitationCode.parse(code));
            try {
                keeper.join(invitation, true);
            } catch (Refusal refusal) {
                node.problems().report(JOIN_SETTING, "--join: " + refusal.getMessage());
            }
        }
        keepSocket();
        node.engine().addTimer(links::nextTimerNanos, links::onTimer);
        node.overflows().include(() -> node.engine().call(now -> links.drops().byName()));
        Stream.of(SettingTable.MAX_UPLOAD, SettingTable.HOUSEHOLD_NAME, SettingTable.HUB, SettingTable.PUBLIC_ADDRESS)
                .forEach(setting -> settings.onChange(setting, unused -> reconfigure()));
        chores().forEach(chore -> chore.start(UPKEEP_INTERVAL));
        housekeeping.promptWhen(keeper::isBehindFile, FILE_WATCH_INTERVAL);
    }

    private Stream<Chore> chores() {
        return Stream.of(housekeeping, locating, portMapping);
    }

    private void promptChores() {
        chores().forEach(Chore::prompt);
    }

    private void mapPort(PeerSocket open) {
        if (whereabouts.onMapped(
                mapping.refresh(open.bound(), keeper.ask(GroupNode::self).isPresent()))) {
            locating.prompt();
        }
    }

    /**
     * Says what the household watches and could lend. Unlike the other methods, it is called under the engine's lock,
     * about once a second and whenever a channel opens.
     */
    public void setReception(List<Viewing> watched, List<Integer> lendableTransportStreamIds, long nowNanos) {
        GroupNode group = links.group();
        if (group != null) {
            group.setReception(watched, lendableTransportStreamIds, nowNanos);
        }
    }

    public GroupStatus status() {
        GroupSettings settings = groupSettings();
        return keeper.ask(group -> GroupViews.status(group, settings, port()))
                .orElseGet(() -> GroupViews.alone(settings));
    }

    public List<MemberView> members() {
        return keeper.ask(group -> GroupViews.members(group, node.engine().nowNanos()))
                .orElse(List.of());
    }

    public List<InvitationView> invitations() {
        return keeper.ask(group -> GroupViews.invitations(group, Instant.now())).orElse(List.of());
    }

    /** The UDP port, which the system chose if the setting is 0. */
    public int port() {
        PeerSocket open = socket;
        return open == null
                ? node.settings().get(SettingTable.PEER_PORT)
                : open.bound().getPort();
    }

    /** Starts a group that this household owns. */
    public void create(String name) {
        keeper.change(now -> {
            if (links.group() != null) {
                throw new Refusal("This household is in a group already. Leave that first.");
            }
            return keeper.found(name.isBlank() ? Invitations.DEFAULT_GROUP_NAME : name, now);
        });
        keepSocket();
    }

    /** Starts joining. {@link #status} tells how it goes. */
    public void join(String code) {
        keeper.join(Invitations.refusing(() -> InvitationCode.parse(code)), false);
        node.problems().clear(JOIN_SETTING);
        keepSocket();
    }

    /** Tells the members, and destroys this household's keys. If it is the owner, the group goes on without one. */
    public void leave() {
        keeper.leave();
        node.problems().clear(JOIN_SETTING);
    }

    /** Makes an invitation code, and the group too if there is none. */
    public String invite(Invitations.Request request) {
        String declared = node.settings().get(SettingTable.PUBLIC_ADDRESS);
        HostPort address = request.where(
                declared.isEmpty()
                        ? status().outsideAddresses().stream().findFirst().orElse("")
                        : declared,
                port());
        String code = keeper.change(now -> {
            GroupNode group = links.group() != null ? links.group() : keeper.found(Invitations.DEFAULT_GROUP_NAME, now);
            Instant today = Instant.now();
            return group.membership()
                    .invite(address, request.terms(today), today)
                    .text();
        });
        keepSocket();
        return code;
    }

    /** Lets nobody else in with this invitation. Those who have used it stay. */
    public void revoke(String invitationId) {
        keeper.change(now -> {
            running().membership().revoke(invitationId);
            return true;
        });
    }

    /** Puts out a member and all whom it invited, and revokes the invitation that it came in with. */
    public void remove(PeerId member) {
        keeper.change(now -> {
            running().remove(member, now);
            return true;
        });
    }

    private GroupNode running() {
        GroupNode group = links.group();
        if (group == null) {
            throw new Refusal("This household is in no group.");
        }
        return group;
    }

    private GroupSettings groupSettings() {
        Settings settings = node.settings();
        String publicAddress = settings.get(SettingTable.PUBLIC_ADDRESS);
        HostPort name = publicAddress.isEmpty() ? null : HostPort.parse(publicAddress, Math.max(1, port()));
        return new GroupSettings(
                settings.get(SettingTable.HOUSEHOLD_NAME),
                settings.get(SettingTable.MAX_UPLOAD),
                settings.get(SettingTable.HUB),
                name == null || name.isLiteral() ? null : name);
    }

    private void reconfigure() {
        GroupSettings settings = groupSettings();
        node.engine().run(now -> Optional.ofNullable(links.group()).ifPresent(group -> group.configure(settings, now)));
        locating.prompt();
    }

    private void transmit(Address to, byte[] datagram, int length) {
        PeerSocket open = socket;
        if (open != null) {
            open.send(to, datagram, length);
        }
    }

    private void openSocket() {
        Settings settings = node.settings();
        var address = new InetSocketAddress(settings.get(SettingTable.BIND), settings.get(SettingTable.PEER_PORT));
        socket = PeerSocket.open(address, node, links::onDatagram);
        promptChores();
    }

    /** TV goes on without the group while another program has the port. */
    private synchronized void keepSocket() {
        if (socket == null && !closed && keeper.ask(GroupNode::self).isPresent()) {
            try {
                openSocket();
                node.problems().clear(SOCKET);
            } catch (Refusal taken) {
                node.problems().report(SOCKET, taken.getMessage());
            }
        }
    }

    private synchronized void keepHouse() {
        if (closed) {
            return;
        }
        keeper.synchronise();
        keepSocket();
        GroupStatus status = status();
        if (status.state() == GroupStatus.State.REFUSED
                || status.state() == GroupStatus.State.REMOVED
                || isUnanswered(status)) {
            node.problems().report(JOINING, status.summary());
        } else {
            node.problems().clear(JOINING);
        }
        if (status.state() == GroupStatus.State.MEMBER && loggedState != GroupStatus.State.MEMBER) {
            LOG.info("This household is in the group \"{}\" as {}.", status.groupName(), status.name());
        }
        if ((status.linkedMembers() == 0) != (loggedLinks == 0)) {
            LOG.info(status.linkedMembers() == 0 ? "No member of the group is linked." : "Linked to the group.");
        }
        loggedState = status.state();
        loggedLinks = status.linkedMembers();
    }

    private boolean isUnanswered(GroupStatus status) {
        return status.state() == GroupStatus.State.JOINING
                && keeper.ask(GroupNode::members).orElse(List.of()).stream()
                        .anyMatch(inviter -> inviter.trouble() != Trouble.NONE);
    }

    /** Saves what is unsaved, and tells the members that this household is stopping. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        chores().forEach(Chore::close);
        keeper.synchronise();
        keeper.saveMembers(true);
        node.engine().run(now -> Optional.ofNullable(links.group()).ifPresent(group -> group.stop(now)));
        PeerSocket open = socket;
        if (open != null) {
            open.close();
            try {
                // A mapping lapses by itself, so a router that is slow to answer is not waited for.
                Threads.start("unmap", () -> mapping.release(open.bound())).join(UNMAP_MILLIS);
            } catch (InterruptedException hurry) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
