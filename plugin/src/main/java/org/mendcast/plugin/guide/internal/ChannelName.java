package org.mendcast.plugin.guide.internal;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A channel's name as it is compared: without case, accents, spaces and punctuation. "+1" is another channel.
 *
 * @param whole without the provider that channel lists append, as in {@code Name(Provider)} or {@code Name;Provider}
 * @param stem also without "HD" and the like, and without its qualifier
 * @param qualifier a region or country, as in {@code Name (Wales)} or {@code UK: Name}
 */
record ChannelName(String whole, String stem, String qualifier) {
    private static final Pattern PROVIDER = Pattern.compile("(?<=\\S)\\((?!\\+)[^()]*\\)$|;.*");
    private static final Pattern QUALIFIER = Pattern.compile("^[A-Z]{2} ?[:|] | [(\\[](?!\\+)[^()\\[\\]]*[)\\]]$");
    private static final Pattern QUALITY = Pattern.compile("(?i)[\\s-]+\\(?([uf]?hd|sd|t2|dt)\\b\\)?|(?<=[A-Z]{3})DT$");
    private static final Pattern IGNORED = Pattern.compile("[^\\p{L}\\p{N}+]");

    /** How alike two names are, from least to most. */
    enum Likeness {
        NONE,
        STEM,
        WHOLE
    }

    static ChannelName of(String name) {
        String whole = PROVIDER.matcher(name.strip()).replaceFirst("");
        Matcher qualified = QUALIFIER.matcher(QUALITY.matcher(whole).replaceAll(""));
        String qualifier = qualified.find() ? qualified.group() : "";
        return new ChannelName(plain(whole), plain(qualified.replaceAll("")), plain(qualifier));
    }

    Likeness likeness(ChannelName other) {
        if (stem.isEmpty() || other.stem.isEmpty()) {
            return Likeness.NONE;
        }
        if (whole.equals(other.whole)) {
            return Likeness.WHOLE;
        }
        boolean sameRegion = qualifier.isEmpty() || other.qualifier.isEmpty() || qualifier.equals(other.qualifier);
        return sameRegion && stem.equals(other.stem) ? Likeness.STEM : Likeness.NONE;
    }

    static String plain(String name) {
        return IGNORED.matcher(Normalizer.normalize(name, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
