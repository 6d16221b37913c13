package org.mendcast.engine.si;

import java.time.Instant;
import java.util.List;

/**
 * A programme as the broadcast announces it. Texts are empty where it gives none; the title never is.
 *
 * @param language ISO 639-2
 * @param minimumAge 0 if there is no rating
 * @param rating a rating that is no age, such as {@code TV-14}
 * @param translations the texts in each further language
 * @param programmeCrid the content reference identifier that all airings of this programme share (TS 102 323, 12.1)
 * @param seriesCrid the one that all episodes of its series share
 */
public record GuideEvent(
        Instant start,
        Instant stop,
        String language,
        String title,
        String subtitle,
        String description,
        List<String> categories,
        int minimumAge,
        String rating,
        List<Translation> translations,
        String programmeCrid,
        String seriesCrid) {

    /** An event's texts in one language. Any of them may be empty. */
    public record Translation(String language, String title, String subtitle, String description) {}

    public GuideEvent {
        categories = List.copyOf(categories);
        translations = List.copyOf(translations);
    }

    /** An event in one language, with no identifiers. */
    public GuideEvent(
            Instant start,
            Instant stop,
            String language,
            String title,
            String subtitle,
            String description,
            List<String> categories,
            int minimumAge) {
        this(start, stop, language, title, subtitle, description, categories, minimumAge, "", List.of(), "", "");
    }

    boolean overlaps(GuideEvent other) {
        return start.isBefore(other.stop) && other.start.isBefore(stop);
    }

    /** {@code texts} has one entry for each language, and the main one first. */
    GuideEvent withTexts(List<Translation> texts) {
        Translation main = texts.get(0);
        return new GuideEvent(
                start,
                stop,
                main.language,
                main.title,
                main.subtitle,
                main.description,
                categories,
                minimumAge,
                rating,
                texts.subList(1, texts.size()),
                programmeCrid,
                seriesCrid);
    }
}
