package org.mendcast.bridge.dvb;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.TunerText;

/** The values that the formats have in common. A bad one is an {@link IllegalArgumentException} that quotes it. */
final class ListFields {
    private static final int MAX_QUOTED_CHARS = 40;
    private static final Pattern NUMBER = Pattern.compile("0[xX](\\p{XDigit}{1,8})|(\\d{1,11})");
    private static final Pattern PID_SEPARATOR = Pattern.compile("[\\s,;+=@]+");

    private ListFields() {}

    static long number(String text, String what, long max) {
        Matcher digits = NUMBER.matcher(text);
        if (digits.matches()) {
            long value = digits.group(1) == null ? Long.parseLong(text) : Long.parseLong(digits.group(1), 16);
            if (value <= max) {
                return value;
            }
        }
        throw bad(text, what);
    }

    static int id(String text, String what) {
        return (int) number(text, what, 0xFFFF);
    }

    /** The first PID of a field such as {@code 0;106=deu@106} or {@code 101+8190}, or 0. PID 0x2000 means all. */
    static int firstPid(String text, String what) {
        String wanted = text.startsWith("0;") ? text.substring(2) : text;
        String first = PID_SEPARATOR.split(wanted, 2)[0];
        int pid = first.isEmpty() ? 0 : (int) number(first, what, 0x2000);
        return pid < 0x1FFF ? pid : 0;
    }

    /** Lists give megahertz, kilohertz or hertz, and no broadcast is so low that one could be taken for another. */
    static String frequency(String text, boolean satellite) {
        long value = number(text, "frequency", 20_000_000_000L);
        long leastHz = satellite ? 900_000_000 : 40_000_000;
        while (value > 0 && value < leastHz) {
            value *= 1_000;
        }
        if (value == 0 || value > (satellite ? 30_000_000_000L : 2_000_000_000L)) {
            throw bad(text, "frequency");
        }
        return Long.toString(satellite ? value / 1_000 : value);
    }

    /** In symbols a second, from those or from thousands. */
    static String symbolRate(String text) {
        long value = number(text, "symbol rate", 100_000_000);
        return Long.toString(value < 100_000 ? value * 1_000 : value);
    }

    static String polarization(String letter) {
        return switch (upper(letter)) {
            case "H" -> "HORIZONTAL";
            case "V" -> "VERTICAL";
            case "L" -> "LEFT";
            case "R" -> "RIGHT";
            default -> throw bad(letter, "polarization");
        };
    }

    /** North American cable is QAM on the tuner that otherwise receives 8VSB. */
    static String americanSystem(String modulation) {
        return modulation.startsWith("QAM") ? "DVBC/ANNEX_B" : "ATSC";
    }

    static String upper(String text) {
        return text.toUpperCase(Locale.ROOT);
    }

    static IllegalArgumentException bad(String text, String what) {
        String shown = TunerText.oneLine(text.substring(0, Math.min(text.length(), MAX_QUOTED_CHARS)));
        return new IllegalArgumentException("\"" + shown + "\" is not a valid " + what);
    }
}
