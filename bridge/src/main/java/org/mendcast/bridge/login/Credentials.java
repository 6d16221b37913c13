package org.mendcast.bridge.login;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What {@code login.json} holds. It has no secret in a form that could be used.
 *
 * @param resetCodeDigest of the one-time code that {@code reset-password} printed, until that is used
 */
record Credentials(
        @Nullable PasswordHash password, @Nullable String resetCodeDigest, List<StoredToken> tokens) {
    static final String FILE_NAME = "login.json";
    static final Credentials NONE = new Credentials(null, null, List.of());

    record StoredToken(String id, String name, String digest, long createdEpochSeconds) {
        StoredToken {
            Objects.requireNonNull(id);
            Objects.requireNonNull(name);
            Objects.requireNonNull(digest);
        }

        ApiToken describe() {
            return new ApiToken(id, name, Instant.ofEpochSecond(createdEpochSeconds));
        }
    }

    Credentials {
        tokens = List.copyOf(tokens);
    }

    Credentials withPassword(PasswordHash hash) {
        return new Credentials(hash, null, tokens);
    }

    Credentials withTokens(List<StoredToken> others) {
        return new Credentials(password, resetCodeDigest, others);
    }
}
