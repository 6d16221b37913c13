package org.mendcast.bridge.servers;

import java.util.Objects;

/**
 * The right to call a server.
 *
 * @param clientId new with each sign-in, because signing in under an old one revokes the token that is stored
 */
record Session(String clientId, String token, boolean apiKey) {
    Session {
        Objects.requireNonNull(clientId);
        Objects.requireNonNull(token);
    }

    @Override
    public String toString() {
        return "session " + clientId;
    }
}
