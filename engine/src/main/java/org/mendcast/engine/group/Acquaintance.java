package org.mendcast.engine.group;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;

/** A member worth calling after a restart, when the inviter may be away. */
public record Acquaintance(
        Key key,
        int depth,
        String name,
        boolean open,
        List<Address> addresses,
        @Nullable HostPort hostName) {}
