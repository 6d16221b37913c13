package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.peer.GroupStatus;
import org.mendcast.bridge.peer.InvitationView;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.bridge.peer.MemberView;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.PeerReport;

/** The household's group: its standing, members and invitations. */
final class GroupEndpoints {
    private static final int DEFAULT_VALID_HOURS = 7 * 24;
    private static final int MAX_VALID_HOURS = 366 * 24;

    private final Group group;
    private final Television television;

    record GroupJson(
            String state,
            String name,
            String summary,
            HouseholdJson household,
            List<MemberJson> members,
            List<InvitationView> invitations) {}

    record HouseholdJson(
            String id,
            String name,
            boolean owner,
            boolean mayInvite,
            boolean hub,
            List<String> outsideAddresses,
            boolean reachable,
            boolean portMapped) {}

    record MemberJson(
            String id,
            String name,
            boolean owner,
            boolean hub,
            String link,
            String address,
            @Nullable Double roundTripMillis,
            @Nullable Long silentSeconds,
            long bytesIn,
            long bytesOut,
            long packetsGiven,
            long packetsTaken,
            double lossShare,
            boolean distrusted,
            String diagnosis) {}

    record NewInvitation(String code, QrImage qr) {}

    GroupEndpoints(Parts parts) {
        this.group = parts.group();
        this.television = parts.television();
    }

    void addTo(RouteTable routes) {
        routes.topic("group", this::describe);
        routes.command(
                "POST",
                "/api/group",
                request ->
                        group.create(request.fields("name").optionalText("name").orElse("")));
        routes.command("DELETE", "/api/group", request -> group.leave());
        routes.command(
                "POST",
                "/api/group/join",
                request -> group.join(request.fields("code").text("code")));
        routes.command("DELETE", "/api/group/members/{id}", this::remove);
        routes.add("POST", "/api/group/invitations", this::invite);
        routes.command("DELETE", "/api/group/invitations/{id}", this::revoke);
    }

    private GroupJson describe() {
        GroupStatus status = group.status();
        Map<PeerId, PeerReport> repairs =
                television.peers().stream().collect(Collectors.toMap(PeerReport::peer, report -> report));
        return new GroupJson(
                ApiJson.word(status.state()),
                status.groupName(),
                status.summary(),
                new HouseholdJson(
                        status.id(),
                        status.name(),
                        status.owner(),
                        status.mayInvite(),
                        status.hub(),
                        status.outsideAddresses(),
                        status.open(),
                        status.portMapped()),
                group.members().stream()
                        .map(member -> describe(member, repairs.get(member.id())))
                        .toList(),
                group.invitations());
    }

    private static MemberJson describe(MemberView member, @Nullable PeerReport repair) {
        return new MemberJson(
                member.id().toString(),
                member.name(),
                member.owner(),
                member.hub(),
                ApiJson.word(member.connection()),
                member.address(),
                member.roundTrip().isZero() ? null : member.roundTrip().toNanos() / 1e6,
                member.sinceHeard().map(Duration::toSeconds).orElse(null),
                member.bytesIn(),
                member.bytesOut(),
                repair == null ? 0 : repair.packetsFromPeer(),
                repair == null ? 0 : repair.packetsToPeer(),
                repair == null ? 0 : repair.lossShare(),
                repair != null && repair.distrusted(),
                member.diagnosis());
    }

    private HttpHandler invite(Request request) {
        Fields fields = request.fields("address", "validHours", "maxUses", "guestsMayInvite");
        String code = group.invite(new Invitations.Request(
                fields.optionalText("address").orElse(""),
                Duration.ofHours(
                        fields.optionalNumber("validHours", 1, MAX_VALID_HOURS).orElse(DEFAULT_VALID_HOURS)),
                fields.optionalNumber("maxUses", 0, 1_000_000).orElse(0),
                fields.optionalFlag("guestsMayInvite").orElse(false)));
        // A code means the same in capitals, which make a coarser QR code that is easier to scan.
        return Reply.created(new NewInvitation(code, QrImage.of(code.toUpperCase(Locale.ROOT))));
    }

    private void revoke(Request request) {
        if (group.invitations().stream().noneMatch(invitation -> invitation.id().equals(request.id()))) {
            throw ApiException.notFound("This household made no such invitation.");
        }
        group.revoke(request.id());
    }

    /** Any id will do, because in a large group the owner is linked to few of those whom it may have to remove. */
    private void remove(Request request) {
        if (!request.id().matches("[0-9a-fA-F]{16}")) {
            throw ApiException.badRequest("A member's id is 16 hexadecimal digits. Its Group page shows it.");
        }
        group.remove(new PeerId(Long.parseUnsignedLong(request.id(), 16)));
    }
}
