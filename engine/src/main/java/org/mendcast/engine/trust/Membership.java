package org.mendcast.engine.trust;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.HostPort;

/** This household's standing in its group, the invitations it gave out, and who has been removed. */
public final class Membership {
    /** When there are more, the oldest that is of no more use is forgotten. */
    static final int MAX_INVITATIONS = 256;

    static final int MAX_GUESTS_PER_INVITATION = 20_000;
    static final int MAX_REMOVALS = 8192;

    private final Cryptography crypto;
    private final Papers initial;
    private final PeerId self;
    private final Runnable onChange;
    private final Map<String, Invitation> invitations = new LinkedHashMap<>();
    private final List<Removal> removals = new ArrayList<>();
    private final Set<PeerId> removed = new HashSet<>();
    private @Nullable Credentials credentials;
    private @Nullable Denial denial;
    private String groupName;

    /** {@code onChange} runs whenever {@link #papers} has to be stored again. */
    public Membership(Cryptography crypto, Papers papers, Runnable onChange) {
        this.crypto = crypto;
        this.initial = papers;
        this.self = papers.linkKeys().shared().id();
        this.onChange = onChange;
        this.credentials = papers.credentials();
        this.groupName = papers.groupName();
        papers.invitations().forEach(this::adopt);
        removals.addAll(papers.removals());
        removals.forEach(removal -> removed.add(removal.member()));
    }

    public Papers papers() {
        return new Papers(
                linkKeys(), signingKeys(), group(), groupName, credentials, joinedWith(), invitations(), removals);
    }

    public Cryptography crypto() {
        return crypto;
    }

    public PeerId self() {
        return self;
    }

    public Key group() {
        return initial.group();
    }

    public KeyPair linkKeys() {
        return initial.linkKeys();
    }

    KeyPair signingKeys() {
        return initial.signingKeys();
    }

    public @Nullable InvitationCode joinedWith() {
        return initial.joinedWith();
    }

    /** Null until the inviter has let this household in. */
    public @Nullable Credentials credentials() {
        return credentials;
    }

    /** Why the inviter did not let this household in, if it said so. */
    public @Nullable Denial denial() {
        return denial;
    }

    public boolean isRemoved() {
        return credentials != null && excludes(credentials);
    }

    public boolean isRemoved(PeerId member) {
        return removed.contains(member);
    }

    /** A removed member could go on signing certificates, so all that rest on its word fall with it. */
    public boolean excludes(Credentials other) {
        return !removed.isEmpty() && other.lineage().stream().anyMatch(removed::contains);
    }

    public List<Invitation> invitations() {
        return List.copyOf(invitations.values());
    }

    public InvitationCode invite(HostPort address, Invitation.Terms terms, Instant now) {
        if (credentials == null) {
            throw new GroupException("This household is still joining a group. Invite others once it is in.");
        }
        if (isRemoved()) {
            throw new GroupException("This household was removed from its group. Leave the group to start another.");
        }
        if (!credentials.mayInvite()) {
            throw new GroupException("This household's own invitation does not let it invite others."
                    + " Ask the group's owner for a code.");
        }
        if (invitations.size() >= MAX_INVITATIONS) {
            Invitation spent = invitations.values().stream()
                    .filter(invitation -> invitation.denial(now).isPresent())
                    .findFirst()
                    .orElseThrow(() -> new GroupException(
                            MAX_INVITATIONS + " invitations are open already. Revoke one, or use one of them."));
            invitations.remove(spent.secret().id());
        }
        Secret secret = new Secret(crypto.random().nextLong(), crypto.random().nextLong());
        update(new Invitation(secret, address, terms, false, Map.of()));
        return new InvitationCode(group(), linkKeys().shared(), secret, address);
    }

    /** Takes in an invitation that another process made with the same papers. */
    public void adopt(Invitation invitation) {
        invitations.putIfAbsent(invitation.secret().id(), invitation);
    }

    public void revoke(String invitationId) {
        Invitation invitation = invitations.get(invitationId);
        if (invitation == null) {
            throw new GroupException("This household has made no such invitation.");
        }
        update(invitation.asRevoked());
    }

    public List<Removal> removals() {
        return Collections.unmodifiableList(removals);
    }

    public void remove(PeerId member) {
        if (credentials == null || !credentials.isOwner()) {
            throw new GroupException("Only the group's owner can remove a member.");
        }
        if (member.equals(self)) {
            throw new GroupException("The owner cannot be removed. Leave the group instead.");
        }
        if (removals.size() >= MAX_REMOVALS) {
            throw new GroupException("A group can remove " + MAX_REMOVALS + " members. Start a new group.");
        }
        if (!removed.contains(member)) {
            append(Removal.issue(crypto, signingKeys(), removals.size(), member));
        }
    }

    /** Takes a removal from another member, if it is the next in the list and the owner signed it. */
    public boolean learn(Removal removal) {
        boolean next = removal.index() == removals.size() && removals.size() < MAX_REMOVALS;
        if (!next || !removal.isSignedBy(crypto, group())) {
            return false;
        }
        append(removal);
        return true;
    }

    private void append(Removal removal) {
        removals.add(removal);
        removed.add(removal.member());
        // The member still has its code, and could come back under a new key.
        invitations.replaceAll((id, invitation) ->
                invitation.guests().containsKey(removal.member()) ? invitation.asRevoked() : invitation);
        onChange.run();
    }

    public String groupName() {
        return groupName;
    }

    void update(Invitation invitation) {
        invitations.put(invitation.secret().id(), invitation);
        onChange.run();
    }

    void onAdmitted(Credentials granted, String name) {
        credentials = granted;
        groupName = name;
        denial = null;
        onChange.run();
    }

    void onDenied(Denial reason) {
        denial = reason;
    }
}
