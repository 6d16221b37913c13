package org.mendcast.bridge.dvb;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a frontend must be told to receive one multiplex, in the keys and values of a dvbv5 file. Those that we need not
 * understand are passed on unread.
 */
record Tuning(@JsonValue Map<String, String> parameters) {
    static final String SYSTEM = "DELIVERY_SYSTEM";
    static final String FREQUENCY = "FREQUENCY";
    static final String BANDWIDTH = "BANDWIDTH_HZ";
    static final String MODULATION = "MODULATION";
    static final String SATELLITE = "SAT_NUMBER";
    static final String LNB = "LNB";
    static final String POLARIZATION = "POLARIZATION";
    static final String SYMBOL_RATE = "SYMBOL_RATE";
    static final String STREAM_ID = "STREAM_ID";

    /** Nothing that could start another line or section of the file that is written for the tuning program. */
    static final Pattern WORD = Pattern.compile("[A-Z0-9][A-Z0-9_/.+-]{0,39}|-\\d{1,10}");

    private static final int MAX_PARAMETERS = 64;
    private static final Set<String> SATELLITE_SYSTEMS = Set.of("DVBS", "DVBS2", "TURBO", "ISDBS", "DSS");
    private static final Set<String> NO_STREAM_ID = Set.of("0", "-1", "4294967295");

    /** @throws IllegalArgumentException with the end of a sentence if the parameters cannot be tuned */
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    Tuning {
        parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
        if (!parameters.containsKey(SYSTEM)) {
            throw new IllegalArgumentException("it has no " + SYSTEM);
        }
        if (!parameters.getOrDefault(FREQUENCY, "").matches("[1-9]\\d{3,9}")) {
            throw new IllegalArgumentException("it has no usable " + FREQUENCY);
        }
        if (parameters.size() > MAX_PARAMETERS) {
            throw new IllegalArgumentException("it has more than " + MAX_PARAMETERS + " parameters");
        }
        parameters.forEach((key, value) -> {
            if (!WORD.matcher(key).matches() || !WORD.matcher(value).matches()) {
                throw new IllegalArgumentException("a parameter is not a single word");
            }
        });
    }

    /** As dvbv5 spells it: {@code DVBT2}, {@code DVBC/ANNEX_A}, {@code ATSC} and so on. */
    String system() {
        return get(SYSTEM);
    }

    /** The parameter's value, or an empty string. */
    String get(String key) {
        return parameters.getOrDefault(key, "");
    }

    Tuning with(String key, String value) {
        Map<String, String> changed = new TreeMap<>(parameters);
        changed.put(key, value);
        return new Tuning(changed);
    }

    boolean isSatellite() {
        return SATELLITE_SYSTEMS.contains(system());
    }

    /** The kernel counts a satellite's frequency in kilohertz, and all others in hertz. */
    long frequencyHz() {
        return Long.parseLong(get(FREQUENCY)) * (isSatellite() ? 1_000 : 1);
    }

    /** Lists round frequencies differently, and write a transmitter's offset of 167 kHz or leave it out. */
    boolean isSameMultiplex(Tuning other) {
        return Math.abs(frequencyHz() - other.frequencyHz()) <= toleranceHz() && medium().equals(other.medium());
    }

    /** A short name that differs between multiplexes. */
    String label() {
        return medium() + frequencyHz();
    }

    /** A section of a dvbv5 file. */
    String toSection(String name) {
        return parameters.entrySet().stream()
                .map(parameter -> "\t" + parameter.getKey() + " = " + parameter.getValue() + "\n")
                .collect(Collectors.joining("", "[" + name + "]\n", "\n"));
    }

    /** Narrow satellite carriers lie close together, so there the tolerance follows the symbol rate. */
    private long toleranceHz() {
        return isSatellite() && get(SYMBOL_RATE).length() >= "10000000".length() ? 2_000_000 : 250_000;
    }

    /** All but the frequency that tells two multiplexes apart. A second generation shares the first one's spectrum. */
    private String medium() {
        String stream = NO_STREAM_ID.contains(get(STREAM_ID)) ? "" : get(STREAM_ID);
        return String.join(":", system().replaceFirst("2$", ""), get(SATELLITE), get(POLARIZATION), stream, "");
    }
}
