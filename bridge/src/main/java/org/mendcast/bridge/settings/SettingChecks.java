package org.mendcast.bridge.settings;

import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Checks of the settings that are addresses. */
final class SettingChecks {
    private static final Pattern HOST_NAME = Pattern.compile("[a-z0-9_][a-z0-9_.-]{0,252}");
    private static final Pattern TUNER_URL = Pattern.compile("(?i)(hdhomerun://|dvb://|file:)([^\\p{Cntrl}]+)");

    private SettingChecks() {}

    /** The wildcard covers IPv6 too where there is any. */
    static InetAddress bindAddress(String text) {
        if (text.isEmpty() || text.equalsIgnoreCase("all")) {
            return Network.literal("0.0.0.0").orElseThrow();
        }
        return Network.literal(text)
                .or(() ->
                        Optional.of(InetAddress.getLoopbackAddress()).filter(any -> text.equalsIgnoreCase("localhost")))
                .orElseThrow(() -> new IllegalArgumentException("Use one of this machine's IP addresses, or all."));
    }

    static String hostName(String text) {
        String name = text.toLowerCase(Locale.ROOT);
        if (!HOST_NAME.matcher(name).matches()) {
            throw new IllegalArgumentException("Use names such as tv.example.org, with no http:// and no port.");
        }
        return name;
    }

    static String tunerUrl(String text) {
        Matcher url = TUNER_URL.matcher(text);
        if (!url.matches()) {
            throw new IllegalArgumentException(
                    "Use hdhomerun://HOST[:PORT], dvb://ADAPTER?channels=FILE or file:PATH.");
        }
        return url.group(1).toLowerCase(Locale.ROOT) + url.group(2);
    }

    /** Gives a URL with no slash at its end, or nothing. */
    static String baseUrl(String text) {
        if (text.isEmpty()) {
            return text;
        }
        String advice = "Use an address such as http://192.168.1.20:5004.";
        try {
            URI url = new URI(text.contains("://") ? text : "http://" + text);
            if (!String.valueOf(url.getScheme()).matches("(?i)https?")
                    || url.getHost() == null
                    || url.getPort() > 65_535
                    || url.getRawUserInfo() != null
                    || url.getRawQuery() != null
                    || url.getRawFragment() != null) {
                throw new IllegalArgumentException(advice);
            }
            return url.toASCIIString().replaceFirst("/+$", "");
        } catch (URISyntaxException malformed) {
            throw new IllegalArgumentException(advice, malformed);
        }
    }
}
