package org.mendcast.bridge.pool;

/** Who gives way to whom, the weakest first. A tuner goes to anyone who outranks all its present users. */
public enum Priority {
    /** Rides along while someone else keeps the multiplex tuned, and never takes or keeps a tuner. */
    PASSENGER,
    /** Keeps a tuner for a moment after its viewer has left, in case that viewer returns. */
    LINGERING,
    /** Gathers the guide, or finds out what a channel carries. */
    BACKGROUND,
    LENT,
    SECOND_AERIAL,
    VIEWER;

    boolean outranks(Priority other) {
        return compareTo(other) > 0;
    }
}
