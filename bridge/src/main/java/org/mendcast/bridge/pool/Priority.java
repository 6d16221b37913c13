package org.mendcast.bridge.pool;

/** Who gives way to whom, the weakest first. A tuner goes to anyone who outranks all its present users. */
public enum Priority {
    /** Rides along while someone else keeps the multiplex tuned, and never takes or keeps a tuner. */
    PASSENGER,
    /** Keeps a tuner for a moment after its viewer has left, in case that viewer returns. */
    LINGERING,
    /** Ready for a member whose reception is clean so far. */
    LENT_STANDBY,
    /** Gathers the guide, or finds out what a channel carries. */
    BACKGROUND,
    /** Ready for a viewer here whose reception is clean so far. */
    STANDBY,
    LENT,
    SECOND_AERIAL,
    VIEWER;

    boolean outranks(Priority other) {
        return compareTo(other) > 0;
    }

    /** Whether it is only a precaution, for which other programs must not go without a tuner. */
    boolean isStandby() {
        return this == LENT_STANDBY || this == STANDBY;
    }
}
