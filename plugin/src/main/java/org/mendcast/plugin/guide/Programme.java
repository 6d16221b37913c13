package org.mendcast.plugin.guide;

import java.util.List;
import java.util.Objects;
import org.mendcast.engine.si.GuideEvent;
import org.mendcast.plugin.text.PlainText;

/**
 * One entry of a schedule. Times are seconds since 1970 in UTC.
 *
 * @param listedStart the start that was first published, which may be a few minutes from the latest word
 * @param description empty for a programme from an XMLTV file
 * @param markup XMLTV elements that are written as they are: all of them if {@code imported}, else those after desc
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
    private static final long SHORTEST_REMNANT_SECONDS = 60;

    public Programme {
        List.of(language, title, subtitle, description, markup).forEach(Objects::requireNonNull);
    }

    public static Programme of(GuideEvent event) {
        StringBuilder markup = new StringBuilder();
        event.categories()
                .forEach(name -> markup.append("<category lang=\"en\">" + PlainText.xml(name) + "</category>"));
        if (event.minimumAge() > 0) {
            markup.append("<rating><value>" + event.minimumAge() + "</value></rating>");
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
                markup.toString(),
                false);
    }

    static Programme imported(long start, long stop, String title, String markup) {
        return new Programme(start, stop, start, "", title, "", "", markup, true);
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
                markup.isEmpty() ? former.markup : markup,
                imported);
    }

    Programme between(long newStart, long newStop) {
        return new Programme(newStart, newStop, newStart, language, title, subtitle, description, markup, imported);
    }
}
