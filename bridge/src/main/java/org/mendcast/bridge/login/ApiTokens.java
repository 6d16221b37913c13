package org.mendcast.bridge.login;

import java.time.Clock;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.mendcast.bridge.login.Credentials.StoredToken;
import org.mendcast.bridge.problem.Refusal;

/** Lasting secrets for scripts, each of which can be revoked alone. */
public final class ApiTokens {
    static final int MAX_TOKENS = 50;

    private static final int MAX_NAME_CHARACTERS = 80;
    private static final String PREFIX = "mendcast_";

    /** A token at the only moment when its secret is known. */
    public record Issued(String id, String name, String token) {}

    private final CredentialsFile file;
    private final Clock clock;

    ApiTokens(CredentialsFile file, Clock clock) {
        this.file = file;
        this.clock = clock;
    }

    public List<ApiToken> all() {
        return file.read().tokens().stream().map(StoredToken::describe).toList();
    }

    public boolean accepts(String secret) {
        String digest = Secrets.digest(secret);
        return file.read().tokens().stream().anyMatch(token -> token.digest().equals(digest));
    }

    public Issued issue(String name) {
        if (name.length() > MAX_NAME_CHARACTERS) {
            throw new Refusal("The name is too long. Use at most " + MAX_NAME_CHARACTERS + " characters.");
        }
        String secret = PREFIX + Secrets.newToken();
        StoredToken token = new StoredToken(
                HexFormat.of().formatHex(Secrets.randomBytes(6)),
                name.strip(),
                Secrets.digest(secret),
                clock.instant().getEpochSecond());
        file.update(stored -> {
            if (stored.tokens().size() >= MAX_TOKENS) {
                throw new Refusal("There are " + MAX_TOKENS + " tokens already. Revoke one that is no longer used.");
            }
            return stored.withTokens(
                    Stream.concat(stored.tokens().stream(), Stream.of(token)).toList());
        });
        return new Issued(token.id(), token.name(), secret);
    }

    /** Returns whether there was such a token. */
    public boolean revoke(String id) {
        boolean known = all().stream().anyMatch(token -> token.id().equals(id));
        if (known) {
            file.update(stored -> stored.withTokens(stored.tokens().stream()
                    .filter(token -> !token.id().equals(id))
                    .toList()));
        }
        return known;
    }
}
