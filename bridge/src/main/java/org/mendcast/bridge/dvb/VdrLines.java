package org.mendcast.bridge.dvb;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerText;

/**
 * The lines of VDR's {@code channels.conf}, as vdr(5) describes them. Channels are numbered by their place in the file,
 * and a group line such as {@code :@100 News} moves the count on.
 */
final class VdrLines {
    private static final int NAME = 0;
    private static final int FREQUENCY = 1;
    private static final int PARAMETERS = 2;
    private static final int SOURCE = 3;
    private static final int SYMBOL_RATE = 4;
    private static final int VIDEO = 5;
    private static final int AUDIO = 6;
    private static final int CONDITIONAL_ACCESS = 8;
    private static final int SERVICE = 9;
    private static final int TRANSPORT_STREAM = 11;
    private static final int ALL_FIELDS = 13;

    private static final Pattern ANY_SOURCE = Pattern.compile("(?i)[A-Z]|S\\d{1,3}(\\.\\d)?[EW]");
    private static final Pattern NEXT_NUMBER = Pattern.compile(":\\s*@(\\d{1,5})(\\s.*)?");

    private final List<String> switchPorts;
    private String onlySatellite = "";
    private int nextNumber = 1;
    private boolean seenChannel;

    VdrLines(List<String> switchPorts) {
        this.switchPorts = switchPorts.stream().map(VdrLines::position).toList();
    }

    static boolean recognises(List<String> fields) {
        return fields.size() > SERVICE && ANY_SOURCE.matcher(fields.get(SOURCE)).matches();
    }

    void onGroup(String line) {
        Matcher jump = NEXT_NUMBER.matcher(line);
        if (jump.matches()) {
            nextNumber = Math.max(nextNumber, Integer.parseInt(jump.group(1)));
        }
    }

    void skipNumberIf(boolean looksLikeAChannel) {
        if (seenChannel && looksLikeAChannel) {
            nextNumber++;
        }
    }

    ListEntry parse(List<String> fields) {
        seenChannel = true;
        String number = Integer.toString(nextNumber++);
        int transportStreamId =
                fields.size() >= ALL_FIELDS ? ListFields.id(fields.get(TRANSPORT_STREAM), "transport stream ID") : 0;
        return new ListEntry(
                name(fields.get(NAME)),
                number,
                tuning(fields),
                ListFields.id(fields.get(SERVICE), "service ID"),
                transportStreamId == 0 ? TunerChannel.UNKNOWN : transportStreamId,
                ListFields.firstPid(fields.get(VIDEO), "video PID"),
                ListFields.firstPid(fields.get(AUDIO), "audio PID"),
                isScrambled(fields.get(CONDITIONAL_ACCESS)));
    }

    /** From {@code name,short name;provider}, in which a bar stands for a colon. */
    private static String name(String field) {
        String names = field.split(";", 2)[0];
        int comma = names.lastIndexOf(',');
        return TunerText.oneLine((comma > 0 ? names.substring(0, comma) : names).replace('|', ':'));
    }

    /** Values below 0x100 only say which card to use. */
    private static boolean isScrambled(String systems) {
        return Arrays.stream(systems.split(",", -1)).anyMatch(id -> id.matches("0*[1-9A-Fa-f]\\p{XDigit}{2,3}"));
    }

    private Tuning tuning(List<String> fields) {
        String source = ListFields.upper(fields.get(SOURCE));
        char medium = source.charAt(0);
        if ("STCA".indexOf(medium) < 0) {
            throw new IllegalArgumentException("its source, " + source + ", is not a DVB or ATSC tuner");
        }
        Map<String, String> parameters = new HashMap<>(VdrParameters.translate(medium, fields.get(PARAMETERS)));
        parameters.put(Tuning.FREQUENCY, ListFields.frequency(fields.get(FREQUENCY), medium == 'S'));
        if (medium == 'S' || medium == 'C') {
            parameters.put(Tuning.SYMBOL_RATE, ListFields.symbolRate(fields.get(SYMBOL_RATE)));
        }
        if (medium == 'S') {
            aim(position(source), parameters);
        }
        return new Tuning(parameters);
    }

    /** VDR keeps the wiring of the dish in another file. A guess would play another satellite's multiplex. */
    private void aim(String satellite, Map<String, String> parameters) {
        if (switchPorts.isEmpty() && onlySatellite.isEmpty()) {
            onlySatellite = satellite;
        }
        if (switchPorts.contains(satellite)) {
            parameters.put(Tuning.SATELLITE, Integer.toString(switchPorts.indexOf(satellite)));
        } else if (!switchPorts.isEmpty() || !satellite.equals(onlySatellite)) {
            throw new IllegalArgumentException("it is on satellite " + satellite
                    + ", which needs its place on the DiSEqC switch in the tuner's URL, as in satellites=19.2E,13E");
        }
    }

    private static String position(String source) {
        return ListFields.upper(source.strip()).replaceFirst("^S", "").replace(".0", "");
    }
}
