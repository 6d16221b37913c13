package org.mendcast.bridge.api;

import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.net.InetAddress;
import java.time.Duration;
import org.mendcast.bridge.api.RouteTable.Access;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.login.Logins;

/** Reads who is asking from a request's address, cookie and token, and says whether they may. */
final class Gate {
    private static final String BEARER = "Bearer ";

    /** What a request showed. It outlives the request, so that an event stream can be checked again. */
    record Caller(InetAddress address, String session, String token) {}

    private final Logins logins;
    private final Requests requests;
    private final boolean openOnLoopback;

    Gate(Logins logins, Requests requests, boolean openOnLoopback) {
        this.logins = logins;
        this.requests = requests;
        this.openOnLoopback = openOnLoopback;
    }

    Caller caller(HttpServerExchange exchange) {
        String authorization = String.valueOf(exchange.getRequestHeaders().getFirst(Headers.AUTHORIZATION));
        boolean bearer = authorization.regionMatches(/* ignoreCase= */ true, 0, BEARER, 0, BEARER.length());
        return new Caller(
                requests.client(exchange),
                session(exchange),
                bearer ? authorization.substring(BEARER.length()).strip() : "");
    }

    boolean isSignedIn(Caller caller) {
        return hasSession(caller) || logins.tokens().accepts(caller.token());
    }

    void check(Access access, Caller caller) {
        if (access == Access.NETWORK && !requests.allows(caller.address())) {
            throw new ApiException(StatusCodes.FORBIDDEN, "Your address is not in the setting allowed-networks.");
        }
        if ((access == Access.LOGIN || access == Access.SESSION) && !isSignedIn(caller)) {
            throw new ApiException(
                    StatusCodes.UNAUTHORIZED, "Sign in, or send an API token as \"Authorization: Bearer TOKEN\".");
        }
        if (access == Access.SESSION && !hasSession(caller)) {
            throw new ApiException(StatusCodes.FORBIDDEN, "An API token cannot do this. Sign in with the password.");
        }
    }

    void setSession(HttpServerExchange exchange, String session) {
        Duration lifetime = session.isEmpty() ? Duration.ZERO : Logins.SESSION_LIFETIME;
        // With no Path the cookie goes to the API's folder alone, wherever a proxy has put that.
        exchange.getResponseHeaders()
                .add(
                        Headers.SET_COOKIE,
                        cookiePrefix(exchange) + session + "; Max-Age=" + lifetime.toSeconds()
                                + "; HttpOnly; SameSite=Strict" + (requests.isSecure(exchange) ? "; Secure" : ""));
    }

    private boolean hasSession(Caller caller) {
        return (openOnLoopback && caller.address().isLoopbackAddress()) || logins.isSignedIn(caller.session());
    }

    /** Picks ours out by hand, because other programs on this host set cookies that a strict parser would refuse. */
    private static String session(HttpServerExchange exchange) {
        String prefix = cookiePrefix(exchange);
        return String.join(";", exchange.getRequestHeaders().eachValue(Headers.COOKIE))
                .replace(';', '\n')
                .lines()
                .map(String::strip)
                .filter(cookie -> cookie.startsWith(prefix))
                .map(cookie -> cookie.substring(prefix.length()))
                .findFirst()
                .orElse("");
    }

    /** Cookies ignore ports, so the name keeps two bridges on one host apart. */
    private static String cookiePrefix(HttpServerExchange exchange) {
        return "mendcast-" + exchange.getHostPort() + "=";
    }
}
