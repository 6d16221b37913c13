package org.mendcast.engine.si;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.mendcast.engine.psi.Descriptor;

/** Reads one event of a DVB event information table (EN 300 468, 5.2.4), in the first language that it has. */
final class DvbEventReader {
    static final int FIXED_SIZE = 12;

    private static final int SHORT_EVENT = 0x4D;
    private static final int EXTENDED_EVENT = 0x4E;
    private static final int CONTENT = 0x54;
    private static final int PARENTAL_RATING = 0x55;
    private static final int LONGEST_SUBTITLE = 100;
    private static final int DOCUMENTARY = 0x23;
    /** By content_nibble_level_1 (table 29). Jellyfin sorts programmes by "News", "Sports" and "Children". */
    private static final List<String> GENRES = List.of(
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

    private final DvbText text;
    private final List<Descriptor> extended = new ArrayList<>();
    private final Set<String> categories = new LinkedHashSet<>();
    private String language = "";
    private String title = "";
    private String summary = "";
    private int minimumAge;

    private DvbEventReader(DvbText text) {
        this.text = text;
    }

    /** Empty if the event has no time or no readable title. */
    static Optional<GuideEvent> read(FieldReader in, DvbText text) {
        in.skip(2); // event_id
        Optional<Instant> start = DvbTime.instant(in);
        int seconds = DvbTime.seconds(in);
        DvbEventReader reader = new DvbEventReader(text);
        in.descriptors(in.u16() & 0x0FFF).forEach(reader::take); // running_status 3, free_CA_mode 1, length 12
        return start.filter(it -> seconds > 0 && !reader.title.isEmpty()).map(it -> reader.event(it, seconds));
    }

    private void take(Descriptor descriptor) {
        FieldReader in = new FieldReader(descriptor.body());
        switch (descriptor.tag()) {
            case SHORT_EVENT -> {
                if (title.isEmpty()) {
                    language = in.language();
                    title = TextCleaner.oneLine(in.text(text));
                    summary = in.text(text);
                }
            }
            case EXTENDED_EVENT -> extended.add(descriptor);
            case CONTENT -> takeGenres(in);
            case PARENTAL_RATING -> {
                in.skip(3); // country_code
                int rating = in.u8();
                minimumAge = rating >= 0x01 && rating <= 0x0F ? rating + 3 : 0;
            }
            default -> {}
        }
    }

    private void takeGenres(FieldReader in) {
        while (in.has(2)) {
            int genre = in.u16() >> 8; // two nibbles, then user_byte
            if (genre == DOCUMENTARY) {
                categories.add("Documentary");
            } else if (genre >> 4 > 0 && genre >> 4 < GENRES.size()) {
                categories.add(GENRES.get(genre >> 4));
            }
        }
    }

    /** The short text is an episode's title with some broadcasters and a synopsis with others. */
    private GuideEvent event(Instant start, int seconds) {
        String details = details();
        String subtitle = "";
        if (details.isEmpty()) {
            details = summary;
        } else if (!details.startsWith(summary) && !summary.equals(title)) {
            if (summary.length() <= LONGEST_SUBTITLE) {
                subtitle = TextCleaner.oneLine(summary);
            } else {
                details = summary + "\n" + details;
            }
        }
        return new GuideEvent(
                start,
                start.plusSeconds(seconds),
                language,
                title,
                subtitle,
                details,
                List.copyOf(categories),
                minimumAge);
    }

    /** The extended_event_descriptors (6.2.15): their running text, then their items such as "Director: …". */
    private String details() {
        String wanted = extended.stream()
                .map(DvbEventReader::languageOf)
                .reduce((first, next) -> next.equals(language) ? next : first)
                .orElse("");
        List<byte[]> pieces = new ArrayList<>();
        StringBuilder items = new StringBuilder();
        for (Descriptor descriptor : extended) {
            if (languageOf(descriptor).equals(wanted)) {
                FieldReader in = new FieldReader(descriptor.body());
                in.skip(4); // descriptor_number 4, last_descriptor_number 4, language 24
                FieldReader itemLoop = in.slice(in.u8());
                while (itemLoop.has(2)) {
                    String label = itemLoop.text(text);
                    items.append(label.isEmpty() ? " " : "\n" + label + ": ").append(itemLoop.text(text));
                }
                pieces.add(in.bytes(in.u8()));
            }
        }
        return (text.decode(pieces) + items).strip();
    }

    private static String languageOf(Descriptor extendedEvent) {
        FieldReader in = new FieldReader(extendedEvent.body());
        in.skip(1);
        return in.language();
    }
}
