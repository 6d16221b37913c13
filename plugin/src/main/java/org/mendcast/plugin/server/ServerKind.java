package org.mendcast.plugin.server;

/** The media servers that take a tuner through their API. */
public enum ServerKind {
    JELLYFIN("Jellyfin"),
    EMBY("Emby");

    private final String productName;

    ServerKind(String productName) {
        this.productName = productName;
    }

    public String productName() {
        return productName;
    }
}
