package org.mendcast.engine.sim.air;

/** What became of one packet at one aerial, from best to worst. */
public enum Fate {
    INTACT,
    /** Wrong bytes that look right. */
    UNFLAGGED,
    FLAGGED,
    DROPPED;

    public Fate orWorse(Fate other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
