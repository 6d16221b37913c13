package org.mendcast.bridge.dvb;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.FrequencyPlan;

/**
 * {@code dvb://ADAPTER?channels=FILE&plan=NAME&lnb=NAME&satellites=A,B}, in which every option may be left out.
 *
 * @param lnb empty for the one that suits the band
 */
record DvbUrl(int adapter, Optional<Path> channels, Optional<FrequencyPlan> plan, String lnb, List<String> satellites) {
    private static final Pattern FORM = Pattern.compile("(?i)dvb://(?:adapter)?(\\d{1,3})/?(?:\\?(.*))?");

    /** An ampersand that starts no option belongs to the file's name. */
    private static final Pattern OPTION_START = Pattern.compile("&(?=[A-Za-z]+=)");

    private static final List<String> OPTIONS = List.of("channels", "plan", "lnb", "satellites");
    private static final List<FrequencyPlan> PLANS = List.of(
            FrequencyPlan.EU_BCAST,
            FrequencyPlan.AU_BCAST,
            FrequencyPlan.TW_BCAST,
            FrequencyPlan.US_BCAST,
            FrequencyPlan.US_CABLE);

    /** @throws IllegalArgumentException with a message for the household */
    static DvbUrl parse(String url) {
        Matcher parts = FORM.matcher(url);
        if (!parts.matches()) {
            throw new IllegalArgumentException("Write a DVB adapter as dvb://0?channels=FILE, with its number for 0.");
        }
        Map<String, String> options = options(parts.group(2) == null ? "" : parts.group(2));
        String lnb = options.getOrDefault("lnb", "").toUpperCase(Locale.ROOT);
        if (!lnb.matches("([A-Z0-9][A-Z0-9_-]{0,30})?")) {
            throw new IllegalArgumentException("lnb must be one of the names that `dvbv5-zap -l help x` prints.");
        }
        String satellites = options.getOrDefault("satellites", "");
        return new DvbUrl(
                Integer.parseInt(parts.group(1)),
                Optional.ofNullable(options.get("channels")).map(DvbUrl::path),
                Optional.ofNullable(options.get("plan")).map(DvbUrl::plan),
                lnb,
                satellites.isEmpty() ? List.of() : List.of(satellites.split("[,+]", -1)));
    }

    DvbUrl withChannels(Path file) {
        return new DvbUrl(adapter, Optional.of(file), plan, lnb, satellites);
    }

    /** The URL of an adapter with a channel list. */
    static String of(int adapter, Path channels) {
        String escaped = channels.toString().replace("%", "%25").replace("&", "%26");
        return "dvb://" + adapter + "?channels=" + escaped.replace(" ", "%20").replace(",", "%2C");
    }

    private static Map<String, String> options(String query) {
        Map<String, String> options = new HashMap<>();
        OPTION_START.splitAsStream(query).filter(option -> !option.isEmpty()).forEach(option -> {
            String[] pair = option.split("=", 2);
            String name = pair[0].toLowerCase(Locale.ROOT);
            if (pair.length < 2 || !OPTIONS.contains(name)) {
                throw new IllegalArgumentException(
                        "A DVB tuner has no option \"" + option + "\". Use " + String.join("=, ", OPTIONS) + "=.");
            }
            if (pair[1].isBlank()) {
                throw new IllegalArgumentException("Nothing follows " + name + "=. Give it a value, or leave it out.");
            }
            options.put(name, unescape(pair[1]));
        });
        return options;
    }

    /** People paste paths as they are, so a plus stays a plus, and so does a percent sign that escapes nothing. */
    private static String unescape(String value) {
        String strict = value.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25");
        return URLDecoder.decode(strict, StandardCharsets.UTF_8);
    }

    private static Path path(String text) {
        try {
            return Path.of(text.startsWith("~/") ? System.getProperty("user.home") + text.substring(1) : text);
        } catch (InvalidPathException e) {
            throw new IllegalArgumentException("The channel list's path is not valid: " + e.getReason() + ".", e);
        }
    }

    private static FrequencyPlan plan(String name) {
        return FrequencyPlan.named(name)
                .filter(PLANS::contains)
                .orElseThrow(() -> new IllegalArgumentException(
                        "plan must be eu-bcast, au-bcast, tw-bcast, us-bcast or us-cable."));
    }
}
