package org.mendcast.bridge.lineup;

import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Channel numbers that every media server takes: {@code 5} or {@code 5.1}. */
final class ChannelNumbers {
    static final Comparator<String> ORDER = Comparator.<String>comparingInt(ChannelNumbers::major)
            .thenComparingInt(String::length)
            .thenComparing(Comparator.naturalOrder());

    private static final Pattern VALID = Pattern.compile("[1-9]\\d{0,6}(\\.\\d{1,4})?");
    private static final int SPARE_STEP = 1000;

    private ChannelNumbers() {}

    static boolean isValid(String number) {
        return VALID.matcher(number).matches();
    }

    /** A number as a tuner or a person wrote it, such as {@code 05} or {@code 5-1}, if it is one. */
    static Optional<String> read(String text) {
        return Optional.of(text.strip().replaceFirst("[-_,]", ".").replaceFirst("^0+", ""))
                .filter(ChannelNumbers::isValid);
    }

    /** A number that is not taken, and reminds of the wanted one: 5 becomes 1005, then 2005. */
    static String spare(String wanted, Set<String> taken) {
        Optional<String> model = read(wanted).filter(number -> major(number) < 100_000);
        for (int step = 1; ; step++) {
            String number = model.isEmpty() || step > SPARE_STEP
                    ? Integer.toString(step)
                    : (major(model.get()) + step * SPARE_STEP) + model.get().replaceFirst("^\\d+", "");
            if (!taken.contains(number)) {
                return number;
            }
        }
    }

    private static int major(String number) {
        int dot = number.indexOf('.');
        return Integer.parseInt(dot < 0 ? number : number.substring(0, dot));
    }
}
