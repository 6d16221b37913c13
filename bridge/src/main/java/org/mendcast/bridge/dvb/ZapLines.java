package org.mendcast.bridge.dvb;

import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerText;

/**
 * The lines of tzap, czap, szap, azap and MPlayer: name, frequency, tuning fields, video PID, audio PID and, in all but
 * the oldest lists, service ID. They name no delivery system, so the first tuning field has to tell it.
 */
final class ZapLines {
    private static final Pattern FIRST_TUNING_FIELD =
            Pattern.compile("(?i)INVERSION_\\w+|[HVLR]|\\d+VSB|VSB_\\d+|QAM_?\\w+");
    private static final Pattern MODULATION =
            Pattern.compile("(QAM|VSB)_?(\\d{1,3}|AUTO)|(\\d{1,3})(VSB|QAM)|QPSK|AUTO");

    private final Iterator<String> fields;
    private final Map<String, String> parameters = new HashMap<>();

    private ZapLines(List<String> fields) {
        this.fields = fields.stream().map(String::strip).map(ListFields::upper).iterator();
    }

    static boolean recognises(List<String> fields) {
        return tuningStart(fields) > 0;
    }

    static ListEntry parse(List<String> fields) {
        int start = tuningStart(fields);
        String name = TunerText.oneLine(String.join(":", fields.subList(0, start - 1)));
        return new ZapLines(fields.subList(start - 1, fields.size())).entry(name);
    }

    /** The format has no escape, so a name may spread over several fields. */
    private static int tuningStart(List<String> fields) {
        for (int i = 2; i < fields.size(); i++) {
            if (FIRST_TUNING_FIELD.matcher(fields.get(i).strip()).matches()) {
                return i;
            }
        }
        return -1;
    }

    private ListEntry entry(String name) {
        String frequency = next();
        String first = next();
        if (first.length() == 1) {
            satellite(first);
        } else if (first.startsWith("INVERSION_")) {
            parameters.put("INVERSION", word(first, "INVERSION_(ON|OFF|AUTO)", "inversion"));
            terrestrialOrCable(next());
        } else {
            parameters.put(Tuning.MODULATION, modulation(first));
            parameters.put(Tuning.SYSTEM, ListFields.americanSystem(modulation(first)));
        }
        parameters.put(Tuning.FREQUENCY, ListFields.frequency(frequency, first.length() == 1));
        int videoPid = ListFields.firstPid(next(), "video PID");
        int audioPid = ListFields.firstPid(next(), "audio PID");
        String service = fields.hasNext() ? next() : "";
        int serviceId = service.isEmpty() ? 0 : ListFields.id(service, "service ID");
        return new ListEntry(
                name, "", new Tuning(parameters), serviceId, TunerChannel.UNKNOWN, videoPid, audioPid, false);
    }

    private void satellite(String polarization) {
        parameters.put(Tuning.SYSTEM, "DVBS");
        parameters.put(Tuning.POLARIZATION, ListFields.polarization(polarization));
        parameters.put(Tuning.SATELLITE, Long.toString(ListFields.number(next(), "satellite number", 15)));
        parameters.put(Tuning.SYMBOL_RATE, ListFields.symbolRate(next()));
        parameters.put("INNER_FEC", "AUTO");
        parameters.put("INVERSION", "AUTO");
    }

    private void terrestrialOrCable(String second) {
        if (second.startsWith("BANDWIDTH")) {
            String megahertz = word(second, "BANDWIDTH_([5-8]|10|AUTO)(?:_MHZ)?", "bandwidth");
            parameters.put(Tuning.SYSTEM, "DVBT");
            parameters.put(Tuning.BANDWIDTH, megahertz.equals("AUTO") ? "0" : megahertz + "000000");
            parameters.put("CODE_RATE_HP", codeRate(next()));
            parameters.put("CODE_RATE_LP", codeRate(next()));
            parameters.put(Tuning.MODULATION, modulation(next()));
            parameters.put("TRANSMISSION_MODE", word(next(), "TRANSMISSION_MODE_(\\d\\d?K|AUTO)", "transmission mode"));
            parameters.put("GUARD_INTERVAL", word(next(), "GUARD_INTERVAL_(\\d\\d?_\\d{1,3}|AUTO)", "guard interval"));
            parameters.put("HIERARCHY", word(next(), "HIERARCHY_([124]|NONE|AUTO)", "hierarchy"));
        } else {
            parameters.put(Tuning.SYSTEM, "DVBC/ANNEX_A");
            parameters.put(Tuning.SYMBOL_RATE, ListFields.symbolRate(second));
            parameters.put("INNER_FEC", codeRate(next()));
            parameters.put(Tuning.MODULATION, modulation(next()));
        }
    }

    private String next() {
        if (!fields.hasNext()) {
            throw new IllegalArgumentException("it has too few fields");
        }
        return fields.next();
    }

    private static String codeRate(String field) {
        return word(field, "FEC_(\\d_\\d\\d?|NONE|AUTO)", "code rate");
    }

    private static String modulation(String field) {
        Matcher parts = MODULATION.matcher(field);
        if (!parts.matches()) {
            throw ListFields.bad(field, "modulation");
        }
        if (parts.group(1) != null) {
            return parts.group(1) + "/" + parts.group(2);
        }
        if (parts.group(3) != null) {
            return parts.group(4) + "/" + parts.group(3);
        }
        return field.equals("AUTO") ? "QAM/AUTO" : field;
    }

    /** The pattern's group, with dvbv5's slash for the underscore. */
    private static String word(String field, String pattern, String what) {
        Matcher value = Pattern.compile(pattern).matcher(field);
        if (!value.matches()) {
            throw ListFields.bad(field, what);
        }
        return value.group(1).replace('_', '/');
    }
}
