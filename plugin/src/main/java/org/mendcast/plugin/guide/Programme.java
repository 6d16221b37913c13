package org.mendcast.plugin.guide;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.mendcast.engine.si.GuideEvent;

/**
 * One entry of a schedule. Times are seconds since 1970 in UTC.
 *
 * @param listedStart the start that was first published, which may be a few minutes from the latest word
 * @param description empty for a programme from an XMLTV file
 * @param markup XMLTV elements: all of them if {@code imported}, else all but the three texts in {@code language}
 */
public record Programme(
        long start,
        long stop,
        long listedStart,
        String language,
        String title,
        String subtitle,
        String description,
        String markup,
        boolean imported) {
    /** The systems of {@code episode-num} in which a broadcast's identifiers are held. */
    static final String PROGRAMME_CRID = "crid";

    static final String SERIES_CRID = "series-crid";

    private static final long SHORTEST_REMNANT_SECONDS = 60;

    public Programme {
        List.of(language, title, subtitle, description, markup).forEach(Objects::requireNonNull);
    }

    public static Programme of(GuideEvent event) {
        List<XmlElement> parts = new ArrayList<>();
        event.translations()
                .forEach(text -> addTexts(parts, text.language(), text.title(), text.subtitle(), text.description()));
        event.categories().forEach(name -> parts.add(XmlElement.of("category", "lang", "en", name)));
        parts.add(XmlElement.of("episode-num", "system", PROGRAMME_CRID, event.programmeCrid()));
        parts.add(XmlElement.of("episode-num", "system", SERIES_CRID, event.seriesCrid()));
        parts.removeIf(part -> part.text().isEmpty());
        String rating = event.minimumAge() > 0 ? Integer.toString(event.minimumAge()) : event.rating();
        if (!rating.isEmpty()) {
            parts.add(new XmlElement("rating", Map.of(), "", List.of(XmlElement.of("value", rating))));
        }
        long start = event.start().getEpochSecond();
        return new Programme(
                start,
                event.stop().getEpochSecond(),
                start,
                event.language(),
                event.title(),
                event.subtitle(),
                event.description(),
                XmlElement.markupOf(parts),
                false);
    }

    static Programme imported(long start, long stop, String title, String markup) {
        return new Programme(start, stop, start, "", title, "", "", markup, true);
    }

    /** All its XMLTV elements, in a list of the caller's own. */
    List<XmlElement> elements() {
        List<XmlElement> parts = new ArrayList<>();
        if (!imported) {
            addTexts(parts, language, title, subtitle, description);
        }
        parts.addAll(XmlParser.parse(markup));
        return parts;
    }

    /**
     * Whether this takes the slot of {@code former}. Lengths are often overstated, so another programme that began
     * earlier is only cut short by this one.
     */
    boolean displaces(Programme former) {
        long overlap = Math.min(stop, former.stop) - Math.max(start, former.start);
        boolean beganEarlier = former.start <= start - SHORTEST_REMNANT_SECONDS && !former.title.equals(title);
        return !beganEarlier && 2 * overlap > Math.min(stop - start, former.stop - former.start);
    }

    /** This programme as an update of {@code former}. Tables differ in how much they say, so no detail is dropped. */
    Programme updating(Programme former, long newListedStart) {
        boolean saysLess = former.description.startsWith(description) || description.equals(former.subtitle);
        return new Programme(
                start,
                stop,
                newListedStart,
                language,
                title,
                subtitle.isEmpty() && saysLess ? former.subtitle : subtitle,
                saysLess ? former.description : description,
                markupUpdating(former),
                imported);
    }

    Programme between(long newStart, long newStop) {
        return new Programme(newStart, newStop, newStart, language, title, subtitle, description, markup, imported);
    }

    private String markupUpdating(Programme former) {
        if (markup.equals(former.markup)) {
            return markup;
        }
        List<XmlElement> parts = XmlParser.parse(markup);
        Set<String> stated = parts.stream().map(Programme::kindOf).collect(Collectors.toSet());
        XmlParser.parse(former.markup).stream()
                .filter(part -> !stated.contains(kindOf(part)))
                .forEach(parts::add);
        return XmlElement.markupOf(XmltvDtd.conform(parts));
    }

    private static String kindOf(XmlElement part) {
        return part.name() + " " + part.attribute("lang") + " " + part.attribute("system");
    }

    private static void addTexts(
            List<XmlElement> parts, String language, String title, String subtitle, String description) {
        String code = LanguageCodes.shortest(language);
        for (XmlElement part : List.of(
                XmlElement.of("title", "lang", code, title),
                XmlElement.of("sub-title", "lang", code, subtitle),
                XmlElement.of("desc", "lang", code, description))) {
            if (!part.text().isEmpty()) {
                parts.add(part);
            }
        }
    }
}
