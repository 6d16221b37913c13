package org.mendcast.bridge.servers;

import org.mendcast.bridge.problem.Refusal;

/** An API key, or a user and password. A password is exchanged for a token and never stored. */
public final class Credentials {
    final String user;
    final String secret;

    private Credentials(String user, String secret) {
        this.user = user;
        this.secret = secret;
    }

    public static Credentials apiKey(String key) {
        return new Credentials("", key.strip());
    }

    public static Credentials password(String user, String password) {
        if (user.isBlank()) {
            throw new Refusal("Give the name of one of the server's administrators.");
        }
        return new Credentials(user.strip(), password);
    }

    boolean isApiKey() {
        return user.isEmpty();
    }
}
