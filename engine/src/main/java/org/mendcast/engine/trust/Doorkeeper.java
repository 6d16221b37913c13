package org.mendcast.engine.trust;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.wire.Fields;

/** Writes and judges what the two handshake messages say about membership. */
public final class Doorkeeper {
    private static final int MEMBER = 0;
    private static final int NEWCOMER = 1;
    private static final int FIRST_DENIAL = 2;
    private static final int MAX_BYTES = 1024;

    private final Membership membership;
    private final Cryptography crypto;
    private final Supplier<Instant> wallClock;
    private final Supplier<String> householdName;

    /**
     * The answer to a caller.
     *
     * @param caller null if the reply is a denial
     */
    public record Verdict(ByteBuffer reply, @Nullable Credentials caller) {}

    public Doorkeeper(Membership membership, Supplier<Instant> wallClock, Supplier<String> householdName) {
        this.membership = membership;
        this.crypto = membership.crypto();
        this.wallClock = wallClock;
        this.householdName = householdName;
    }

    public Membership membership() {
        return membership;
    }

    /** What this household says when it calls. */
    public byte[] introduction() {
        ByteBuffer out = ByteBuffer.allocate(MAX_BYTES);
        Credentials own = membership.credentials();
        if (own != null) {
            out.put((byte) MEMBER).put(own.toBytes());
        } else {
            out.put((byte) NEWCOMER)
                    .put(requireNonNull(membership.joinedWith()).secret().bytes());
            membership.signingKeys().shared().write(out);
            Fields.putText(out, Fields.cleanName(householdName.get()));
        }
        return Fields.written(out);
    }

    /** The longest reply that a member with a chain of this depth may give to {@link #introduction}. */
    public int replyBytes(int depth) {
        int welcome = membership.credentials() == null ? Certificate.BYTES + 1 + Fields.MAX_NAME_BYTES : 0;
        return 2 + depth * Certificate.BYTES + welcome;
    }

    /** Null for a caller who deserves no answer at all. */
    public @Nullable Verdict examine(Key caller, ByteBuffer introduction) {
        Credentials own = membership.credentials();
        if (own == null || membership.isRemoved() || membership.isRemoved(caller.id())) {
            return null;
        }
        int mode = Fields.u8(introduction);
        if (mode == NEWCOMER) {
            return admit(own, caller, introduction);
        }
        Credentials shown = mode == MEMBER ? checked(Credentials.read(introduction), caller) : null;
        return shown == null
                ? null
                : new Verdict(reply(MEMBER).put(own.toBytes()).flip(), shown);
    }

    private @Nullable Verdict admit(Credentials own, Key caller, ByteBuffer introduction) {
        Secret secret = Secret.read(introduction);
        Key signingKey = Key.read(introduction);
        String name = Fields.cleanName(Fields.text(introduction));
        Invitation invitation = membership.invitations().stream()
                .filter(candidate -> candidate.secret().matches(secret))
                .findFirst()
                .orElse(null);
        if (invitation == null || !own.mayInvite()) {
            return null;
        }
        // A guest whose answer was lost asks again, and is not counted twice.
        if (!invitation.guests().containsKey(caller.id())) {
            Optional<Denial> denial = invitation.guests().size() >= Membership.MAX_GUESTS_PER_INVITATION
                    ? Optional.of(Denial.USED_UP)
                    : invitation.denial(wallClock.get());
            if (denial.isPresent()) {
                return new Verdict(reply(FIRST_DENIAL + denial.get().ordinal()).flip(), null);
            }
            membership.update(invitation.withGuest(caller.id(), name));
        }
        int rights = invitation.terms().guestsMayInvite() ? Certificate.MAY_INVITE : 0;
        Certificate granted =
                Certificate.issue(crypto, membership.group(), membership.signingKeys(), caller, signingKey, rights);
        ByteBuffer reply = reply(NEWCOMER).put(own.toBytes());
        granted.write(reply);
        Fields.putText(reply, Fields.cleanName(membership.groupName()));
        return new Verdict(reply.flip(), own.extend(granted));
    }

    /** The credentials of the member who answered, or null if no link is to be made. */
    public @Nullable Credentials onReply(Key responder, ByteBuffer reply) {
        int verdict = Fields.u8(reply);
        boolean joining = membership.credentials() == null;
        if (verdict >= FIRST_DENIAL) {
            if (joining && verdict - FIRST_DENIAL < Denial.values().length) {
                membership.onDenied(Denial.values()[verdict - FIRST_DENIAL]);
            }
            return null;
        }
        Credentials shown = checked(Credentials.read(reply), responder);
        if (shown == null || !joining) {
            return shown;
        }
        Credentials granted = checked(
                shown.extend(Certificate.read(reply)), membership.linkKeys().shared());
        if (granted == null) {
            return null;
        }
        membership.onAdmitted(granted, Fields.cleanName(Fields.text(reply)));
        return shown;
    }

    private @Nullable Credentials checked(Credentials shown, Key holder) {
        return !membership.excludes(shown) && shown.proves(crypto, membership.group(), holder) ? shown : null;
    }

    private static ByteBuffer reply(int verdict) {
        return ByteBuffer.allocate(MAX_BYTES).put((byte) verdict);
    }
}
