package org.mendcast.bridge.settings;

import java.util.Map;
import org.mendcast.engine.si.DvbText;
import org.mendcast.plugin.guide.XmltvSource;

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

    static String xmltvSource(String text) {
        if (!text.isEmpty()) {
            XmltvSource.parse(text);
        }
        return text;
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
