package org.mendcast.bridge.peer;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Invitation;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.trust.KeyPair;
import org.mendcast.engine.trust.Papers;
import org.mendcast.engine.trust.Removal;
import org.mendcast.engine.trust.Secret;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.HostPort;

/**
 * The contents of {@code group.json}. Keys and certificates are in hexadecimal, as on the wire.
 *
 * @param leftInvitation the code that the household came in with and has since left by, which {@code --join} ignores
 */
record GroupDocument(
        @Nullable StoredPapers papers, @Nullable String leftInvitation) {
    static final GroupDocument EMPTY = new GroupDocument(null, null);
    private static final HexFormat HEX = HexFormat.of();

    GroupDocument {
        if (papers != null) {
            // Whatever cannot be decoded makes the file a damaged one, which is never overwritten.
            papers.decode();
        }
    }

    static GroupDocument of(Papers papers) {
        Credentials credentials = papers.credentials();
        InvitationCode code = papers.joinedWith();
        StoredPapers stored = new StoredPapers(
                hex(papers.group()),
                papers.groupName(),
                StoredKeys.of(papers.linkKeys()),
                StoredKeys.of(papers.signingKeys()),
                credentials == null ? null : HEX.formatHex(credentials.toBytes()),
                code == null ? null : code.text(),
                papers.invitations().stream().map(StoredInvitation::of).toList(),
                papers.removals().stream().map(GroupDocument::hex).toList());
        return new GroupDocument(stored, null);
    }

    Optional<Papers> decode() {
        return Optional.ofNullable(papers).map(StoredPapers::decode);
    }

    static String hex(Key key) {
        return HEX.formatHex(key.bytes());
    }

    static Key key(String hex) {
        return new Key(HEX.parseHex(hex));
    }

    private static String hex(Removal removal) {
        ByteBuffer out = ByteBuffer.allocate(Removal.BYTES);
        removal.write(out);
        return HEX.formatHex(out.array());
    }

    private static ByteBuffer buffer(String hex) {
        return ByteBuffer.wrap(HEX.parseHex(hex));
    }

    record StoredPapers(
            String group,
            String groupName,
            StoredKeys linkKeys,
            StoredKeys signingKeys,
            @Nullable String credentials,
            @Nullable String joinedWith,
            List<StoredInvitation> invitations,
            List<String> removals) {

        Papers decode() {
            return new Papers(
                    linkKeys.decode(),
                    signingKeys.decode(),
                    key(group),
                    Fields.cleanName(groupName),
                    credentials == null ? null : Credentials.read(buffer(credentials)),
                    joinedWith == null ? null : InvitationCode.parse(joinedWith),
                    invitations.stream().map(StoredInvitation::decode).toList(),
                    removals.stream().map(hex -> Removal.read(buffer(hex))).toList());
        }
    }

    record StoredKeys(String secret, String shared) {
        static StoredKeys of(KeyPair keys) {
            return new StoredKeys(hex(keys.secret()), hex(keys.shared()));
        }

        KeyPair decode() {
            return new KeyPair(key(secret), key(shared));
        }
    }

    record StoredInvitation(
            String secret,
            String address,
            String expires,
            int maxUses,
            boolean guestsMayInvite,
            boolean revoked,
            Map<String, String> guests) {

        static StoredInvitation of(Invitation invitation) {
            Map<String, String> guests = new LinkedHashMap<>();
            invitation.guests().forEach((id, name) -> guests.put(id.toString(), name));
            Invitation.Terms terms = invitation.terms();
            return new StoredInvitation(
                    HEX.formatHex(invitation.secret().bytes()),
                    invitation.address().toString(),
                    terms.expires().toString(),
                    terms.maxUses(),
                    terms.guestsMayInvite(),
                    invitation.revoked(),
                    guests);
        }

        Invitation decode() {
            Map<PeerId, String> byId = new LinkedHashMap<>();
            guests.forEach(
                    (id, name) -> byId.put(new PeerId(HexFormat.fromHexDigitsToLong(id)), Fields.cleanName(name)));
            Invitation.Terms terms = new Invitation.Terms(Instant.parse(expires), maxUses, guestsMayInvite);
            return new Invitation(Secret.read(buffer(secret)), HostPort.parse(address, 0), terms, revoked, byId);
        }
    }
}
