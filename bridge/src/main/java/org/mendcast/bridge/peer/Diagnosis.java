package org.mendcast.bridge.peer;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.mendcast.engine.group.MemberReport;
import org.mendcast.engine.group.Reachability;
import org.mendcast.engine.group.Trouble;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.HostPort;

/** Says in plain words what is the matter with the group, and what to do about it. */
final class Diagnosis {
    private Diagnosis() {}

    static String nameOf(PeerId id, String name) {
        return name.isBlank() ? "Household " + id.toString().substring(0, 4) : name;
    }

    static String of(MemberReport member, String relayName) {
        if (member.linked()) {
            return member.relay() == null
                    ? ""
                    : "The routers allow no direct link, so " + relayName + " relays. Forwarding the peer port (UDP)"
                            + " on either router would make it direct.";
        }
        return switch (member.trouble()) {
            case NONE -> "No link is needed at the moment, or one is being made.";
            case STOPPED -> "Its Mendcast was stopped. The link comes back when it starts again.";
            case FULL -> "It has as many links as it can take. This household will ask again later.";
            case WENT_SILENT -> "It stopped answering: it has lost power or its connection, or this household has.";
            case NO_ADDRESS ->
                member.hostName() == null
                        ? "No address is known for it. It will be found when it calls any member."
                        : "Its name " + member.hostName().host()
                                + " cannot be looked up. Check the name and its DNS entry.";
            case NO_ANSWER -> "It answers neither directly nor through other members, so it is probably off.";
            case NO_ANSWER_AND_NO_RELAY ->
                "It does not answer at " + member.address() + ", and no other member is there to relay. Either it is"
                        + " off, its router does not forward that UDP port, or this household is offline"
                        + " or was removed.";
        };
    }

    static String ofJoining(Membership membership, List<MemberReport> members) {
        if (membership.denial() != null) {
            return switch (membership.denial()) {
                case EXPIRED -> "The invitation has expired. Ask for a new one.";
                case REVOKED -> "The invitation was revoked. Ask for a new one.";
                case USED_UP -> "The invitation has been used as often as it allows. Ask for a new one.";
            };
        }
        HostPort inviter = requireNonNull(membership.joinedWith()).address();
        return switch (members.isEmpty() ? Trouble.NONE : members.get(0).trouble()) {
            case NONE -> "Calling the inviter at " + inviter + ".";
            case NO_ADDRESS -> "The inviter's name " + inviter.host() + " cannot be looked up. Still trying.";
            default ->
                "The inviter does not answer at " + inviter + ". Its Mendcast must be running, and its router must"
                        + " forward UDP port " + inviter.port() + " to it. Still trying.";
        };
    }

    static String ofReachability(Reachability.Report reach, int linkedMembers, int port) {
        if (reach.mapped()) {
            return "The router passes the peer port on, so members can call this household directly.";
        }
        if (linkedMembers == 0) {
            return "No member is linked. For others to join, the router must forward UDP port " + port
                    + " to this machine.";
        }
        if (reach.open()) {
            return "Members can call this household directly.";
        }
        return reach.portVaries()
                ? "The router gives each member a different port, so some links need a relay. Forwarding UDP port "
                        + port + " to this machine would make them direct."
                : "This household is behind a router, and members reach it through holes that it keeps open. To invite"
                        + " others from here, forward UDP port " + port + " to this machine.";
    }
}
