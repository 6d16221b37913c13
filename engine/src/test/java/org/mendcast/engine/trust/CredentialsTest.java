package org.mendcast.engine.trust;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CredentialsTest {
    private final Cryptography crypto = new NoiseCryptography();
    private final Papers owner = Papers.found(crypto, "");
    private final KeyPair memberSigning = crypto.newSigningKeys();
    private final Key member = crypto.newLinkKeys().shared();
    private final Key guest = crypto.newLinkKeys().shared();

    @Test
    void aGuestIsValidOnlyIfItsInviterMayInvite() {
        assertThat(guestOfMemberWith(Certificate.MAY_INVITE, 0).proves(crypto, owner.group(), guest))
                .isTrue();
        assertThat(guestOfMemberWith(0, 0).proves(crypto, owner.group(), guest)).isFalse();
    }

    @Test
    void aChainHoldsForOneGroupAndOneKey() {
        Credentials credentials = guestOfMemberWith(Certificate.MAY_INVITE, 0);
        assertThat(credentials.proves(crypto, Papers.found(crypto, "").group(), guest))
                .isFalse();
        assertThat(credentials.proves(crypto, owner.group(), member)).isFalse();
    }

    @Test
    void aMemberCannotMakeAnOwnerOrARemoval() {
        assertThat(guestOfMemberWith(Certificate.MAY_INVITE, Certificate.OWNER).isOwner())
                .isFalse();
        Membership membership = new Membership(crypto, owner, () -> {});
        assertThat(membership.learn(Removal.issue(crypto, memberSigning, 0, guest.id())))
                .isFalse();
        assertThat(membership.learn(Removal.issue(crypto, owner.signingKeys(), 0, guest.id())))
                .isTrue();
    }

    private Credentials guestOfMemberWith(int memberRights, int guestRights) {
        Key group = owner.group();
        return owner.credentials()
                .extend(Certificate.issue(
                        crypto, group, owner.signingKeys(), member, memberSigning.shared(), memberRights))
                .extend(Certificate.issue(crypto, group, memberSigning, guest, guest, guestRights));
    }
}
