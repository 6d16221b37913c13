package org.mendcast.plugin.server;

import java.util.List;

/**
 * What a server holds of the bridge.
 *
 * @param warnings sentences about what in the server's set-up works against the bridge
 */
public record Registration(BridgeEntry entry, List<String> warnings) {
    public Registration {
        warnings = List.copyOf(warnings);
    }
}
