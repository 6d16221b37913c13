package org.mendcast.engine.sim.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.sim.membership.Router.Kind.OPEN;
import static org.mendcast.engine.sim.membership.Router.Kind.RESTRICTED;
import static org.mendcast.engine.sim.membership.Router.Kind.SYMMETRIC;
import static org.mendcast.engine.sim.membership.Street.areLinked;
import static org.mendcast.engine.sim.membership.Street.isDirect;
import static org.mendcast.engine.sim.membership.Street.report;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.group.Trouble;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.sim.membership.Street.Inbox;
import org.mendcast.engine.trust.NoiseCryptography;

class LinkingTest {
    @Test
    void guestsOfOneHouseLinkToEachOtherDirectlyThroughTheirRouters() {
        Street street = Street.encrypted();
        VirtualHousehold first = street.add(RESTRICTED);
        VirtualHousehold second = street.add(RESTRICTED);
        Inbox inbox = new Inbox(second);
        street.run(1.5);
        street.send(first, second, new byte[] {1, 2, 3});
        street.run(0.1);

        assertThat(street.isAllDirect()).isTrue();
        assertThat(inbox.messages).containsExactly(new byte[] {1, 2, 3});
        assertThat(first.node().reachability().open()).isFalse();
        assertThat(first.node().reachability().outsideAddresses())
                .containsExactly(report(second, first).address());
        assertThat(street.owner.node().reachability().open()).isTrue();
    }

    @Test
    void aRelayedCallIsAnsweredDirectlySoTheLinkNeverNeedsTheRelay() {
        Street street = Street.encrypted();
        VirtualHousehold first = street.add(RESTRICTED);
        street.run(2);
        VirtualHousehold second = street.add(RESTRICTED);
        List<Byte> typesToSecond = new ArrayList<>();
        street.internet.setFilter(
                datagram -> datagram.from().site() != first.address().site()
                        || datagram.to().site() != second.address().site()
                        || typesToSecond.add(datagram.bytes()[0]));
        street.run(0.5);

        assertThat(typesToSecond).startsWith((byte) 0x12);
        assertThat(isDirect(first, second)).isTrue();
    }

    @Test
    void aStreetFormsWithinSecondsThroughTenPercentLoss() {
        for (long seed = 0; seed < 40; seed++) {
            Street street = Street.modelled(seed);
            street.internet.setLoss(0.1);
            street.internet.setLatency(0.04);
            IntStream.range(0, 4).forEach(i -> street.add(RESTRICTED));
            street.run(6);
            assertThat(street.isAllDirect()).as("seed %d", seed).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5, 16})
    void anIdleGroupKeepsItsHolesOpenForUnder200BytesASecond(int guests) {
        Street street = Street.modelled(guests);
        street.internet.setLoss(0.1);
        IntStream.range(0, guests).forEach(i -> street.add(RESTRICTED));
        street.run(60);
        Inbox inbox = new Inbox(street.all.get(1));
        long before = street.all.get(1).bytesUp();
        street.run(600);

        assertThat(street.isAllDirect()).isTrue();
        assertThat(inbox.events).isEmpty();
        assertThat((street.all.get(1).bytesUp() - before) / 600).isLessThan(200);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMemberRelaysWhereHolesCannotBePunchedAndCannotRead(boolean ipv6) {
        Street street = new Street(new VirtualInternet(1, new NoiseCryptography()), ipv6);
        VirtualHousehold first = street.add(SYMMETRIC);
        VirtualHousehold second = street.add(SYMMETRIC);
        Inbox inbox = new Inbox(second);
        Inbox relayInbox = new Inbox(street.owner);
        street.run(100);
        List<Integer> packetBytes = new ArrayList<>();
        street.internet.setFilter(datagram ->
                packetBytes.add(datagram.bytes().length + datagram.to().headerBytes()));
        byte[] largest = new byte[Links.MAX_MESSAGE_BYTES];
        new SplittableRandom(1).nextBytes(largest);
        street.send(first, second, largest);
        street.run(0.5);

        assertThat(report(first, second).relay()).isEqualTo(street.owner.id());
        assertThat(inbox.messages).containsExactly(largest);
        assertThat(relayInbox.messages).isEmpty();
        assertThat(packetBytes).isNotEmpty().allMatch(bytes -> bytes <= 1280);
    }

    @Test
    void aRelayedLinkMovesToAnotherRelayWithoutGoingDown() {
        Street street = Street.modelled(1);
        VirtualHousehold spare = street.add(OPEN);
        VirtualHousehold first = street.add(SYMMETRIC);
        VirtualHousehold second = street.add(SYMMETRIC);
        street.run(10);
        assertThat(first.node().reachability().portVaries()).isTrue();
        Inbox inbox = new Inbox(second);
        boolean byOwner = street.owner.id().equals(report(first, second).relay());
        (byOwner ? street.owner : spare).kill();
        street.talk(first, second, 10);

        assertThat(report(first, second).relay()).isEqualTo((byOwner ? spare : street.owner).id());
        assertThat(inbox.events).doesNotContain("down " + first.id());
    }

    @Test
    void aBrokenDirectRouteFallsBackToARelayAndReturnsWhenItHeals() {
        Street street = Street.modelled(2);
        VirtualHousehold first = street.add(RESTRICTED);
        VirtualHousehold second = street.add(RESTRICTED);
        street.run(5);
        Inbox inbox = new Inbox(second);
        street.internet.setFilter(
                datagram -> datagram.from().site() != first.address().site()
                        || datagram.to().site() != second.address().site());
        street.talk(first, second, 20);
        assertThat(report(first, second).relay()).isEqualTo(street.owner.id());
        assertThat(report(second, first).relay()).isEqualTo(street.owner.id());

        street.internet.setFilter(datagram -> true);
        street.talk(first, second, 60);
        assertThat(isDirect(first, second)).isTrue();
        assertThat(inbox.events).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void linksSurviveAChangeOfAddress(long seed) {
        Street street = Street.modelled(seed);
        VirtualHousehold mover = street.add(RESTRICTED);
        VirtualHousehold other = street.add(RESTRICTED);
        street.run(5);
        Inbox inbox = new Inbox(other);
        mover.changeAddress();
        street.talk(mover, other, 12);

        assertThat(street.isAllDirect()).isTrue();
        assertThat(inbox.events).isEmpty();
        assertThat(report(other, mover).address().site())
                .isEqualTo(mover.address().site());
    }

    @Test
    void anInviterWhoseAddressChangedIsFoundByItsName() {
        Street street = Street.modelled(1);
        VirtualHousehold guest = street.add(RESTRICTED);
        street.run(2);
        guest.kill();
        street.owner.changeAddress();
        street.run(100);
        guest.restart();
        street.run(30);
        assertThat(report(guest, street.owner).trouble()).isEqualTo(Trouble.NO_ANSWER_AND_NO_RELAY);
        assertThat(guest.node().namesToResolve()).containsExactly(street.code.address());

        guest.act(node ->
                node.onResolved(street.code.address(), List.of(street.owner.address()), street.internet.nowNanos()));
        street.run(1);
        assertThat(isDirect(guest, street.owner)).isTrue();
    }

    @Test
    void aKilledMemberIsNoticedWithinSevenSecondsOfTalkingToIt() {
        Street street = Street.modelled(1);
        VirtualHousehold guest = street.add(OPEN);
        street.run(2);
        guest.kill();
        for (int i = 0; i < 35; i++) {
            street.send(street.owner, guest, new byte[1]);
            street.run(0.2);
        }
        assertThat(street.owner.linked()).isEmpty();
        assertThat(report(street.owner, guest).trouble()).isEqualTo(Trouble.WENT_SILENT);
    }

    @Test
    void aRestartIsReportedToRepairAsDownThenUp() {
        Street street = Street.encrypted();
        VirtualHousehold guest = street.add(RESTRICTED);
        street.run(2);
        Inbox inbox = new Inbox(street.owner);
        guest.restart();
        street.run(0.5);
        assertThat(inbox.events).containsExactly("down " + guest.id(), "up " + guest.id());
    }

    @Test
    void membersThatCallEachOtherAtOnceGetOneLink() {
        for (long seed = 0; seed < 30; seed++) {
            Street street = Street.modelled(seed);
            VirtualHousehold guest = street.add(OPEN);
            street.run(2);
            street.internet.setLoss(0.1);
            Inbox inbox = new Inbox(guest);
            guest.restart();
            street.owner.restart();
            street.run(3);
            street.talk(guest, street.owner, 20);
            assertThat(inbox.events).as("seed %d", seed).containsExactly("up " + street.owner.id());
            assertThat(inbox.messages.size()).as("seed %d", seed).isGreaterThan(75);
        }
    }

    @Test
    void membersBehindRoutersFindEachOtherAfterARestartWhileTheInviterIsAway() {
        Street street = Street.modelled(1);
        VirtualHousehold first = street.add(RESTRICTED);
        VirtualHousehold second = street.add(RESTRICTED);
        VirtualHousehold third = street.add(RESTRICTED);
        street.run(5);
        street.owner.kill();
        first.kill();
        street.run(3600);
        first.restart();
        street.run(160);
        assertThat(isDirect(first, second)).isTrue();
        assertThat(isDirect(first, third)).isTrue();
    }

    @Test
    void aGuestThatStartsBeforeItsInviterJoinsSoonAfterIt() {
        Street street = Street.modelled(1);
        street.owner.kill();
        VirtualHousehold guest = street.add(RESTRICTED);
        street.run(3);
        street.owner.restart();
        street.run(3);
        assertThat(areLinked(guest, street.owner)).isTrue();
    }

    @Test
    void stoppingAndLeavingAreToldAtOnceEvenOverARelay() {
        Street street = Street.modelled(1);
        VirtualHousehold watcher = street.add(SYMMETRIC);
        VirtualHousehold stopper = street.add(SYMMETRIC);
        VirtualHousehold leaver = street.add(OPEN);
        street.run(5);
        stopper.act(node -> node.stop(street.internet.nowNanos()));
        street.run(0.2);
        leaver.act(node -> node.leave(street.internet.nowNanos()));
        street.run(0.2);

        assertThat(watcher.linked()).containsExactly(street.owner.id());
        assertThat(report(watcher, stopper).trouble()).isEqualTo(Trouble.STOPPED);
        assertThat(watcher.node().members()).noneMatch(member -> member.id().equals(leaver.id()));
    }

    @Test
    void keysAreRenewedWithoutRepairNoticing() {
        Street street = Street.modelled(1);
        VirtualHousehold guest = street.add(RESTRICTED);
        street.run(2);
        Inbox inbox = new Inbox(guest);
        List<Byte> types = new ArrayList<>();
        street.internet.setFilter(datagram -> types.add(datagram.bytes()[0]));
        street.run(13 * 3600);
        street.talk(guest, street.owner, 1);

        assertThat(types).filteredOn(type -> type == 0x11).hasSize(2);
        assertThat(inbox.events).isEmpty();
        assertThat(inbox.messages).hasSize(5);
    }

    @ParameterizedTest
    @ValueSource(longs = {64_000, 1_000_000, 10_000_000})
    void noSecondExceedsTheUploadCapAndTheLinksSurviveIt(long bitsPerSecond) {
        Street street = Street.modelled(1);
        VirtualHousehold guest = street.add(OPEN);
        street.owner.configure(new GroupSettings("", bitsPerSecond, GroupSettings.Hub.OFF, null));
        street.run(5);
        VirtualHousehold latecomer = street.add(OPEN);
        long[] sentByMilli = new long[8000];
        for (int milli = 0; milli < sentByMilli.length; milli++) {
            sentByMilli[milli] = street.owner.bytesUp();
            for (int i = 0; i < 3; i++) {
                street.send(street.owner, guest, new byte[Links.MAX_MESSAGE_BYTES]);
            }
            street.run(0.001);
        }

        long busiest = IntStream.range(1000, 8000)
                .mapToLong(i -> sentByMilli[i] - sentByMilli[i - 1000])
                .max()
                .orElseThrow();
        assertThat(busiest * 8).isBetween(bitsPerSecond * 7 / 10, bitsPerSecond);
        assertThat(areLinked(guest, street.owner)).isTrue();
        assertThat(areLinked(latecomer, street.owner)).isTrue();
        assertThat(Street.dropped(street.owner, "peer_upload_cap")).isPositive();
    }

    @Test
    void aDirectMessageCostsWhatTheSeamPromises() {
        Street street = Street.encrypted();
        VirtualHousehold guest = street.add(OPEN);
        street.run(2);
        long before = guest.bytesUp();
        street.send(guest, street.owner, new byte[100]);
        assertThat(guest.bytesUp() - before).isEqualTo(100 + Links.OVERHEAD_BYTES);
    }

    @Test
    void theModelledCiphersGiveDatagramsOfTheTrueSizes() {
        assertThat(sizesOfJoining(Street.modelled(1))).isNotEmpty().isEqualTo(sizesOfJoining(Street.encrypted()));
    }

    private static List<Integer> sizesOfJoining(Street street) {
        List<Integer> sizes = new ArrayList<>();
        street.internet.setFilter(datagram -> sizes.add(datagram.bytes().length));
        street.add(OPEN);
        street.run(0.2);
        return sizes.subList(0, 5);
    }
}
