package org.mendcast.bridge.settings;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a setting's text is read.
 *
 * @param label names the value in {@code --help}, and tells the page which control to draw
 * @param list it has any number of items: a repeated flag, an array in the file, or text with commas or line breaks
 * @param parser throws {@link IllegalArgumentException} with a sentence that says what to write
 */
public record SettingType<T>(String label, boolean list, Function<String, T> parser) {
    private static final Pattern QUANTITY = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,6})?)\\s*([a-z/]*)");
    private static final Pattern URL = Pattern.compile("(?i)\\s*(file:|[a-z]+://)");
    private static final String BEFORE_NEXT_URL = "(?i)[,\\s](?=file:|[a-z]+://)";
    private static final Map<String, Long> MILLIS_PER_UNIT =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BITS_PER_UNIT = Map.of("k", 1000L, "m", 1_000_000L, "g", 1_000_000_000L);

    static final SettingType<String> TEXT = of("TEXT", text -> text);
    public static final SettingType<Boolean> SWITCH = of("on|off", SettingType::parseSwitch);
    static final SettingType<Integer> PORT = whole(0, 65_535);

    /** Bits a second. */
    public static final SettingType<Long> RATE = of("RATE", SettingType::parseRate);

    static final SettingType<List<Network>> NETWORKS = new SettingType<>(
            "NETWORK",
            true,
            text -> items(text).stream()
                    .flatMap(item -> Arrays.stream(item.split("\\s+")))
                    .flatMap(item -> Network.parse(item).stream())
                    .toList());

    static <T> SettingType<T> of(String label, Function<String, T> parser) {
        return new SettingType<>(label, false, parser);
    }

    static <T> SettingType<List<T>> listOf(String label, Function<String, T> itemParser) {
        return new SettingType<>(
                label,
                true,
                text -> items(text).stream().map(itemParser).distinct().toList());
    }

    public static SettingType<Integer> whole(int least, int most) {
        return of("N", text -> {
            if (!text.matches("\\d{1,10}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
                throw new IllegalArgumentException("Use a whole number from " + least + " to " + most + ".");
            }
            return Integer.parseInt(text);
        });
    }

    /** A time from nothing, which may be written {@code off}, up to a limit given in the same notation. */
    static SettingType<Duration> timeUpTo(String most) {
        return of("TIME", text -> {
            Duration time = parseTime(text);
            if (time.compareTo(parseTime(most)) > 0) {
                throw new IllegalArgumentException("Use at most " + most + ".");
            }
            return time;
        });
    }

    /** Reads {@code 400ms}, {@code 2s}, {@code 1.5min}, {@code 6h} or {@code 7d}. */
    public static Duration parseTime(String text) {
        String lower = text.toLowerCase(Locale.ROOT);
        if (lower.equals("off") || lower.equals("0")) {
            return Duration.ZERO;
        }
        return Duration.ofMillis(scale(lower, MILLIS_PER_UNIT, "Use a time with its unit, such as 400ms, 2s or 6h."));
    }

    /** A list's items. A comma within a URL belongs to it, unless another URL follows. */
    static List<String> items(String text) {
        return text.lines()
                .flatMap(line -> Arrays.stream(line.split(URL.matcher(line).lookingAt() ? BEFORE_NEXT_URL : ",")))
                .map(item -> item.strip().replaceFirst(",$", ""))
                .filter(item -> !item.isEmpty())
                .toList();
    }

    private static boolean parseSwitch(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "on", "true", "yes", "1" -> true;
            case "off", "false", "no", "0" -> false;
            default -> throw new IllegalArgumentException("Use on or off.");
        };
    }

    private static long parseRate(String text) {
        String advice = "Use bits a second with a unit, such as 10Mbit/s or 500kbit/s.";
        if (text.matches(".*B(/s|ps)?")) {
            throw new IllegalArgumentException(advice);
        }
        String bare = text.toLowerCase(Locale.ROOT).replaceFirst("\\s*(bits?(/s)?|bps|b/s)$", "");
        // A small bare number surely means megabits, but a guess here could be a thousandfold wrong.
        return bare.matches("0|[1-9]\\d{3,11}") ? Long.parseLong(bare) : scale(bare, BITS_PER_UNIT, advice);
    }

    private static long scale(String text, Map<String, Long> units, String advice) {
        Matcher quantity = QUANTITY.matcher(text);
        Long unit = quantity.matches() ? units.get(quantity.group(2)) : null;
        if (unit == null) {
            throw new IllegalArgumentException(advice);
        }
        return Math.round(Double.parseDouble(quantity.group(1)) * unit);
    }
}
