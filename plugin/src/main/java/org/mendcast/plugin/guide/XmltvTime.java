package org.mendcast.plugin.guide;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** XMLTV's {@code 20240311201500 +0100}, to and from seconds since 1970. */
final class XmltvTime {
    private static final DateTimeFormatter WRITTEN =
            DateTimeFormatter.ofPattern("uuuuMMddHHmmss xx", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Pattern READ = Pattern.compile(
            "(\\d{4})-?(\\d\\d)-?(\\d\\d)[T ]?(\\d\\d):?(\\d\\d):?(\\d\\d)?\\s*([+-]\\d\\d:?\\d\\d|[A-Z]{0,4})");
    /** Only names with one meaning in TV listings; no zone at all means UTC. */
    private static final Map<String, Integer> ZONE_HOURS =
            Map.of("", 0, "Z", 0, "UTC", 0, "GMT", 0, "BST", 1, "CET", 1, "CEST", 2, "EET", 2, "EEST", 3);

    private XmltvTime() {}

    /** Always in UTC: Jellyfin makes a programme's id of the time as it is written, offset and all. */
    static String format(long epochSeconds) {
        return WRITTEN.format(Instant.ofEpochSecond(epochSeconds));
    }

    static OptionalLong parse(String text) {
        Matcher time = READ.matcher(text.strip().toUpperCase(Locale.ROOT));
        if (!time.matches()) {
            return OptionalLong.empty();
        }
        try {
            Integer hours = ZONE_HOURS.get(time.group(7));
            ZoneOffset offset = hours == null ? ZoneOffset.of(time.group(7)) : ZoneOffset.ofHours(hours);
            return OptionalLong.of(
                    LocalDateTime.of(field(time, 1), field(time, 2), field(time, 3), 0, field(time, 5), field(time, 6))
                            .plusHours(field(time, 4)) // some grabbers end the day at 24:00
                            .toEpochSecond(offset));
        } catch (DateTimeException noSuchTime) {
            return OptionalLong.empty();
        }
    }

    private static int field(Matcher time, int group) {
        return time.group(group) == null ? 0 : Integer.parseInt(time.group(group));
    }
}
