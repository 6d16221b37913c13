package org.mendcast.engine.transport;

/** Why a link ended. The first four are the reasons of a CLOSE message, in the order of the wire. */
public enum Ending {
    /** Neither side needs it. */
    UNNEEDED,
    /** The member's Mendcast is stopping. */
    STOPPING,
    /** The member has left the group. */
    LEFT,
    /** One of the two is no longer a member. */
    REMOVED,
    /** Nothing came back on any route. */
    SILENT,
    /** The member started afresh, and a new link follows at once. */
    RESTARTED
}
