package org.mendcast.engine.sim.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.sim.membership.Router.Kind.OPEN;
import static org.mendcast.engine.sim.membership.Router.Kind.RESTRICTED;
import static org.mendcast.engine.sim.membership.Router.Kind.SYMMETRIC;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mendcast.engine.group.GroupInnards;
import org.mendcast.engine.group.GroupSettings.Hub;
import org.mendcast.engine.group.MemberReport;
import org.mendcast.engine.group.Viewing;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.sim.membership.Street.Inbox;

class LargeGroupTest {
    private static final ServiceKey RARE = new ServiceKey(900, 1);

    private final VirtualInternet internet = VirtualInternet.modelled(7);

    @ParameterizedTest
    @EnumSource(Hub.class)
    void everyoneHasEnoughLinksNobodyHoldsTheGroupTogetherAndItIsCheap(Hub form) {
        internet.setLoss(0.02);
        Region region = new Region(internet, 80, form);
        internet.run(200);
        List<VirtualHousehold> everyone =
                Stream.concat(region.members().stream(), region.hubs().stream()).toList();
        long before = everyone.stream().mapToLong(VirtualHousehold::bytesUp).sum();
        internet.run(120);

        assertThat((everyone.stream().mapToLong(VirtualHousehold::bytesUp).sum() - before) / 80 / 120)
                .isLessThan(50);
        assertThat(region.members())
                .allSatisfy(member -> assertThat(member.linked()).hasSizeBetween(4, 24));
        assertThat(new LinkGraph(everyone).cutMembers()).isZero();
        assertThat(region.viewersLinkedToDamaged()).isGreaterThan(2);
        assertThat(region.shareLinkedToViewers()).isGreaterThan(0.9);
        assertThat(region.admitNewcomers(4, 2)).allMatch(wait -> wait.helpersSeconds() <= 2);
    }

    @Test
    void theGroupClosesUpAfterLosingItsOwnerItsHubsAndAThirdOfItsMembers() {
        Region region = new Region(internet, 80, Hub.TABLES);
        internet.run(200);
        List<VirtualHousehold> members = region.members();
        region.hubs().forEach(VirtualHousehold::kill);
        IntStream.range(0, members.size())
                .filter(i -> i % 3 == 0)
                .forEach(i -> members.get(i).kill());
        // An idle member whose links all rest, and all to the dead, is the last to find out.
        internet.run(200);

        assertThat(new LinkGraph(region.members()).cutMembers()).isZero();
        assertThat(region.members())
                .allSatisfy(member -> assertThat(member.linked()).hasSizeBetween(4, 24));
    }

    @ParameterizedTest
    @EnumSource(names = {"TABLES", "FORWARDING"})
    void aHubBringsTheOnlyTwoViewersOfAServiceTogetherAtOnce(Hub form) {
        Region region = new Region(internet, 80, form);
        internet.run(30);
        VirtualHousehold one = region.members().get(20);
        VirtualHousehold other = strangerTo(one, region);
        watch(one, RARE, "Rare", false);
        internet.run(5);
        watch(other, RARE, "Rare", false);
        internet.run(1);
        assertThat(Street.areLinked(one, other)).isTrue();
    }

    @Test
    void viewersOfOneServiceOnDifferentTransmittersAreLinked() {
        Region region = new Region(internet, 80, Hub.TABLES);
        internet.run(30);
        VirtualHousehold one = region.members().get(20);
        VirtualHousehold other = strangerTo(one, region);
        watch(one, RARE, "Rare TV", false);
        internet.run(5);
        watch(other, new ServiceKey(31_000, 77), "RARE-TV HD", true);
        internet.run(1);
        assertThat(Street.areLinked(one, other)).isTrue();
    }

    @Test
    void membersMoveToAnotherHubWithoutLosingALinkOrAMessage() {
        Street street = Street.modelled(1);
        List<VirtualHousehold> hubs = IntStream.range(0, 3)
                .mapToObj(i -> street.add(OPEN).asHub(Hub.TABLES))
                .toList();
        IntStream.range(0, 40).forEach(i -> street.add(RESTRICTED));
        VirtualHousehold one = street.add(RESTRICTED);
        VirtualHousehold other = street.add(RESTRICTED);
        for (VirtualHousehold viewer : List.of(one, other)) {
            viewer.act(node -> node.setReception(List.of(new Viewing(RARE, "", false)), List.of(), 0));
        }
        street.run(90);
        VirtualHousehold leaving = hubs.stream()
                .filter(hub -> Street.areLinked(one, hub))
                .findFirst()
                .orElseThrow();
        Inbox inbox = new Inbox(other);
        leaving.act(node -> node.stop(street.internet.nowNanos()));
        street.talk(one, other, 4);

        assertThat(inbox.messages).hasSize(20);
        assertThat(hubs)
                .filteredOn(hub -> Street.areLinked(one, hub))
                .hasSize(2)
                .doesNotContain(leaving);
    }

    @Test
    void damagedViewersDriftTowardsNearHelpers() {
        Street street = Street.modelled(1);
        street.internet.setLatency(0.1);
        for (int i = 0; i < 60; i++) {
            watch(street.add(OPEN), street, true);
            street.run(0.1);
        }
        street.run(5);
        double atFirst = meanRoundTripNanos(street);
        for (int minute = 0; minute < 7; minute++) {
            street.all.stream().skip(1).forEach(viewer -> watch(viewer, street, true));
            street.run(60);
        }
        assertThat(meanRoundTripNanos(street)).isLessThan(atFirst * 0.95);
    }

    @Test
    void aViewerHasSixHelpersWithinASecondOfItsReceptionFailing() {
        Street street = Street.modelled(1);
        IntStream.range(0, 40).forEach(i -> street.add(OPEN));
        street.run(70);
        List<VirtualHousehold> viewers = street.all.subList(10, 30);
        for (VirtualHousehold viewer : viewers) {
            watch(viewer, street, false);
            street.run(1);
        }
        VirtualHousehold last = viewers.get(viewers.size() - 1);

        watch(last, street, true);
        street.run(1);

        assertThat(viewers).filteredOn(viewer -> Street.areLinked(last, viewer)).hasSizeGreaterThanOrEqualTo(6);
    }

    @ParameterizedTest
    @EnumSource(names = {"TABLES", "FORWARDING"})
    void linksFollowNeedAndADamagedViewerStaysCheap(Hub form) {
        Street street = streetWithHubs(2, form);
        List<VirtualHousehold> viewers = IntStream.range(0, 30)
                .mapToObj(i -> street.add(i % 3 == 0 ? OPEN : RESTRICTED))
                .toList();
        street.run(90);
        for (VirtualHousehold viewer : viewers) {
            watch(viewer, street, false);
            street.run(5);
        }
        street.run(600);
        assertThat(viewers.stream()
                        .mapToInt(viewer -> viewer.linked().size())
                        .average()
                        .orElseThrow())
                .isBetween(4.0, 6.0);
        VirtualHousehold last = viewers.get(viewers.size() - 1);
        long before = last.bytesUp();

        watch(last, street, true);
        street.run(1);
        List<VirtualHousehold> helpers = viewers.stream()
                .filter(viewer -> Street.areLinked(last, viewer))
                .toList();
        assertThat(helpers).hasSizeGreaterThanOrEqualTo(6);

        helpers.subList(0, 3).forEach(helper -> helper.act(node -> node.stop(street.internet.nowNanos())));
        street.run(1);
        assertThat(viewers).filteredOn(viewer -> Street.areLinked(last, viewer)).hasSizeGreaterThanOrEqualTo(6);
        street.run(98);
        assertThat((last.bytesUp() - before) / 100).isLessThan(200);
    }

    @Test
    void aHelperThatDoesNotAnswerHoldsNoPlace() {
        Street street = streetWithHubs(2, Hub.TABLES);
        IntStream.range(0, 30).forEach(i -> watch(street.add(OPEN), street, List.of()));
        street.run(90);
        List<Viewing> viewing = List.of(new Viewing(RARE, "", false));
        List<VirtualHousehold> gone = street.all.subList(10, 12);
        gone.forEach(viewer -> watch(viewer, street, viewing));
        street.run(5);
        gone.forEach(VirtualHousehold::kill);
        List<VirtualHousehold> lenders = List.copyOf(street.all.subList(3, street.all.size()));
        VirtualHousehold newcomer = street.add(RESTRICTED);
        watch(newcomer, street, viewing);
        street.run(2);

        assertThat(lenders)
                .filteredOn(lender -> Street.areLinked(newcomer, lender))
                .hasSizeGreaterThanOrEqualTo(2);
    }

    @Test
    void twoViewersOnOneTransmitterFindEachOtherAmongManyHubs() {
        Street street = streetWithHubs(24, Hub.TABLES);
        List<VirtualHousehold> members =
                IntStream.range(0, 16).mapToObj(i -> street.add(RESTRICTED)).toList();
        members.forEach(member -> watch(member, street, List.of()));
        street.run(300);
        for (int pair = 0; pair < members.size() / 2; pair++) {
            List<Viewing> viewing = List.of(new Viewing(new ServiceKey(RARE.transportStreamId(), 1 + pair), "", false));
            watch(members.get(2 * pair), street, viewing);
            street.run(20);
            watch(members.get(2 * pair + 1), street, viewing);
            street.run(1);
            assertThat(Street.areLinked(members.get(2 * pair), members.get(2 * pair + 1)))
                    .as("pair %d", pair)
                    .isTrue();
        }
    }

    @Test
    void restingLinksKeepTheirHolesOpenAndNoticeAMemberThatHasGone() {
        Street street = streetWithHubs(2, Hub.TABLES);
        IntStream.range(0, 30).forEach(i -> street.add(i % 5 == 0 ? SYMMETRIC : RESTRICTED));
        street.run(400);
        VirtualHousehold hub = street.all.get(1);
        List<VirtualHousehold> members = street.all.stream()
                .filter(member -> Street.areLinked(hub, member))
                .toList();
        List<Inbox> inboxes = members.stream().map(Inbox::new).toList();
        for (int round = 0; round < 5; round++) {
            street.run(131);
            members.forEach(member -> street.send(hub, member, new byte[1]));
        }
        street.run(1);
        assertThat(inboxes).hasSizeGreaterThan(10).allMatch(inbox -> inbox.messages.size() == 5);

        street.run(10);
        VirtualHousehold gone = members.get(members.size() - 1);
        gone.kill();
        street.run(65);
        assertThat(hub.linked()).doesNotContain(gone.id());
        hub.kill();
        street.run(170);
        assertThat(members).noneMatch(member -> member.linked().contains(hub.id()));
    }

    private static Street streetWithHubs(int count, Hub form) {
        Street street = Street.modelled(1);
        for (int i = 0; i < count; i++) {
            street.add(OPEN).asHub(form);
            street.run(1);
        }
        return street;
    }

    private static void watch(VirtualHousehold household, Street street, List<Viewing> viewings) {
        List<Integer> multiplexes = List.of(RARE.transportStreamId());
        household.act(node -> node.setReception(viewings, multiplexes, street.internet.nowNanos()));
    }

    private static void watch(VirtualHousehold household, Street street, boolean damaged) {
        List<Viewing> viewings = List.of(new Viewing(RARE, "", damaged));
        household.act(node -> node.setReception(viewings, List.of(), street.internet.nowNanos()));
    }

    @Test
    void hopsCountTheLinksToCleanReception() {
        Street street = Street.modelled(1);
        VirtualHousehold clean = street.add(OPEN);
        VirtualHousehold damaged = street.add(OPEN);
        clean.act(node -> node.setReception(List.of(new Viewing(RARE, "", false)), List.of(), 0));
        damaged.act(node -> node.setReception(List.of(new Viewing(RARE, "", true)), List.of(), 0));
        street.run(15);
        assertThat(GroupInnards.hopsToCleanCopy(clean.node(), RARE)).hasValue(0);
        assertThat(GroupInnards.hopsToCleanCopy(damaged.node(), RARE)).hasValue(1);

        clean.act(node -> node.stop(street.internet.nowNanos()));
        street.run(1);
        assertThat(GroupInnards.hopsToCleanCopy(damaged.node(), RARE)).isEmpty();
    }

    private static double meanRoundTripNanos(Street street) {
        return street.all.stream()
                .flatMap(household -> household.node().members().stream())
                .filter(member -> member.linked() && member.roundTripNanos() > 0)
                .mapToLong(MemberReport::roundTripNanos)
                .average()
                .orElseThrow();
    }

    private static VirtualHousehold strangerTo(VirtualHousehold household, Region region) {
        return region.members().stream()
                .skip(30)
                .filter(other -> !other.linked().contains(household.id()))
                .findFirst()
                .orElseThrow();
    }

    private void watch(VirtualHousehold household, ServiceKey service, String name, boolean damaged) {
        List<Viewing> viewings = List.of(new Viewing(service, name, damaged));
        household.act(node -> node.setReception(viewings, List.of(service.transportStreamId()), internet.nowNanos()));
    }
}
