package org.mendcast.engine.group;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;

/** What two members have told each other over one link. */
final class Tie {
    /** One side's view of whether the link should last, in the order of the wire. */
    enum Stance {
        INDIFFERENT,
        WANTS,
        REFUSES
    }

    final Link link;
    boolean lasting;
    Stance ownStance = Stance.INDIFFERENT;
    Stance stance = Stance.INDIFFERENT;

    /** The member's latest, and its sequence number. */
    @Nullable
    Status status;

    int sequence;

    /** That of our latest status; 0 before the first. */
    int ownSequence;

    @Nullable
    Status sentStatus;

    /** What the member is known to hold, and need not be sent again with a change of stance. */
    @Nullable
    Status ackedStatus;

    long sentNanos;
    long resendNanos = Transport.NEVER;
    int resends;
    long removalsDueNanos = Transport.NEVER;

    Tie(Link link) {
        this.link = link;
    }

    boolean isWanted() {
        return (ownStance == Stance.WANTS && stance != Stance.REFUSES)
                || (stance == Stance.WANTS && ownStance != Stance.REFUSES);
    }
}
