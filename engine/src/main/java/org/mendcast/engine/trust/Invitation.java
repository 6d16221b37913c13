package org.mendcast.engine.trust;

import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.HostPort;

/**
 * The inviter's record of a code that it handed out. Only the inviter's clock and count decide.
 *
 * @param guests those who came in with it, and the names they gave
 */
public record Invitation(Secret secret, HostPort address, Terms terms, boolean revoked, Map<PeerId, String> guests) {
    /**
     * What a code allows.
     *
     * @param maxUses 0 for no limit
     */
    public record Terms(Instant expires, int maxUses, boolean guestsMayInvite) {}

    public Invitation {
        guests = Collections.unmodifiableMap(new LinkedHashMap<>(guests));
    }

    /** Why it would not let one more household in, if it would not. */
    public Optional<Denial> denial(Instant now) {
        if (revoked) {
            return Optional.of(Denial.REVOKED);
        }
        if (!now.isBefore(terms.expires())) {
            return Optional.of(Denial.EXPIRED);
        }
        boolean usedUp = terms.maxUses() > 0 && guests.size() >= terms.maxUses();
        return usedUp ? Optional.of(Denial.USED_UP) : Optional.empty();
    }

    Invitation asRevoked() {
        return new Invitation(secret, address, terms, true, guests);
    }

    Invitation withGuest(PeerId guest, String name) {
        Map<PeerId, String> more = new LinkedHashMap<>(guests);
        more.put(guest, name);
        return new Invitation(secret, address, terms, revoked, more);
    }
}
