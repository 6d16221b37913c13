package org.mendcast.plugin.guide.internal;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How much later programmes are on than a guide says, written as {@code +1h}, {@code -30min} or {@code +5h30min}. */
public final class TimeShift {
    public static final int MAX_MINUTES = 24 * 60;

    private static final Pattern WRITTEN = Pattern.compile("([+-]?)(?:(\\d{1,2})h)?(?:(\\d{1,4})m(?:in)?)?");

    private TimeShift() {}

    /** @throws IllegalArgumentException with a sentence on what to write */
    public static Duration parse(String text) {
        Matcher shift =
                WRITTEN.matcher(text.equals("0") ? "0h" : text.replace(" ", "").toLowerCase(Locale.ROOT));
        if (shift.matches() && (shift.group(2) != null || shift.group(3) != null)) {
            int minutes = 60 * number(shift.group(2)) + number(shift.group(3));
            if (minutes <= MAX_MINUTES) {
                return Duration.ofMinutes(shift.group(1).equals("-") ? -minutes : minutes);
            }
        }
        throw new IllegalArgumentException("Write a shift of up to 24 hours with its unit, such as +1h or -30min.");
    }

    public static String format(Duration shift) {
        long minutes = shift.toMinutes();
        return (minutes < 0 ? "" : "+") + (minutes % 60 == 0 ? minutes / 60 + "h" : minutes + "min");
    }

    private static int number(@Nullable String digits) {
        return digits == null ? 0 : Integer.parseInt(digits);
    }
}
