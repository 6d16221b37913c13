package org.mendcast.engine.si;

import java.time.Instant;
import java.util.List;

/**
 * A programme as the broadcast announces it. Texts are empty where it gives none; the title never is.
 *
 * @param language ISO 639-2
 * @param minimumAge 0 if there is no rating
 */
public record GuideEvent(
        Instant start,
        Instant stop,
        String language,
        String title,
        String subtitle,
        String description,
        List<String> categories,
        int minimumAge) {

    public GuideEvent {
        categories = List.copyOf(categories);
    }

    boolean overlaps(GuideEvent other) {
        return start.isBefore(other.stop) && other.start.isBefore(stop);
    }

    GuideEvent withDescription(String text) {
        return new GuideEvent(start, stop, language, title, subtitle, text, categories, minimumAge);
    }
}
