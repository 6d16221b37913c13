package org.mendcast.bridge.api;

import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.StatusCodes;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Keeps other web sites from using a household's browser against the bridge.
 *
 * <p>A site can point its own name at the bridge (DNS rebinding), so only names that no outsider can register are
 * answered, and those that the household lists. A site can also make the browser send a request to the true address
 * (CSRF), so a change is refused when the browser says that it comes from elsewhere. That includes another port of
 * this machine, to which the cookie's SameSite attribute makes no difference.
 */
final class BrowserGuard {
    private static final Pattern ADDRESS = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+(%[\\w.-]+)?]");
    private static final Pattern PORT_AND_ROOT = Pattern.compile("\\.?(:\\d*)?$");

    /** Reserved by RFC 6761, 6762 and 8375 and by ICANN, or withheld from the root because routers use them. */
    private static final List<String> PRIVATE_SUFFIXES =
            List.of(".localhost", ".local", ".home.arpa", ".internal", ".lan", ".home", ".localdomain");

    private static final String CONTENT_SECURITY_POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; "
            + "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'; trusted-types lit-html";

    private final Supplier<? extends Collection<String>> listedNames;

    BrowserGuard(Supplier<? extends Collection<String>> listedNames) {
        this.listedNames = listedNames;
    }

    static void addHeaders(HttpServerExchange exchange) {
        exchange.getResponseHeaders()
                .put(Headers.CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY)
                .put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff")
                .put(Headers.REFERRER_POLICY, "same-origin")
                .put(new HttpString("Cross-Origin-Resource-Policy"), "same-origin")
                .put(Headers.CACHE_CONTROL, "no-store");
    }

    void checkHost(HeaderMap headers) {
        String host = headers.getFirst(Headers.HOST);
        // Only HTTP/1.0 clients leave the header out, and no browser is one.
        if (host != null && !isOurName(bareName(host))) {
            throw new ApiException(
                    StatusCodes.FORBIDDEN,
                    "Mendcast does not answer to the name " + bareName(host) + ". Open the page by its IP address,"
                            + " and add the name to the setting host-names.");
        }
    }

    /** For requests that change something. */
    static void checkOrigin(HeaderMap headers) {
        String site = headers.getFirst("Sec-Fetch-Site");
        String origin = headers.getFirst(Headers.ORIGIN);
        // Browsers send Sec-Fetch-Site only over HTTPS and to localhost; scripts send neither header.
        boolean ours = site != null
                ? site.equals("same-origin")
                : origin == null
                        || origin.replaceFirst("^https?://", "").equalsIgnoreCase(headers.getFirst(Headers.HOST));
        if (!ours) {
            throw new ApiException(
                    StatusCodes.FORBIDDEN,
                    "This request came from another web site. Make the change on Mendcast's own page. A reverse proxy"
                            + " must pass the Host header on unchanged.");
        }
    }

    private boolean isOurName(String name) {
        return ADDRESS.matcher(name).matches()
                || !name.contains(".")
                || PRIVATE_SUFFIXES.stream().anyMatch(name::endsWith)
                || listedNames.get().stream().map(BrowserGuard::bareName).anyMatch(name::equals);
    }

    private static String bareName(String host) {
        return PORT_AND_ROOT.matcher(host.toLowerCase(Locale.ROOT)).replaceFirst("");
    }
}
