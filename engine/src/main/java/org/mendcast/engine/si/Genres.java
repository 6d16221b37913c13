package org.mendcast.engine.si;

import java.util.List;
import java.util.Map;

/** Each standard's genre codes as English categories. "Movie" is given only where the code means a film. */
final class Genres {
    /** By content_nibble_level_1 (EN 300 468, table 29). */
    private static final List<String> DVB = List.of(
            "",
            "Movie / Drama",
            "News",
            "Show",
            "Sports",
            "Children",
            "Music",
            "Arts / Culture",
            "Society / Politics",
            "Education / Science",
            "Leisure");

    private static final Map<Integer, String> DVB_BY_BOTH_NIBBLES = Map.of(0x15, "Soap", 0x23, "Documentary");

    /** By content_nibble_level_1 (ABNT NBR 15603-2, Annex C). */
    private static final List<String> ISDB = List.of(
            "News",
            "Sports",
            "Education / Science",
            "Soap",
            "Series",
            "Series",
            "Show",
            "Reality",
            "Leisure",
            "Comedy",
            "Children",
            "Adult",
            "Movie",
            "Shopping",
            "Talk");

    private static final int ISDB_DOCUMENTARY = 0x02;

    /** The basic categories of A/65's table 6.20, and those of its details that a media server acts on. */
    private static final Map<Integer, String> ATSC = Map.ofEntries(
            Map.entry(0x20, "Education / Science"),
            Map.entry(0x21, "Show"),
            Map.entry(0x22, "Movie"),
            Map.entry(0x23, "News"),
            Map.entry(0x24, "Religion"),
            Map.entry(0x25, "Sports"),
            Map.entry(0x2D, "Baseball"),
            Map.entry(0x2E, "Basketball"),
            Map.entry(0x34, "Comedy"),
            Map.entry(0x3B, "Documentary"),
            Map.entry(0x3C, "Drama"),
            Map.entry(0x45, "Football"),
            Map.entry(0x4A, "Golf"),
            Map.entry(0x50, "Hockey"),
            Map.entry(0x60, "Music"),
            Map.entry(0x6E, "Repeat"),
            Map.entry(0x72, "Series"),
            Map.entry(0x75, "Soap"),
            Map.entry(0x7A, "Tennis"),
            Map.entry(0x88, "Children"),
            Map.entry(0x89, "Movie"), // Classic Film
            Map.entry(0x8F, "Family"),
            Map.entry(0x9A, "News"), // International, and then Local, National and Regional
            Map.entry(0x9B, "News"),
            Map.entry(0x9C, "News"),
            Map.entry(0x9D, "News"),
            Map.entry(0xA9, "Soccer"));

    private Genres() {}

    /** Like the others, empty for a code that says nothing. */
    static String dvb(int code) {
        return DVB_BY_BOTH_NIBBLES.getOrDefault(code, byFirstNibble(DVB, code));
    }

    static String isdb(int code) {
        return code == ISDB_DOCUMENTARY ? "Documentary" : byFirstNibble(ISDB, code);
    }

    static String atsc(int code) {
        return ATSC.getOrDefault(code, "");
    }

    private static String byFirstNibble(List<String> names, int code) {
        return code >> 4 < names.size() ? names.get(code >> 4) : "";
    }
}
