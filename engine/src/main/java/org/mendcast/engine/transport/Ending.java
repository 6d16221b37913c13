package org.mendcast.engine.transport;

/** Why a link ended. The first three are the reasons of a CLOSE message, in the order of the wire. */
public enum Ending {
    /** Neither side needs it. */
    UNNEEDED,
    /** The member's Mendcast is stopping. */
    STOPPING,
    /** The member has left the group. */
    LEFT,
    /** The member has been removed, and is sent the signed removal in place of a CLOSE that might overtake it. */
    REMOVED,
    /** Nothing came back on any route. */
    SILENT,
    /** The member started afresh, and a new link follows at once. */
    RESTARTED
}
