package org.mendcast.bridge.settings;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.mendcast.engine.si.DvbText;
import org.mendcast.plugin.guide.XmltvSource;
import org.mendcast.plugin.guide.internal.TimeShift;

/** Checks of the guide's settings. */
final class GuideChecks {
    private GuideChecks() {}

    /** A channel's number, or nothing for all, and the name of a table. */
    static Map.Entry<String, String> characterTable(String text) {
        Map.Entry<String, String> pair = split(text);
        DvbText.overriding(pair.getValue());
        return pair;
    }

    static Map.Entry<String, String> channelId(String text) {
        Map.Entry<String, String> pair = split(text);
        if (pair.getKey().isEmpty() || pair.getValue().isEmpty()) {
            throw new IllegalArgumentException("Use a channel's number and its id in the file, as in 5=five.example.");
        }
        return pair;
    }

    /** A channel's number, or nothing for all, and its shift. */
    static Map.Entry<String, Duration> shift(String text) {
        Map.Entry<String, String> pair = split(text);
        return Map.entry(pair.getKey(), TimeShift.parse(pair.getValue()));
    }

    /** The sources, each on a line. A path may hold a comma, so one parts sources only before a URL or another path. */
    static String xmltvSources(String text) {
        List<String> sources = text.lines()
                .flatMap(line -> Stream.of(line.split("(?i),\\s*(?=/|file:|https?://)|\\s(?=https?://)")))
                .map(String::strip)
                .filter(source -> !source.isEmpty())
                .toList();
        if (sources.size() > SettingTable.MAX_XMLTV_SOURCES) {
            throw new IllegalArgumentException("Use at most " + SettingTable.MAX_XMLTV_SOURCES + " sources.");
        }
        sources.forEach(XmltvSource::parse);
        return String.join("\n", sources);
    }

    private static Map.Entry<String, String> split(String text) {
        int equals = text.indexOf('=');
        String number = text.substring(0, Math.max(equals, 0)).strip();
        if (!number.matches("[\\d.]*")) {
            throw new IllegalArgumentException("Put a channel's number, such as 5 or 5.1, before the = sign.");
        }
        return Map.entry(number, text.substring(equals + 1).strip());
    }
}
