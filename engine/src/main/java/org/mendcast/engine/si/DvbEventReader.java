package org.mendcast.engine.si;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.si.GuideEvent.Translation;

/** Reads one event of a DVB or ISDB event information table (EN 300 468, 5.2.4). */
final class DvbEventReader {
    static final int FIXED_SIZE = 12;

    private static final int SHORT_EVENT = 0x4D;
    private static final int EXTENDED_EVENT = 0x4E;
    private static final int CONTENT = 0x54;
    private static final int PARENTAL_RATING = 0x55;
    private static final int CONTENT_IDENTIFIER = 0x76;
    private static final int LONGEST_SUBTITLE = 100;
    /** The D-Book's own crid_types are the standard's plus this. */
    private static final int UK_CRID_TYPES = 0x30;

    private record ShortEvent(String title, String summary) {}

    private final Dialect dialect;
    private final DvbText text;
    private final Map<String, ShortEvent> shortByLanguage = new LinkedHashMap<>();
    /** Each is positioned after its language code. */
    private final Map<String, List<FieldReader>> extendedByLanguage = new LinkedHashMap<>();

    private final Set<String> categories = new LinkedHashSet<>();
    private int minimumAge;
    private String rating = "";
    private String programmeCrid = "";
    private String seriesCrid = "";

    private DvbEventReader(Dialect dialect) {
        this.dialect = dialect;
        this.text = dialect.text();
    }

    /** Empty if the event has no time or no readable title. */
    static Optional<GuideEvent> read(FieldReader in, Dialect dialect) {
        in.skip(2); // event_id
        Optional<Instant> start = DvbTime.instant(in);
        int seconds = DvbTime.seconds(in);
        DvbEventReader reader = new DvbEventReader(dialect);
        in.descriptors(in.u16() & 0x0FFF).forEach(reader::take); // running_status 3, free_CA_mode 1, length 12
        return start.filter(it -> seconds > 0 && !reader.shortByLanguage.isEmpty())
                .map(it -> reader.event(it.minusSeconds(dialect.offsetSeconds()), seconds));
    }

    private void take(Descriptor descriptor) {
        FieldReader in = new FieldReader(descriptor.body());
        switch (descriptor.tag()) {
            case SHORT_EVENT -> {
                String language = in.language();
                String title = TextCleaner.oneLine(in.text(text));
                if (!title.isEmpty()) {
                    shortByLanguage.putIfAbsent(language, new ShortEvent(title, in.text(text)));
                }
            }
            case EXTENDED_EVENT -> {
                in.skip(1); // descriptor_number 4, last_descriptor_number 4
                extendedByLanguage
                        .computeIfAbsent(in.language(), unused -> new ArrayList<>())
                        .add(in);
            }
            case CONTENT -> takeGenres(in);
            case PARENTAL_RATING -> takeRatings(in);
            case CONTENT_IDENTIFIER -> takeCrids(in);
            default -> {}
        }
    }

    private void takeGenres(FieldReader in) {
        while (in.has(2)) {
            int code = in.u16() >> 8; // two nibbles, then user_byte
            categories.add(dialect.isIsdb() ? Genres.isdb(code) : Genres.dvb(code));
        }
        categories.remove("");
    }

    /** Of several countries, the first that gives a rating. ISDB's countries each have their own scale. */
    private void takeRatings(FieldReader in) {
        while (in.has(4) && minimumAge == 0 && rating.isEmpty()) {
            String country = in.language();
            int code = in.u8();
            if (!dialect.isIsdb()) {
                minimumAge = code >= 0x01 && code <= 0x0F ? code + 3 : 0;
            } else if (country.equals("bra")) {
                int step = code & 0x0F; // the other four bits give the reasons
                rating = step == 1 ? "L" : "";
                minimumAge = step >= 2 && step <= 6 ? 6 + 2 * step : 0;
            }
        }
    }

    /** TS 102 323, 12.1. Identifiers ignore letter case. */
    private void takeCrids(FieldReader in) {
        while (in.has(2)) {
            int field = in.u8(); // crid_type 6, crid_location 2
            if ((field & 0x03) != 0) {
                in.skip(2); // crid_ref, into a table that is not read
                continue;
            }
            int type = (field >> 2) % UK_CRID_TYPES;
            String crid = TextCleaner.oneLine(new String(in.bytes(in.u8()), StandardCharsets.ISO_8859_1))
                    .toLowerCase(Locale.ROOT);
            if (type == 1 && programmeCrid.isEmpty()) {
                programmeCrid = crid;
            } else if (type == 2 && seriesCrid.isEmpty()) {
                seriesCrid = crid;
            }
        }
    }

    private GuideEvent event(Instant start, int seconds) {
        List<Translation> texts = texts();
        Translation main = texts.get(0);
        return new GuideEvent(
                start,
                start.plusSeconds(seconds),
                main.language(),
                main.title(),
                main.subtitle(),
                main.description(),
                List.copyOf(categories),
                minimumAge,
                rating,
                texts.subList(1, texts.size()),
                programmeCrid,
                seriesCrid);
    }

    private List<Translation> texts() {
        // Some label the two descriptors differently, as "ger" and "deu", so a title with no text takes one with no
        // title.
        String first = shortByLanguage.keySet().iterator().next();
        extendedByLanguage.keySet().stream()
                .filter(language -> !shortByLanguage.containsKey(language) && !extendedByLanguage.containsKey(first))
                .findFirst()
                .ifPresent(language -> extendedByLanguage.put(first, extendedByLanguage.remove(language)));
        Set<String> languages = new LinkedHashSet<>(shortByLanguage.keySet());
        languages.addAll(extendedByLanguage.keySet());
        return languages.stream().map(this::textIn).toList();
    }

    /** The short text is an episode's title with some broadcasters and a synopsis with others. */
    private Translation textIn(String language) {
        ShortEvent named = shortByLanguage.getOrDefault(language, new ShortEvent("", ""));
        String summary = named.summary();
        String details = details(extendedByLanguage.getOrDefault(language, List.of()));
        String subtitle = "";
        if (details.isEmpty()) {
            details = summary;
        } else if (!details.startsWith(summary) && !summary.equals(named.title())) {
            if (summary.length() <= LONGEST_SUBTITLE) {
                subtitle = TextCleaner.oneLine(summary);
            } else {
                details = summary + "\n" + details;
            }
        }
        return new Translation(language, named.title(), subtitle, details);
    }

    /** The extended_event_descriptors (6.2.15): their running text, then their items such as "Director: …". */
    private String details(List<FieldReader> descriptors) {
        List<byte[]> pieces = new ArrayList<>();
        StringBuilder items = new StringBuilder();
        for (FieldReader in : descriptors) {
            FieldReader itemLoop = in.slice(in.u8());
            while (itemLoop.has(2)) {
                String label = itemLoop.text(text);
                items.append(label.isEmpty() ? " " : "\n" + label + ": ").append(itemLoop.text(text));
            }
            pieces.add(in.bytes(in.u8()));
        }
        return (text.decode(pieces) + items).strip();
    }
}
