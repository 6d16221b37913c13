package org.mendcast.bridge.peer;

import java.time.Instant;

/**
 * An invitation that this household made, without its secret.
 *
 * @param maxUses 0 for no limit
 * @param usable it would let one more household in
 */
public record InvitationView(
        String id,
        String address,
        Instant expires,
        int maxUses,
        int uses,
        boolean guestsMayInvite,
        boolean revoked,
        boolean usable) {}
