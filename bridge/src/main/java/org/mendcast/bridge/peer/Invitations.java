package org.mendcast.bridge.peer;

import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.trust.GroupException;
import org.mendcast.engine.trust.Invitation;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.trust.NoiseCryptography;
import org.mendcast.engine.trust.Papers;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

/** Makes invitations, with or without a bridge running on the folder. */
public final class Invitations {
    static final String DEFAULT_GROUP_NAME = "Mendcast group";
    private static final Duration LONGEST_VALIDITY = Duration.ofDays(366);

    private Invitations() {}

    /**
     * What an invitation is to allow.
     *
     * @param address {@code HOST[:PORT]} at which the guests will call; blank for the household's public address
     * @param maxUses 0 for no limit
     */
    public record Request(String address, Duration validity, int maxUses, boolean guestsMayInvite) {
        public Request {
            if (validity.compareTo(Duration.ofSeconds(1)) < 0 || validity.compareTo(LONGEST_VALIDITY) > 0) {
                throw new Refusal("An invitation can last from a second to a year.");
            }
            if (maxUses < 0) {
                throw new Refusal("The number of uses cannot be negative. Use 0 for no limit.");
            }
        }

        Invitation.Terms terms(Instant now) {
            return new Invitation.Terms(now.plus(validity), maxUses, guestsMayInvite);
        }

        HostPort where(String fallback, int peerPort) {
            String text = address.isBlank() ? fallback : address;
            if (text.isBlank()) {
                throw new Refusal("Say at which address other households can reach this one, such as"
                        + " tv.example.org:5005: give --address, or set public-address.");
            }
            HostPort where = refusing(() -> HostPort.parse(text, peerPort));
            if (where.isLiteral()
                    && Addresses.literal(where).filter(Address::isUnicast).isEmpty()) {
                throw new Refusal(
                        "Nobody could call " + where + ". Give the address that others know this household by.");
            }
            return where;
        }
    }

    /** Stores a new invitation, and a new group if there is none. A running bridge finds it within a second. */
    public static String make(DataDirectory folder, Settings settings, Request request) {
        HostPort address =
                request.where(settings.get(SettingTable.PUBLIC_ADDRESS), settings.get(SettingTable.PEER_PORT));
        GroupFiles files = new GroupFiles(folder);
        return files.exclusively(() -> {
            Cryptography crypto = new NoiseCryptography();
            Papers papers = files.read().decode().orElseGet(() -> Papers.found(crypto, DEFAULT_GROUP_NAME));
            Membership membership = new Membership(crypto, papers, () -> {});
            Instant now = Instant.now();
            InvitationCode code = refusing(() -> membership.invite(address, request.terms(now), now));
            files.write(GroupDocument.of(membership.papers()));
            return code.text();
        });
    }

    /** Passes on the engine's objections, whose messages are written for the household. */
    static <T> T refusing(Supplier<T> action) {
        try {
            return action.get();
        } catch (GroupException | MalformedException objection) {
            throw new Refusal(String.valueOf(objection.getMessage()), objection);
        }
    }
}
