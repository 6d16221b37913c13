package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import org.mendcast.plugin.server.ServerException.Reason;

/** The ways to get a token from a server. */
public final class SignIn {
    private final Api api;

    /** A sign-in that waits for someone to enter {@code code} in Jellyfin. It lasts ten minutes. */
    public record QuickConnect(String code, String secret) {
        @Override
        public String toString() {
            return "Quick Connect " + code;
        }
    }

    SignIn(Api api) {
        this.api = api;
    }

    public String withPassword(String user, String password) throws ServerException {
        Reply reply = api.send(
                "POST",
                "/Users/AuthenticateByName",
                Transport.JSON.createObjectNode().put("Username", user).put("Pw", password));
        if (reply.status() == Reply.UNAUTHORIZED) {
            throw new ServerException(
                    Reason.NOT_SIGNED_IN, api.server().label() + " does not know that user name and password.");
        }
        return field(api.require(reply, "sign in"), "AccessToken");
    }

    public QuickConnect startQuickConnect() throws ServerException {
        String instead = " Use an API key, or a user name and password.";
        if (api.server().kind() == ServerKind.EMBY) {
            throw new ServerException(Reason.REFUSED, "Emby has no Quick Connect." + instead);
        }
        Reply reply = api.send("POST", "/QuickConnect/Initiate", null);
        if (reply.status() == Reply.UNAUTHORIZED) {
            throw new ServerException(
                    Reason.REFUSED,
                    "Quick Connect is switched off in " + api.server().label() + "." + instead);
        }
        JsonNode started = api.require(reply, "start Quick Connect");
        return new QuickConnect(field(started, "Code"), field(started, "Secret"));
    }

    /** The token, once the code has been approved. */
    public Optional<String> poll(QuickConnect pending) throws ServerException {
        Reply reply = api.send("GET", "/QuickConnect/Connect?secret=" + Api.encode(pending.secret()), null);
        if (reply.status() == Reply.NOT_FOUND || reply.status() == Reply.UNAUTHORIZED) {
            throw new ServerException(Reason.NOT_SIGNED_IN, "The Quick Connect code has expired. Start again.");
        }
        if (!api.require(reply, "check the code").path("Authenticated").asBoolean()) {
            return Optional.empty();
        }
        JsonNode session = api.call(
                "POST",
                "/Users/AuthenticateWithQuickConnect",
                Transport.JSON.createObjectNode().put("Secret", pending.secret()),
                "sign in");
        return Optional.of(field(session, "AccessToken"));
    }

    private String field(JsonNode answer, String name) throws ServerException {
        String value = Reply.text(answer, name);
        if (value.isEmpty()) {
            throw api.unintelligible("the field " + name);
        }
        return value;
    }
}
