package org.mendcast.plugin.guide;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** XMLTV's {@code 20240311201500 +0100}, to and from seconds since 1970. */
final class XmltvTime {
    private static final int WRITTEN_DIGITS = 14;
    private static final Pattern READ =
            Pattern.compile("(\\d{4})-?(\\d\\d)-?(\\d\\d)[Tt ]?(\\d\\d):?(\\d\\d)(?::?(\\d\\d)(?:\\.\\d+)?)?"
                    + "\\s*([+\\-A-Za-z][\\w:/+-]*|)");
    private static final Pattern OFFSET = Pattern.compile("(?i)(?:UTC|GMT)?([+-])(\\d\\d?)(?::?(\\d\\d))?");
    private static final Pattern ABBREVIATION = Pattern.compile("[A-Za-z]{1,5}");
    /** Only names with one meaning in TV listings. CST is also China's, IST Ireland's, India's and Israel's. */
    private static final Map<String, ZoneOffset> ZONES = zones(
            "+00:00 Z UT UTC GMT WET",
            "+01:00 BST WEST CET MET MEZ WAT",
            "+02:00 CEST MEST MESZ EET SAST CAT",
            "+03:00 EEST MSK EAT TRT",
            "+08:00 AWST HKT SGT",
            "+09:00 JST KST",
            "+09:30 ACST",
            "+10:00 AEST",
            "+10:30 ACDT",
            "+11:00 AEDT",
            "+12:00 NZST",
            "+13:00 NZDT",
            "-02:30 NDT",
            "-03:00 BRT ART ADT",
            "-03:30 NST",
            "-04:00 EDT",
            "-05:00 EST CDT",
            "-06:00 MDT",
            "-07:00 MST PDT",
            "-08:00 PST AKDT",
            "-09:00 AKST",
            "-10:00 HST");

    private XmltvTime() {}

    /** Always in UTC: Jellyfin makes a programme's id of the time as it is written, offset and all. */
    static String format(long epochSeconds) {
        LocalDateTime time = LocalDateTime.ofEpochSecond(epochSeconds, 0, ZoneOffset.UTC);
        long date = (time.getYear() * 100L + time.getMonthValue()) * 100 + time.getDayOfMonth();
        String digits =
                Long.toString(((date * 100 + time.getHour()) * 100 + time.getMinute()) * 100 + time.getSecond());
        return "0".repeat(Math.max(0, WRITTEN_DIGITS - digits.length())) + digits + " +0000";
    }

    /** @param localZone the zone of a time that names none, or an ambiguous one. Without it, none means UTC. */
    static OptionalLong parse(String text, Optional<ZoneId> localZone) {
        Matcher time = READ.matcher(text.strip());
        if (!time.matches()) {
            return OptionalLong.empty();
        }
        try {
            LocalDateTime local = LocalDateTime.of(
                            field(time, 1), field(time, 2), field(time, 3), 0, field(time, 5), field(time, 6))
                    .plusHours(field(time, 4)); // some grabbers end the day at 24:00
            return zoneOf(time.group(7), localZone)
                    .map(zone -> OptionalLong.of(local.atZone(zone).toEpochSecond()))
                    .orElse(OptionalLong.empty());
        } catch (DateTimeException noSuchTime) {
            return OptionalLong.empty();
        }
    }

    /** Why {@link #parse} refused a time, as a clause. */
    static String faultOf(String text) {
        Matcher time = READ.matcher(text.strip());
        return time.matches() && isAmbiguous(time.group(7))
                ? "has the time zone " + time.group(7) + ", which is unknown or has several meanings. Name yours after"
                        + " the source, as in guide.xml#zone=America/Chicago"
                : "has a time that is not written like 20240311201500 +0100";
    }

    private static Optional<ZoneId> zoneOf(String name, Optional<ZoneId> localZone) {
        Matcher offset = OFFSET.matcher(name);
        if (offset.matches()) {
            int sign = offset.group(1).equals("-") ? -1 : 1;
            return Optional.of(ZoneOffset.ofHoursMinutes(sign * field(offset, 2), sign * field(offset, 3)));
        } else if (name.isEmpty()) {
            return Optional.of(localZone.orElse(ZoneOffset.UTC));
        } else if (isAmbiguous(name)) {
            return localZone;
        }
        ZoneOffset known = ZONES.get(name.toUpperCase(Locale.ROOT));
        return Optional.of(known == null ? ZoneId.of(name) : known);
    }

    private static boolean isAmbiguous(String name) {
        return ABBREVIATION.matcher(name).matches() && !ZONES.containsKey(name.toUpperCase(Locale.ROOT));
    }

    private static Map<String, ZoneOffset> zones(String... rows) {
        Map<String, ZoneOffset> zones = new HashMap<>();
        for (String row : rows) {
            String[] words = row.split(" ");
            for (int i = 1; i < words.length; i++) {
                zones.put(words[i], ZoneOffset.of(words[0]));
            }
        }
        return Map.copyOf(zones);
    }

    private static int field(Matcher time, int group) {
        return time.group(group) == null ? 0 : Integer.parseInt(time.group(group));
    }
}
