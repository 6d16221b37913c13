package org.mendcast.engine.group;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;

/**
 * What this household knows of another member.
 *
 * @param linked repair can use it
 * @param address where it is or was last reached
 * @param relay the member that carries the link, if it is not direct
 * @param heardNanos when it was last heard, if it has been since this household started
 */
public record MemberReport(
        PeerId id,
        String name,
        boolean owner,
        boolean hub,
        boolean linked,
        @Nullable Address address,
        @Nullable HostPort hostName,
        @Nullable PeerId relay,
        long roundTripNanos,
        OptionalLong heardNanos,
        long bytesIn,
        long bytesOut,
        Trouble trouble) {}
