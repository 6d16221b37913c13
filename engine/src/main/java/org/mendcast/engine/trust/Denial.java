package org.mendcast.engine.trust;

/** Why an inviter turned down a genuine code. The order is that of the verdicts on the wire. */
public enum Denial {
    EXPIRED,
    REVOKED,
    USED_UP
}
