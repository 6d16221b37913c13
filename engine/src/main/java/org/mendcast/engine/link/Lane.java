package org.mendcast.engine.link;

/** Which part of the engine a message between members is for. */
public enum Lane {
    /** Repair packet for packet, among receivers of one transmitter. */
    PACKETS,
    /** Repair frame for frame, across transmitters. */
    FRAMES,
    /** Packet repair by way of a hub. */
    HUB
}
