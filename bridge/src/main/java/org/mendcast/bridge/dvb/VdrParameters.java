package org.mendcast.bridge.dvb;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns VDR's tuning letters, such as {@code HC23M5O35S1}, into dvbv5's keys. */
final class VdrParameters {
    private static final String AUTO = "AUTO";
    private static final Pattern ITEM = Pattern.compile("\\G(?:([HVLR])|([A-Z])(\\d{1,5}))");

    private static final Map<String, String> INVERSIONS = table("0=OFF 1=ON");
    private static final Map<String, String> CODE_RATES =
            table("0=NONE 12=1/2 23=2/3 25=2/5 34=3/4 35=3/5 45=4/5 56=5/6 67=6/7 78=7/8 89=8/9 910=9/10");
    private static final Map<String, String> MODULATIONS = table("2=QPSK 5=PSK/8 6=APSK/16 7=APSK/32 10=VSB/8"
            + " 11=VSB/16 12=DQPSK 16=QAM/16 32=QAM/32 64=QAM/64 128=QAM/128 256=QAM/256");
    private static final Map<String, String> BANDWIDTHS =
            table("1712=1712000 5=5000000 6=6000000 7=7000000 8=8000000 10=10000000");
    private static final Map<String, String> GUARD_INTERVALS =
            table("4=1/4 8=1/8 16=1/16 32=1/32 128=1/128 19128=19/128 19256=19/256");
    private static final Map<String, String> TRANSMISSION_MODES = table("1=1K 2=2K 4=4K 8=8K 16=16K 32=32K");
    private static final Map<String, String> HIERARCHIES = table("0=NONE 1=1 2=2 4=4");
    private static final Map<String, String> ROLL_OFFS = table("20=20 25=25 35=35");

    private final Map<Character, String> letters = new HashMap<>();
    private final Map<String, String> parameters = new HashMap<>();
    private String polarization = "";

    private VdrParameters(String field) {
        Matcher item = ITEM.matcher(ListFields.upper(field));
        int end = 0;
        for (; item.find(); end = item.end()) {
            if (item.group(1) != null) {
                polarization = item.group(1);
            } else {
                letters.put(item.group(2).charAt(0), item.group(3));
            }
        }
        if (end < field.length()) {
            throw ListFields.bad(field, "list of tuning parameters");
        }
    }

    /** The medium is the first letter of the source: S, T, C or A. */
    static Map<String, String> translate(char medium, String field) {
        VdrParameters read = new VdrParameters(field);
        read.put("INVERSION", 'I', INVERSIONS, AUTO);
        switch (medium) {
            case 'S' -> read.satellite();
            case 'T' -> read.terrestrial();
            case 'C' -> read.cable();
            default -> read.american();
        }
        return read.parameters;
    }

    private void satellite() {
        system("DVBS");
        parameters.put(Tuning.POLARIZATION, ListFields.polarization(polarization));
        put("INNER_FEC", 'C', CODE_RATES, AUTO);
        if (isSecondGeneration()) {
            put(Tuning.MODULATION, 'M', MODULATIONS, "QPSK");
            put("ROLLOFF", 'O', ROLL_OFFS, AUTO);
            put("PILOT", 'N', INVERSIONS, AUTO);
        }
    }

    private void terrestrial() {
        system("DVBT");
        put(Tuning.BANDWIDTH, 'B', BANDWIDTHS, "8000000");
        put("CODE_RATE_HP", 'C', CODE_RATES, AUTO);
        put("CODE_RATE_LP", 'D', CODE_RATES, AUTO);
        put(Tuning.MODULATION, 'M', MODULATIONS, "QAM/AUTO");
        put("GUARD_INTERVAL", 'G', GUARD_INTERVALS, AUTO);
        put("TRANSMISSION_MODE", 'T', TRANSMISSION_MODES, AUTO);
        put("HIERARCHY", 'Y', HIERARCHIES, AUTO);
    }

    private void cable() {
        parameters.put(Tuning.SYSTEM, "DVBC/ANNEX_A");
        put("INNER_FEC", 'C', CODE_RATES, AUTO);
        put(Tuning.MODULATION, 'M', MODULATIONS, "QAM/AUTO");
    }

    private void american() {
        parameters.put(Tuning.SYSTEM, ListFields.americanSystem(put(Tuning.MODULATION, 'M', MODULATIONS, "VSB/8")));
    }

    private void system(String firstGeneration) {
        parameters.put(Tuning.SYSTEM, isSecondGeneration() ? firstGeneration + "2" : firstGeneration);
        if (isSecondGeneration() && letters.containsKey('P')) {
            parameters.put(Tuning.STREAM_ID, letters.get('P'));
        }
    }

    private boolean isSecondGeneration() {
        return "1".equals(letters.get('S'));
    }

    /** VDR writes 999 for "automatic", and older versions wrote 998 or 0 where the table has no such value. */
    private String put(String key, char letter, Map<String, String> values, String automatic) {
        String written = letters.getOrDefault(letter, "999");
        String value = values.getOrDefault(written, written.matches("99[89]|0") ? automatic : "");
        if (value.isEmpty()) {
            throw ListFields.bad(letter + written, "tuning parameter");
        }
        parameters.put(key, value);
        return value;
    }

    private static Map<String, String> table(String pairs) {
        Map<String, String> table = new HashMap<>();
        for (String pair : pairs.split(" ", -1)) {
            table.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
        }
        return Map.copyOf(table);
    }
}
