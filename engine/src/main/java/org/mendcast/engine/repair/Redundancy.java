package org.mendcast.engine.repair;

/** How missing packets are asked for. A household uses {@link #ADAPTIVE}; the others are there to be compared. */
public enum Redundancy {
    /** As much as the time left and the measured loss call for. */
    ADAPTIVE,
    /** From one helper at a time. */
    SINGLE,
    /** From two helpers at once. */
    REPEATED,
    /** As Reed-Solomon shares from several helpers, half as many again as are needed. */
    CODED
}
