package org.mendcast.engine.repair;

import org.mendcast.engine.link.PeerId;

/**
 * What repair knows of one linked member.
 *
 * @param lossShare of recent requests that went unanswered, from 0 to 1
 * @param distrusted it keeps being outvoted, so it is no longer asked
 */
public record PeerReport(
        PeerId peer,
        double lossShare,
        long packetsFromPeer,
        long packetsToPeer,
        long outvotedPackets,
        boolean distrusted) {}
