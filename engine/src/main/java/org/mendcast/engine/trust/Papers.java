package org.mendcast.engine.trust;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.MalformedException;

/**
 * All that a household must keep to stay in its group. Its keys are made for this one group.
 *
 * @param group the owner's public signing key, which names the group
 * @param credentials null until the inviter has answered
 * @param joinedWith null for the owner
 */
public record Papers(
        KeyPair linkKeys,
        KeyPair signingKeys,
        Key group,
        String groupName,
        @Nullable Credentials credentials,
        @Nullable InvitationCode joinedWith,
        List<Invitation> invitations,
        List<Removal> removals) {

    public Papers {
        if (credentials == null && joinedWith == null) {
            throw new MalformedException("neither credentials nor an invitation");
        }
        invitations = List.copyOf(invitations);
        removals = List.copyOf(removals);
    }

    /** Those of the owner of a new group. */
    public static Papers found(Cryptography crypto, String groupName) {
        KeyPair link = crypto.newLinkKeys();
        KeyPair signing = crypto.newSigningKeys();
        Key group = signing.shared();
        int rights = Certificate.OWNER | Certificate.MAY_INVITE;
        var credentials =
                new Credentials(List.of(Certificate.issue(crypto, group, signing, link.shared(), group, rights)));
        return new Papers(link, signing, group, Fields.cleanName(groupName), credentials, null, List.of(), List.of());
    }

    /** Those of a newcomer who has yet to call its inviter. */
    public static Papers applyWith(Cryptography crypto, InvitationCode code) {
        return new Papers(
                crypto.newLinkKeys(), crypto.newSigningKeys(), code.group(), "", null, code, List.of(), List.of());
    }
}
