package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.net.InetAddress;
import java.util.Map;
import org.mendcast.bridge.api.RouteTable.Access;
import org.mendcast.bridge.login.LoginException;
import org.mendcast.bridge.login.Logins;

/** Signing in and out, the password, and API tokens. */
final class LoginEndpoints {
    private final Logins logins;
    private final Gate gate;
    private final boolean demo;

    record SessionState(boolean signedIn, boolean hasPassword, boolean demo) {}

    LoginEndpoints(Logins logins, Gate gate, boolean demo) {
        this.logins = logins;
        this.gate = gate;
        this.demo = demo;
    }

    void addTo(RouteTable routes) {
        routes.add("GET", "/api/session", Access.ANYONE, this::state);
        routes.add("POST", "/api/session", Access.ANYONE, this::signIn);
        routes.add("DELETE", "/api/session", Access.ANYONE, this::signOut);
        routes.add("POST", "/api/password", Access.ANYONE, this::choosePassword);
        routes.add("PUT", "/api/password", Access.SESSION, this::changePassword);
        routes.add(
                "GET",
                "/api/tokens",
                Access.SESSION,
                request -> Reply.json(Map.of("tokens", logins.tokens().all())));
        routes.add("POST", "/api/tokens", Access.SESSION, this::issueToken);
        routes.add("DELETE", "/api/tokens/{id}", Access.SESSION, this::revokeToken);
    }

    private HttpHandler state(Request request) {
        boolean signedIn = gate.isSignedIn(gate.caller(request.exchange()));
        return Reply.json(new SessionState(signedIn, logins.hasPassword(), demo));
    }

    private HttpHandler signIn(Request request) throws LoginException {
        return withSession(request, logins.signIn(request.fields("password").text("password"), client(request)));
    }

    private HttpHandler signOut(Request request) {
        logins.signOut(gate.caller(request.exchange()).session());
        return withSession(request, "");
    }

    private HttpHandler choosePassword(Request request) throws LoginException {
        Fields fields = request.fields("code", "password");
        return withSession(
                request, logins.choosePassword(fields.text("code"), fields.text("password"), client(request)));
    }

    private HttpHandler changePassword(Request request) throws LoginException {
        Fields fields = request.fields("current", "password");
        String session = logins.changePassword(fields.text("current"), fields.text("password"), client(request));
        return withSession(request, session);
    }

    private HttpHandler issueToken(Request request) {
        return Reply.created(logins.tokens().issue(request.fields("name").text("name")));
    }

    private HttpHandler revokeToken(Request request) {
        if (!logins.tokens().revoke(request.id())) {
            throw ApiException.notFound("There is no such token. It may have been revoked already.");
        }
        return Reply.DONE;
    }

    private HttpHandler withSession(Request request, String session) {
        gate.setSession(request.exchange(), session);
        return Reply.DONE;
    }

    private InetAddress client(Request request) {
        return gate.caller(request.exchange()).address();
    }
}
