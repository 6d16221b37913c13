package org.mendcast.bridge.peer;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.group.MemberReport;
import org.mendcast.engine.group.Reachability;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Invitation;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;

/** Turns the running group into what the page shows. Only under the engine's lock. */
final class GroupViews {
    private GroupViews() {}

    static GroupStatus alone(GroupSettings settings) {
        String summary = "This household is in no group. Join one with an invitation, or invite others to start one.";
        boolean hub = settings.hub() != GroupSettings.Hub.OFF;
        return new GroupStatus(
                GroupStatus.State.NONE,
                "",
                "",
                settings.name(),
                false,
                false,
                hub,
                List.of(),
                false,
                false,
                0,
                summary);
    }

    static GroupStatus status(GroupNode group, GroupSettings settings, int port) {
        Membership membership = group.membership();
        Credentials credentials = membership.credentials();
        Reachability.Report reach = group.reachability();
        List<MemberReport> members = group.members();
        int linked = (int) members.stream().filter(MemberReport::linked).count();
        GroupStatus.State state = GroupStatus.State.MEMBER;
        String summary = Diagnosis.ofReachability(reach, linked, port);
        if (credentials == null) {
            state = membership.denial() == null ? GroupStatus.State.JOINING : GroupStatus.State.REFUSED;
            summary = Diagnosis.ofJoining(membership, members);
        } else if (membership.isRemoved()) {
            state = GroupStatus.State.REMOVED;
            summary = "The group's owner has removed this household, or the member who invited it."
                    + " A new invitation would let it in again.";
        }
        return new GroupStatus(
                state,
                membership.groupName(),
                group.self().toString(),
                Diagnosis.nameOf(group.self(), settings.name()),
                credentials != null && credentials.isOwner(),
                credentials != null && credentials.mayInvite() && !membership.isRemoved(),
                settings.hub() != GroupSettings.Hub.OFF,
                reach.outsideAddresses().stream().map(Address::toString).toList(),
                reach.open(),
                reach.mapped(),
                linked,
                summary);
    }

    /** Includes this household's guests who are out of sight, so that the owner can remove any of them. */
    static List<MemberView> members(GroupNode group, long nowNanos) {
        Membership membership = group.membership();
        if (membership.credentials() == null || membership.isRemoved()) {
            return List.of();
        }
        Map<PeerId, MemberReport> reports = new LinkedHashMap<>();
        group.members().forEach(report -> reports.put(report.id(), report));
        Map<PeerId, MemberView> views = new LinkedHashMap<>();
        for (MemberReport report : reports.values()) {
            MemberReport relay = report.relay() == null ? null : reports.get(report.relay());
            String relayName = relay == null ? "another member" : Diagnosis.nameOf(relay.id(), relay.name());
            views.put(report.id(), view(report, relayName, nowNanos));
        }
        for (Invitation invitation : membership.invitations()) {
            invitation.guests().forEach((id, name) -> views.computeIfAbsent(id, unused -> outOfSight(id, name)));
        }
        return views.values().stream()
                .filter(view -> !membership.isRemoved(view.id()))
                .sorted(Comparator.comparing((MemberView view) -> view.connection() == MemberView.Connection.NONE)
                        .thenComparing(MemberView::name, String.CASE_INSENSITIVE_ORDER))
                .toList();
    }

    private static MemberView view(MemberReport report, String relayName, long nowNanos) {
        MemberView.Connection linked =
                report.relay() == null ? MemberView.Connection.DIRECT : MemberView.Connection.RELAYED;
        return new MemberView(
                report.id(),
                Diagnosis.nameOf(report.id(), report.name()),
                report.owner(),
                report.hub(),
                report.linked() ? linked : MemberView.Connection.NONE,
                Objects.toString(report.address(), ""),
                Duration.ofNanos(report.roundTripNanos()),
                report.heardNanos().stream()
                        .mapToObj(heard -> Duration.ofNanos(nowNanos - heard))
                        .findFirst(),
                report.bytesIn(),
                report.bytesOut(),
                Diagnosis.of(report, relayName));
    }

    private static MemberView outOfSight(PeerId id, String name) {
        return new MemberView(
                id,
                Diagnosis.nameOf(id, name),
                false,
                false,
                MemberView.Connection.NONE,
                "",
                Duration.ZERO,
                Optional.empty(),
                0,
                0,
                "It joined through this household. It has left since, or is linked to other members.");
    }

    static List<InvitationView> invitations(GroupNode group, Instant now) {
        return group.membership().invitations().stream()
                .map(invitation -> new InvitationView(
                        invitation.secret().id(),
                        invitation.address().toString(),
                        invitation.terms().expires(),
                        invitation.terms().maxUses(),
                        invitation.guests().size(),
                        invitation.terms().guestsMayInvite(),
                        invitation.revoked(),
                        invitation.denial(now).isEmpty()))
                .toList();
    }
}
