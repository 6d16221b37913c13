package org.mendcast.bridge.dvb;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One demodulator of an adapter, as dvb-fe-tool describes it.
 *
 * @param systems in dvbv5's spelling; empty if it did not say
 */
record Frontend(int number, String name, List<String> systems) {
    private static final Pattern NAME = Pattern.compile("Device (.+) \\(\\S+\\) capabilities:");
    private static final Pattern SYSTEM = Pattern.compile("\\[?([A-Z][A-Z0-9_/]+)]?");

    static Frontend parse(int number, List<String> lines) {
        String name = "";
        List<String> systems = new ArrayList<>();
        boolean inSystems = false;
        for (String line : lines) {
            Matcher device = NAME.matcher(line);
            Matcher system = SYSTEM.matcher(line);
            if (device.matches()) {
                name = device.group(1);
            } else if (inSystems && system.matches()) {
                systems.add(system.group(1));
            } else {
                inSystems = line.startsWith("Supported delivery system");
            }
        }
        return new Frontend(number, name, List.copyOf(systems));
    }

    /** The zap format cannot say ISDB-T or DTMB and says DVB-T instead, which dvbv5-zap knows to translate. */
    boolean receives(String system) {
        return systems.isEmpty()
                || systems.contains(system)
                || (system.equals("DVBT") && (systems.contains("ISDBT") || systems.contains("DTMB")));
    }
}
