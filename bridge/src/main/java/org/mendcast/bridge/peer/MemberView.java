package org.mendcast.bridge.peer;

import java.time.Duration;
import java.util.Optional;
import org.mendcast.engine.link.PeerId;

/**
 * Another member, for the page.
 *
 * @param name chosen by the member: show it as text
 * @param address blank if none is known
 * @param roundTrip zero until it has been measured
 * @param diagnosis why there is no link or no direct one, and what to do; blank if all is well
 */
public record MemberView(
        PeerId id,
        String name,
        boolean owner,
        boolean hub,
        Connection connection,
        String address,
        Duration roundTrip,
        Optional<Duration> sinceHeard,
        long bytesIn,
        long bytesOut,
        String diagnosis) {

    /** How the member is linked. */
    public enum Connection {
        DIRECT,
        RELAYED,
        NONE
    }
}
