package org.mendcast.engine.group;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.HostPort;

/**
 * What the household has chosen.
 *
 * @param hostName under which it can be reached from the Internet, if it has one
 */
public record GroupSettings(
        String name,
        long maxUploadBitsPerSecond,
        Hub hub,
        @Nullable HostPort hostName) {
    /** Whether the household is a hub, and which of the two forms of tracker in Peer-assisted Repair it is. */
    public enum Hub {
        OFF,
        /** Distributed tracking: it hands each member a table of helpers, and keeps that up to date. */
        TABLES,
        /** Centralised tracking: it keeps the table, and forwards a member's request to helpers, who then call. */
        FORWARDING
    }

    public GroupSettings {
        name = Fields.cleanName(name);
    }

    boolean isHub() {
        return hub != Hub.OFF;
    }
}
