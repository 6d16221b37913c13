package org.mendcast.bridge.dvb;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerText;

/** {@code [Name]}, then {@code KEY = value} lines: what dvbv5-scan writes, and the scan tables that it reads. */
final class Dvbv5Format implements ListFormat {
    private static final Set<String> NUMERIC_KEYS = Set.of(Tuning.FREQUENCY, Tuning.BANDWIDTH, Tuning.SYMBOL_RATE);

    private final ChannelList list;
    private @Nullable Section section;

    Dvbv5Format(ChannelList list) {
        this.list = list;
    }

    @Override
    public void onLine(int number, String line) {
        if (line.startsWith("[")) {
            onEnd();
            int end = line.lastIndexOf(']');
            section = new Section(number, TunerText.oneLine(line.substring(1, end < 0 ? line.length() : end)));
            if (end < 0) {
                throw new IllegalArgumentException("the name lacks its closing ]");
            }
            return;
        }
        String[] pair = line.split("#", 2)[0].split("=", 2);
        if (pair.length < 2) {
            throw new IllegalArgumentException("it is neither [Name] nor KEY = value");
        }
        String key = ListFields.upper(pair[0].strip());
        String value = ListFields.upper(pair[1].strip());
        if (section == null || (isOnceOnly(key) && section.keys.contains(key))) {
            // Its heading is lost. What follows must not change the entry before it.
            onEnd();
            section = new Section(number, "");
            section.put(key, value);
            throw new IllegalArgumentException("an entry starts here without a [Name]");
        }
        section.put(key, value);
    }

    @Override
    public void onEnd() {
        if (section != null) {
            try {
                list.add(section.toEntry());
            } catch (IllegalArgumentException bad) {
                list.reject(section.lineNumber, "the entry is left out because " + bad.getMessage());
            }
            section = null;
        }
    }

    private static boolean isOnceOnly(String key) {
        return key.equals("SERVICE_ID") || key.equals(Tuning.FREQUENCY) || key.equals(Tuning.SYSTEM);
    }

    private static final class Section {
        private final int lineNumber;
        private final String name;
        private final Set<String> keys = new HashSet<>();
        private final Map<String, String> parameters = new HashMap<>();
        private String number = "";
        private int serviceId;
        private int transportStreamId = TunerChannel.UNKNOWN;
        private int videoPid;
        private int audioPid;

        Section(int lineNumber, String name) {
            this.lineNumber = lineNumber;
            this.name = name;
        }

        void put(String key, String value) {
            if (isOnceOnly(key)) {
                keys.add(key);
            }
            switch (key) {
                case "SERVICE_ID" -> serviceId = ListFields.id(value, key);
                case "TRANSPORT_ID" -> transportStreamId = ListFields.id(value, key);
                case "VIDEO_PID" -> videoPid = ListFields.firstPid(value, key);
                case "AUDIO_PID" -> audioPid = ListFields.firstPid(value, key);
                case "VCHANNEL" -> number = channelNumber(value);
                default -> {
                    if (!key.equals("NETWORK_ID") && !key.startsWith("PID_")) {
                        putParameter(key, value);
                    }
                }
            }
        }

        private void putParameter(String key, String value) {
            if (!Tuning.WORD.matcher(key).matches()) {
                throw ListFields.bad(key, "key");
            }
            if (!Tuning.WORD.matcher(value).matches()) {
                throw ListFields.bad(value, key);
            }
            parameters.put(
                    key,
                    NUMERIC_KEYS.contains(key) ? Long.toString(ListFields.number(value, key, 0xFFFF_FFFFL)) : value);
        }

        private static String channelNumber(String value) {
            if (!value.matches("\\d{1,5}(\\.\\d{1,5})?")) {
                throw ListFields.bad(value, "channel number");
            }
            return value.matches("0+") ? "" : value;
        }

        ListEntry toEntry() {
            Tuning tuning = new Tuning(parameters);
            return new ListEntry(name, number, tuning, serviceId, transportStreamId, videoPid, audioPid, false);
        }
    }
}
