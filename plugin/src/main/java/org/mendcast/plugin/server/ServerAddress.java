package org.mendcast.plugin.server;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Makes a server's URL of what people type or paste from their browser. */
final class ServerAddress {
    private static final int USUAL_PORT = 8096;

    private ServerAddress() {}

    /** The URLs that the text may mean, the likeliest first; none if it is no address. */
    static List<String> candidates(String typed) {
        String text = typed.strip().replaceFirst("[#?].*", "");
        boolean hasScheme = text.contains("://");
        return parse(hasScheme ? text : "http://" + text)
                .map(url -> {
                    String asTyped = format(url, url.getPort());
                    if (url.getPort() >= 0 || url.getScheme().equalsIgnoreCase("https")) {
                        return List.of(asTyped);
                    }
                    String usual = format(url, USUAL_PORT);
                    return hasScheme ? List.of(asTyped, usual) : List.of(usual, asTyped);
                })
                .orElse(List.of());
    }

    /**
     * The server's URL as a redirect shows it: a path without the base URL is sent to the web client under it, and HTTP
     * may be sent to HTTPS. Empty if it leads to another host or away from HTTPS, where no password should follow.
     */
    static Optional<String> afterRedirect(String requestedUrl, String location) {
        URI requested = URI.create(requestedUrl);
        try {
            return parse(requested.resolve(new URI(location)).toString())
                    .filter(target -> target.getHost().equalsIgnoreCase(requested.getHost()))
                    .filter(target -> !requested.getScheme().equals("https")
                            || target.getScheme().equalsIgnoreCase("https"))
                    .map(target -> format(target, target.getPort()));
        } catch (URISyntaxException malformed) {
            return Optional.empty();
        }
    }

    private static Optional<URI> parse(String text) {
        try {
            return Optional.of(new URI(text))
                    .filter(url -> String.valueOf(url.getScheme()).matches("(?i)https?"))
                    .filter(url -> url.getHost() != null && url.getRawUserInfo() == null && url.getPort() <= 65_535);
        } catch (URISyntaxException malformed) {
            return Optional.empty();
        }
    }

    private static String format(URI url, int port) {
        String path = url.getRawPath().replaceFirst("(?i)(/emby)?(/web(/.*)?|/System/Info/Public|/*)$", "");
        return url.getScheme().toLowerCase(Locale.ROOT) + "://" + url.getHost() + (port < 0 ? "" : ":" + port) + path;
    }
}
