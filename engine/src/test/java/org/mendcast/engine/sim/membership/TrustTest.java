package org.mendcast.engine.sim.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mendcast.engine.sim.membership.Router.Kind.OPEN;
import static org.mendcast.engine.sim.membership.Router.Kind.RESTRICTED;
import static org.mendcast.engine.sim.membership.Street.areLinked;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.group.Acquaintance;
import org.mendcast.engine.group.GroupInnards;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.sim.membership.Street.Inbox;
import org.mendcast.engine.sim.membership.VirtualInternet.Datagram;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Denial;
import org.mendcast.engine.trust.GroupException;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.Papers;
import org.mendcast.engine.trust.Secret;
import org.mendcast.engine.wire.Address;

class TrustTest {
    private static final Address STRANGER = Address.ipv4(0xCB00_7109, 4000);

    private final Street street = Street.encrypted();
    private final VirtualHousehold owner = street.owner;

    @Test
    void anInvitationExpiresRunsOutOrIsRevokedAndSaysWhich() {
        InvitationCode brief = owner.invite(Duration.ofSeconds(1), 0, true);
        InvitationCode single = owner.invite(Duration.ofDays(1), 1, true);
        VirtualHousehold first = street.add(OPEN, single, owner);
        street.run(2);
        owner.node().membership().revoke(street.code.secret().id());
        List<VirtualHousehold> late = Stream.of(brief, single, street.code)
                .map(code -> street.add(OPEN, code, owner))
                .toList();
        street.run(2);

        assertThat(late)
                .extracting(household -> household.node().membership().denial())
                .containsExactly(Denial.EXPIRED, Denial.USED_UP, Denial.REVOKED);
        assertThat(owner.linked()).containsExactly(first.id());
    }

    @Test
    void aGuestWhoseAnswerWasLostIsCountedOnce() {
        street.internet.setFilter(datagram -> !datagram.from().equals(owner.address()));
        VirtualHousehold guest = street.add(OPEN, owner.invite(Duration.ofDays(1), 1, true), owner);
        street.run(15);
        street.internet.setFilter(datagram -> true);
        street.run(15);
        assertThat(areLinked(guest, owner)).isTrue();
    }

    @Test
    void aWrongSecretGetsNoAnswer() {
        InvitationCode code = street.code;
        street.add(OPEN, new InvitationCode(code.group(), code.inviter(), new Secret(1, 2), code.address()), owner);
        street.run(10);
        assertThat(owner.bytesUp()).isZero();
        assertThat(owner.node().knownMembers()).isZero();
    }

    @Test
    void membersInviteOthersWhileTheOwnerIsAwayDownToTheLongestChain() {
        VirtualHousehold inviter = street.add(OPEN);
        street.run(1);
        owner.kill();
        for (int depth = 2; depth <= Credentials.MAX_DEPTH; depth++) {
            inviter = street.add(OPEN, inviter.invite(Duration.ofDays(1), 0, true), inviter);
            street.run(1);
        }
        owner.restart();
        street.run(3);

        assertThat(street.isAllDirect()).isTrue();
        VirtualHousehold last = inviter;
        assertThatThrownBy(() -> last.invite(Duration.ofDays(1), 0, true)).isInstanceOf(GroupException.class);
    }

    @Test
    void aGuestMayBeBarredFromInviting() {
        VirtualHousehold guest = street.add(OPEN, owner.invite(Duration.ofDays(1), 0, false), owner);
        street.run(1);
        assertThatThrownBy(() -> guest.invite(Duration.ofDays(1), 0, true)).hasMessageContaining("does not let it");
    }

    @Test
    void anotherMembersCredentialsAreOfNoUse() {
        VirtualHousehold guest = street.add(OPEN);
        street.run(1);
        Papers real = guest.node().membership().papers();
        Papers borrowed = new Papers(
                street.internet.crypto().newLinkKeys(),
                real.signingKeys(),
                real.group(),
                "",
                real.credentials(),
                null,
                List.of(),
                List.of());
        VirtualHousehold borrower = new VirtualHousehold(street.internet, OPEN, false)
                .start(borrowed, guest.node().acquaintances());
        street.run(5);

        assertThat(borrower.bytesUp()).isPositive();
        assertThat(borrower.bytesDown()).isZero();
    }

    @Test
    void oneIdentityOnTwoMachinesIsStillOneMember() {
        VirtualHousehold guest = street.add(OPEN);
        street.run(1);
        new VirtualHousehold(street.internet, OPEN, false)
                .start(guest.node().membership().papers(), guest.node().acquaintances());
        for (int i = 0; i < 30; i++) {
            street.run(1);
            assertThat(owner.linked()).isSubsetOf(guest.id());
        }
    }

    @Test
    void aRemovedMemberAndItsGuestsGetNothingFromAnyone() {
        VirtualHousehold removed = street.add(OPEN);
        VirtualHousehold staying = street.add(RESTRICTED);
        VirtualHousehold away = street.add(OPEN);
        street.run(2);
        VirtualHousehold itsGuest = street.add(OPEN, removed.invite(Duration.ofDays(1), 0, true), removed);
        street.run(2);
        Papers beforeRemoval = removed.node().membership().papers();
        List<Acquaintance> known = removed.node().acquaintances();
        away.kill();
        owner.act(node -> node.remove(removed.id(), street.internet.nowNanos()));
        street.run(1);
        assertThat(removed.node().membership().isRemoved()).isTrue();
        assertThat(itsGuest.node().membership().isRemoved()).isTrue();

        owner.kill();
        away.restart();
        street.run(40);
        assertThat(away.linked()).containsExactly(staying.id());

        removed.start(beforeRemoval, known);
        long received = removed.bytesDown();
        street.run(20);
        assertThat(removed.bytesDown()).isEqualTo(received);
    }

    @Test
    void removalRevokesTheCodeThatTheMemberCameInWith() {
        VirtualHousehold guest = street.add(OPEN);
        street.run(1);
        owner.act(node -> node.remove(guest.id(), street.internet.nowNanos()));
        VirtualHousehold again = street.add(OPEN);
        street.run(1);
        assertThat(again.node().membership().denial()).isEqualTo(Denial.REVOKED);
    }

    @Test
    void aLongListOfRemovalsReachesANewcomerThroughLoss() {
        Street lossy = Street.modelled(3);
        lossy.internet.setLoss(0.1);
        IntStream.range(0, 200).forEach(i -> lossy.owner.act(node -> node.remove(new PeerId(i), 0)));
        VirtualHousehold guest = lossy.add(RESTRICTED);
        lossy.run(30);
        assertThat(guest.node().membership().removals()).hasSize(200);
    }

    @Test
    void onlyTheOwnerRemoves() {
        VirtualHousehold guest = street.add(OPEN);
        street.run(1);
        assertThatThrownBy(() -> guest.node().remove(owner.id(), 0)).hasMessageContaining("Only the group's owner");
    }

    @Test
    void replayedDatagramsGetNoAnswerAndReachNobody() {
        List<Datagram> recorded = record();
        Inbox inbox = new Inbox(owner);
        long sent = owner.bytesUp();
        recorded.forEach(datagram -> street.internet.deliver(new Datagram(STRANGER, datagram.to(), datagram.bytes())));

        assertThat(owner.bytesUp()).isEqualTo(sent);
        assertThat(inbox.messages).isEmpty();
        assertThat(inbox.events).isEmpty();
        assertThat(Street.dropped(owner, "peer_replay")).isEqualTo(recorded.size());
    }

    @Test
    void aCallReplayedAfterARestartGetsOneShorterAnswerAndIsForgotten() {
        Datagram call = record().get(0);
        street.all.get(1).kill();
        owner.start(owner.node().membership().papers(), List.of());
        for (int i = 0; i < 3; i++) {
            long sent = owner.bytesUp();
            street.internet.deliver(new Datagram(STRANGER, call.to(), call.bytes()));
            assertThat(owner.bytesUp() - sent).isLessThanOrEqualTo(i == 0 ? call.bytes().length + 28 : 0);
        }
        street.run(11);
        assertThat(GroupInnards.pendingHandshakes(owner.node())).isZero();
        assertThat(owner.node().knownMembers()).isZero();
    }

    @Test
    void junkAndAlteredDatagramsGetNoAnswerAndLeaveNothingBehind() {
        List<Datagram> recorded = record();
        street.internet.setFilter(datagram -> !recorded.add(datagram));
        street.send(street.all.get(1), owner, new byte[50]);
        Inbox inbox = new Inbox(owner);
        long sent = owner.bytesUp();
        SplittableRandom random = new SplittableRandom(5);
        for (int i = 0; i < 3000; i++) {
            byte[] real = recorded.get(random.nextInt(recorded.size())).bytes();
            byte[] bytes = Arrays.copyOf(real, i % 2 == 0 ? real.length : random.nextInt(1, 1500));
            bytes[random.nextInt(Math.min(bytes.length, real.length))] ^= (byte) random.nextInt(1, 256);
            street.internet.deliver(new Datagram(STRANGER, owner.address(), bytes));
        }

        assertThat(owner.bytesUp()).isEqualTo(sent);
        assertThat(inbox.messages).isEmpty();
        assertThat(GroupInnards.pendingHandshakes(owner.node())).isZero();
        assertThat(owner.node().knownMembers()).isEqualTo(1);
    }

    @Test
    void aDatagramForwardedFromAnotherAddressDoesNotMoveTheLink() {
        VirtualHousehold guest = street.add(OPEN);
        street.run(2);
        List<Datagram> held = new ArrayList<>();
        street.internet.setFilter(datagram -> !held.add(datagram));
        street.send(guest, owner, new byte[50]);
        street.internet.setFilter(datagram -> true);
        street.internet.deliver(
                new Datagram(STRANGER, owner.address(), held.get(0).bytes()));
        street.run(1);
        assertThat(Street.report(owner, guest).address()).isEqualTo(guest.address());
    }

    @Test
    void aMemberThatSendsTooFastIsHeldToTheRateLimit() {
        Street fast = Street.modelled(1);
        VirtualHousehold guest = fast.add(OPEN);
        guest.configure(new GroupSettings("", 1_000_000_000, GroupSettings.Hub.OFF, null));
        fast.run(2);
        Inbox inbox = new Inbox(fast.owner);
        for (int i = 0; i < 30_000; i++) {
            fast.send(guest, fast.owner, new byte[1]);
            fast.run(1.0 / 30_000);
        }
        fast.run(0.1);
        assertThat(inbox.messages.size()).isBetween(14_000, 15_200);
        assertThat(Street.dropped(fast.owner, "peer_message_rate")).isGreaterThan(14_000);
    }

    @Test
    void aRushOfGuestsIsSpreadOutAndAllGetIn() {
        Street rush = Street.modelled(1);
        IntStream.range(0, 120).forEach(i -> rush.add(OPEN));
        rush.run(20);
        assertThat(Street.dropped(rush.owner, "peer_handshake_rate")).isPositive();
        assertThat(rush.all)
                .allSatisfy(household -> assertThat(household.linked()).hasSizeBetween(4, 24));
    }

    /** All that a guest sends to the owner while it joins and talks. */
    private List<Datagram> record() {
        List<Datagram> recorded = new ArrayList<>();
        street.internet.setFilter(datagram -> !datagram.to().equals(owner.address()) || recorded.add(datagram));
        VirtualHousehold guest = street.add(OPEN);
        street.run(1);
        street.talk(guest, owner, 1);
        street.internet.setFilter(datagram -> true);
        return recorded;
    }
}
