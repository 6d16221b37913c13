package org.mendcast.bridge.dvb;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.Signal;

/**
 * Reads dvbv5-zap's {@code Lock (0x1f) Quality= Good Signal= -34.51dBm C/N= 33.75dB …}. Drivers report in percent or in
 * decibels, and the decibels are put on a scale from 0 to 100.
 */
final class StatusLine {
    private static final Pattern STATUS = Pattern.compile("\\(0x(\\p{XDigit}{2})\\)");
    private static final Pattern STRENGTH = Pattern.compile("Signal= ?(-?\\d{1,9}(?:\\.\\d+)?)(%|dBm)");
    private static final Pattern QUALITY = Pattern.compile("C/N= ?(-?\\d{1,9}(?:\\.\\d+)?)(%|dB)");
    private static final int HAS_LOCK = 0x10;

    private static final double WEAKEST_DBM = -100;
    private static final double STRONG_DBM = -45;
    private static final double CLEAN_DB = 30;

    /** Satellite modulations need about half the margin in decibels. */
    private static final double CLEAN_SATELLITE_DB = 15;

    /** Some drivers report nonsense while they have no lock. */
    private static final double MAX_PLAUSIBLE_DB = 150;

    private StatusLine() {}

    static Optional<Signal> parse(String line, boolean satellite) {
        Matcher status = STATUS.matcher(line);
        if (!status.find()) {
            return Optional.empty();
        }
        return Optional.of(new Signal(
                (Integer.parseInt(status.group(1), 16) & HAS_LOCK) != 0,
                percent(STRENGTH.matcher(line), WEAKEST_DBM, STRONG_DBM),
                percent(QUALITY.matcher(line), 0, satellite ? CLEAN_SATELLITE_DB : CLEAN_DB)));
    }

    private static int percent(Matcher figure, double decibelsAt0, double decibelsAt100) {
        if (!figure.find() || Math.abs(Double.parseDouble(figure.group(1))) > MAX_PLAUSIBLE_DB) {
            return Signal.UNKNOWN;
        }
        double value = Double.parseDouble(figure.group(1));
        double percent =
                figure.group(2).equals("%") ? value : 100 * (value - decibelsAt0) / (decibelsAt100 - decibelsAt0);
        return (int) Math.max(0, Math.min(100, Math.round(percent)));
    }
}
