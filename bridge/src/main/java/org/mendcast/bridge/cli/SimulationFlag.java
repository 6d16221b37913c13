package org.mendcast.bridge.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.mendcast.bridge.settings.SettingType;
import org.mendcast.engine.sim.Options.Parameter;

/** A flag of {@code simulate}, with its range written as a user would write it. */
record SimulationFlag(Parameter key, String label, String least, String most, String help) {
    static final List<SimulationFlag> ALL = List.of(
            new SimulationFlag(Parameter.HOUSEHOLDS, "N", "1", "100000", "How many households there are at a time."),
            new SimulationFlag(Parameter.LOSS, "SHARE", "0%", "90%", "Packets that an aerial loses, in bursts."),
            new SimulationFlag(Parameter.MAX_DELAY, "TIME", "0s", "10s", "The longest that a packet is held."),
            new SimulationFlag(Parameter.DURATION, "TIME", "1s", "30d", "How much of the broadcast is judged."),
            new SimulationFlag(Parameter.BITRATE, "RATE", "200kbit/s", "40Mbit/s", "The channel's rate."),
            new SimulationFlag(Parameter.LATENCY, "TIME", "0s", "2s", "From one household to another, one way."),
            new SimulationFlag(Parameter.INTERNET_LOSS, "SHARE", "0%", "100%", "Datagrams that the Internet drops."),
            new SimulationFlag(Parameter.SHARED, "SHARE", "1%", "100%", "Households that lose the very same packets."),
            new SimulationFlag(Parameter.STAY, "TIME", "5s", "30d", "How long a household stays, on average."));

    static String name(Parameter key) {
        return "--" + key.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    String name() {
        return name(key);
    }

    /** @throws IllegalArgumentException with a sentence that says what to write */
    double[] parse(String list) {
        double[] values = Arrays.stream(list.split(",", -1))
                .mapToDouble(item -> parseOne(item.strip()))
                .toArray();
        if (Arrays.stream(values).anyMatch(value -> value < parseOne(least) || value > parseOne(most))) {
            throw new IllegalArgumentException("Use " + least + " to " + most + ".");
        }
        return values;
    }

    private double parseOne(String text) {
        return switch (label) {
            case "TIME" -> SettingType.parseTime(text).toMillis() / 1000.0;
            case "RATE" -> SettingType.RATE.parser().apply(text);
            case "SHARE" -> parseShare(text);
            default ->
                SettingType.whole(Integer.parseInt(least), Integer.parseInt(most))
                        .parser()
                        .apply(text);
        };
    }

    /** A bare 1 might mean 1% or all, so only fractions below 1 may go without the sign. */
    private static double parseShare(String text) {
        if (text.matches("\\d{1,3}(\\.\\d{1,9})?\\s*%")) {
            return Double.parseDouble(text.replace("%", "").strip() + "e-2");
        }
        if (text.matches("0|0?\\.\\d{1,9}")) {
            return Double.parseDouble(text);
        }
        throw new IllegalArgumentException("Use a percentage, such as 0.1% or 30%.");
    }
}
