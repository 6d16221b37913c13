package org.mendcast.bridge.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.GroupStatus.State;
import org.mendcast.bridge.peer.mapping.PortMapper;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Papers;

/** Real sockets on loopback, and real files. */
class GroupTest {
    private static final Duration DAY = Duration.ofDays(1);

    @TempDir
    Path folder;

    private final List<Node> nodes = new ArrayList<>();

    @AfterEach
    void stop() {
        nodes.forEach(Node::close);
    }

    @Test
    void anInvitationMadeBesideARunningBridgeLetsHouseholdsInAndTheyRememberEachOther() {
        Group owner = start("owner", "household-name", "Ash <b>\nLane");
        Node ownerNode = lastNode();
        String code = Invitations.make(ownerNode.folder(), ownerNode.settings(), request("localhost:" + owner.port()));
        Group first = start("first", "join", code);
        Group second = start("second", "join", code);
        await(() -> first.status().linkedMembers() == 2 && second.status().linkedMembers() == 2);
        assertThat(first.members())
                .filteredOn(MemberView::owner)
                .extracting(MemberView::name)
                .containsExactly("Ash <b>Lane");
        assertThat(owner.invitations())
                .singleElement()
                .extracting(InvitationView::uses)
                .isEqualTo(2);

        String id = second.status().id();
        ownerNode.close();
        lastNode().close();
        await(() -> first.status().linkedMembers() == 0);
        assertThat(first.members()).allMatch(member -> member.diagnosis().contains("was stopped"));

        Group restarted = start("second", "join", code);
        await(() -> first.status().linkedMembers() == 1);
        assertThat(restarted.status().id()).isEqualTo(id);
    }

    @Test
    void householdsLinkOverIpv6() {
        try (DatagramSocket probe = new DatagramSocket(new InetSocketAddress("::1", 0))) {
            assertThat(probe.isBound()).isTrue();
        } catch (SocketException none) {
            assumeTrue(false, "This machine has no IPv6 loopback");
        }
        Group owner = start("owner", "bind", "::1");
        Group guest = start("guest", "bind", "::1", "join", owner.invite(request("[::1]:" + owner.port())));
        await(() -> guest.status().linkedMembers() == 1);
        assertThat(guest.members().get(0).address()).isEqualTo("[::1]:" + owner.port());
    }

    @Test
    void aRemovedHouseholdIsToldStaysOutAndCanBeInvitedAgain() {
        Group owner = start("owner");
        String code = invite(owner);
        Group guest = start("guest", "join", code);
        await(() -> owner.status().linkedMembers() == 1);
        owner.remove(owner.members().get(0).id());
        await(() -> guest.status().state() == State.REMOVED);
        assertThat(owner.members()).isEmpty();
        lastNode().close();

        Group restarted = start("guest", "join", code);
        assertThat(restarted.status().state()).isEqualTo(State.REMOVED);
        assertThatThrownBy(() -> restarted.join(code)).hasMessageContaining("Ask for a new one");
        restarted.join(invite(owner));
        await(() -> owner.status().linkedMembers() == 1);
    }

    @Test
    void leavingDestroysTheKeysAndOutlastsTheJoinFlag() throws IOException {
        Group owner = start("owner");
        String code = invite(owner);
        Group guest = start("guest", "join", code);
        await(() -> owner.status().linkedMembers() == 1);
        guest.leave();
        await(() -> owner.status().linkedMembers() == 0);
        lastNode().close();

        assertThat(Files.readString(folder.resolve("guest/group.json"))).doesNotContain("secret");
        assertThat(start("guest", "join", code).status().state()).isEqualTo(State.NONE);
    }

    @Test
    void aRevokedInvitationAndAnotherGroupsAreExplained() {
        Group owner = start("owner");
        String code = invite(owner);
        owner.revoke(owner.invitations().get(0).id());
        Group guest = start("guest", "join", code);
        await(() -> guest.status().state() == State.REFUSED);
        assertThat(guest.status().summary()).contains("revoked");

        Group other = start("other");
        other.create("Elm Road");
        assertThatThrownBy(() -> other.join(code)).isInstanceOf(Refusal.class).hasMessageContaining("another group");
        assertThatThrownBy(() -> other.join(code.substring(0, 90))).hasMessageContaining("cut short");
        assertThatThrownBy(() -> other.invite(request("0.0.0.0"))).hasMessageContaining("Nobody could call");
        assertThat(other.status().groupName()).isEqualTo("Elm Road");
    }

    @Test
    void aDamagedFileIsReportedAndNeverOverwritten() throws IOException {
        Path file = Files.createDirectories(folder.resolve("home")).resolve("group.json");
        String damaged = sample("group.json").replaceFirst("\"secret\" : \"..", "\"secret\" : \"");
        Files.writeString(file, damaged);
        Group group = start("home");

        assertThat(lastNode().problems().all()).singleElement().asString().contains("group.json is damaged");
        assertThatThrownBy(() -> group.create("")).isInstanceOf(Refusal.class);
        lastNode().close();
        assertThat(file).hasContent(damaged);
    }

    @Test
    void filesOfFormatOneStillOpen() throws IOException {
        for (String name : List.of("group.json", "members.json")) {
            Files.writeString(folder.resolve(name), sample(name));
        }
        GroupFiles files = new GroupFiles(DataDirectory.open(folder));
        Papers papers = files.read().decode().orElseThrow();
        MembersDocument members = files.members().read().orElseThrow();

        assertThat(papers.credentials().isOwner()).isTrue();
        assertThat(papers.invitations().get(0).guests()).hasSize(2);
        assertThat(GroupDocument.of(papers)).isEqualTo(files.read());
        assertThat(members.knownTo(papers.linkKeys().shared().id())).hasSize(2);
        assertThat(members.knownTo(new PeerId(1))).isEmpty();
    }

    @Test
    void aChosenPortThatIsTakenStopsTheStart() throws SocketException {
        try (DatagramSocket taken = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> start("home", "peer-port", "" + taken.getLocalPort()))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining("--peer-port");
        }
    }

    @Test
    void theRouterIsAskedOnlyWithDiscoveryOnAndAGroup() {
        Supplier<PortMapper> reached = () -> {
            throw new UnsupportedOperationException("the router would be asked");
        };
        InetSocketAddress everywhere = new InetSocketAddress(5005);
        assertThat(new MappingChore(open("a"), reached).refresh(everywhere, true))
                .isEmpty();
        assertThat(new MappingChore(open("b", "discovery", "on", "port-mapping", "off"), reached)
                        .refresh(everywhere, true))
                .isEmpty();
        MappingChore allowed = new MappingChore(open("c", "discovery", "on"), reached);
        assertThat(allowed.refresh(everywhere, false)).isEmpty();
        assertThatThrownBy(() -> allowed.refresh(everywhere, true)).hasMessage("the router would be asked");
    }

    private static String sample(String name) throws IOException {
        try (InputStream in = GroupTest.class.getResourceAsStream("format-1/" + name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static String invite(Group inviter) {
        return inviter.invite(request("127.0.0.1:" + inviter.port()));
    }

    private static Invitations.Request request(String address) {
        return new Invitations.Request(address, DAY, 0, true);
    }

    private Group start(String name, String... flags) {
        Node node = open(name, flags);
        Group group = node.closeLater(new Group(node));
        group.start();
        return group;
    }

    private Node open(String name, String... flags) {
        Map<String, String> all = new HashMap<>(Map.of("bind", "127.0.0.1", "peer-port", "0", "discovery", "off"));
        for (int i = 0; i < flags.length; i += 2) {
            all.put(flags[i], flags[i + 1]);
        }
        nodes.add(Node.open(folder.resolve(name), all, Map.of()));
        return lastNode();
    }

    private Node lastNode() {
        return nodes.get(nodes.size() - 1);
    }

    private static void await(BooleanSupplier condition) {
        for (int i = 0; i < 3000 && !condition.getAsBoolean(); i++) {
            LockSupport.parkNanos(MILLISECONDS.toNanos(10));
        }
        assertThat(condition.getAsBoolean()).isTrue();
    }
}
