package org.mendcast.bridge.servers;

import java.util.List;

/**
 * A server as the page and the command line show it. It holds no secret.
 *
 * @param kind "Jellyfin" or "Emby"
 * @param bridgeUrl where the server finds this bridge; empty for a server that was only discovered
 * @param lastError empty if the latest call succeeded
 */
public record ServerView(
        String id,
        String kind,
        String name,
        String url,
        String version,
        String bridgeUrl,
        List<String> warnings,
        String lastError) {}
