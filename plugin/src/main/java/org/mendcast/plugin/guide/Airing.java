package org.mendcast.plugin.guide;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.plugin.guide.EpisodeNumber.Place;

/** One programme's XMLTV elements while they are completed, and what its texts say of it. */
final class Airing {
    /** Labels stand before a synopsis or after it. What lies between is prose, and costly to search. */
    private static final int HEAD_CHARS = 300;

    private static final int TAIL_CHARS = 120;
    /** Only in brackets: a bare "Repríza: 9.4." or "(repríza pondělí)" announces a later repeat. */
    private static final String REPEAT_WORDS = "R|Ε|(?iu:rpt|repeat|rerun|wh|wdh|wiederholung(?: vo[mn] [^)]{0,40})?"
            + "|rediff|rediffusion|herhaling|herh|replica|repetición|reprise|repris|repríza|opakování|powtórka|uusinta"
            + "|επανάληψη|повтор)";

    private static final Pattern REPEAT = repeat(REPEAT_WORDS);
    /** Greek's Ε is mostly typed as the Latin letter. */
    private static final Pattern GREEK_REPEAT = repeat("E|" + REPEAT_WORDS);

    private static final Pattern NEW = Pattern.compile("^(?:New|NEW|Brand New)(?::| -) +(?=\\S)");
    private static final Pattern BARE_NUMBER = Pattern.compile("^[E#]?(?=\\d+$)");
    private static final Pattern BEFORE_NUMBER = Pattern.compile("[\\s,:;|(\\[–-]+$");
    /** Czech titles end in flags for subtitles and the like, which differ from one episode to the next. */
    private static final Pattern AFTER_NUMBER =
            Pattern.compile("^[\\s,.:;|)\\]–-]*?(?: -[A-Z]{1,3})+$|^[\\s,.:;|)\\]–-]+");

    private final Programme programme;
    private final List<XmlElement> parts;
    private final Pattern repeatMark;

    Airing(Programme programme) {
        this.programme = programme;
        this.parts = programme.elements();
        boolean greek = has("title", title -> title.attribute("lang").equals("el"));
        this.repeatMark = greek ? GREEK_REPEAT : REPEAT;
    }

    Programme programme() {
        return programme;
    }

    List<XmlElement> parts() {
        return parts;
    }

    long minutes() {
        return (programme.stop() - programme.start()) / 60;
    }

    /** Like the other searches it is a loop, since streams cost several times as much under the quick compiler. */
    List<XmlElement> all(String name) {
        List<XmlElement> named = new ArrayList<>();
        for (XmlElement part : parts) {
            if (part.name().equals(name)) {
                named.add(part);
            }
        }
        return named;
    }

    boolean has(String name, Predicate<XmlElement> wanted) {
        for (XmlElement part : parts) {
            if (part.name().equals(name) && wanted.test(part)) {
                return true;
            }
        }
        return false;
    }

    /** In the first language; empty if there is none. */
    String text(String name) {
        for (XmlElement part : parts) {
            if (part.name().equals(name)) {
                return part.text();
            }
        }
        return "";
    }

    String episodeNum(String system) {
        for (XmlElement part : parts) {
            if (isEpisodeNum(part, system)) {
                return part.text();
            }
        }
        return "";
    }

    /** Empty text only removes. */
    void setEpisodeNum(String system, String text) {
        parts.removeIf(part -> isEpisodeNum(part, system));
        if (!text.isEmpty()) {
            parts.add(XmlElement.of("episode-num", "system", system, text));
        }
    }

    boolean hasCategory(String category) {
        return has("category", part -> part.text().equalsIgnoreCase(category));
    }

    void addFlag(String name) {
        if (all("new").isEmpty() && all("previously-shown").isEmpty()) {
            parts.add(XmlElement.of(name, ""));
        }
    }

    /** Turns "New:" and "(R)" into elements. They leave the title, by which a server knows a series. */
    void takeMarks() {
        if (has("title", title -> NEW.matcher(title.text()).lookingAt())) {
            addFlag("new");
        } else if (hasCategory("Repeat")
                || hasRepeatMark(text("title"))
                || hasRepeatMark(text("sub-title"))
                || hasRepeatMark(labels())) {
            addFlag("previously-shown");
        }
        parts.replaceAll(part -> {
            if (!part.name().equals("title")) {
                return part;
            }
            String bare = NEW.matcher(part.text()).replaceFirst("");
            bare = hasRepeatMark(bare) ? repeatMark.matcher(bare).replaceAll("").strip() : bare;
            return bare.isEmpty() ? part : part.withText(bare);
        });
    }

    /** The episode's number in its texts. One that has a season is preferred, wherever it stands. */
    Optional<EpisodeNumber> findNumber() {
        String onScreen = episodeNum("onscreen");
        String labels = labels();
        String onScreenLabel =
                onScreen.isEmpty() ? "" : BARE_NUMBER.matcher(onScreen).replaceFirst("Ep ");
        Optional<EpisodeNumber> first = Optional.empty();
        for (Optional<EpisodeNumber> found : List.of(
                EpisodeNumber.find(onScreenLabel, Place.SUBTITLE),
                EpisodeNumber.find(text("title"), Place.TITLE),
                EpisodeNumber.find(text("sub-title"), Place.SUBTITLE),
                EpisodeNumber.find(labels, Place.DESCRIPTION))) {
            if (found.isPresent() && found.get().season() > 0) {
                return found;
            }
            first = first.isPresent() ? first : found;
        }
        return first.map(
                number -> number.withSeasonIn(String.join("\n", onScreen, text("title"), text("sub-title"), labels)));
    }

    /** Cuts each title at its episode's number, so that all episodes share it. What followed joins the sub-title. */
    void cutNumberFromTitles() {
        for (XmlElement title : all("title")) {
            if (title.text().length() > HEAD_CHARS) {
                continue;
            }
            EpisodeNumber.find(title.text(), Place.TITLE).ifPresent(number -> {
                String series = BEFORE_NUMBER
                        .matcher(title.text().substring(0, number.at()))
                        .replaceFirst("");
                if (!series.isEmpty()) {
                    parts.set(parts.indexOf(title), title.withText(series));
                    Matcher rest = AFTER_NUMBER.matcher(title.text().substring(number.end()));
                    prefixSubtitle(title.attribute("lang"), rest.replaceFirst(""));
                }
            });
        }
    }

    private boolean hasRepeatMark(String text) {
        return hasRepeatMark(text, '(') || hasRepeatMark(text, '[');
    }

    private boolean hasRepeatMark(String text, char bracket) {
        for (int at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
            if (repeatMark
                    .matcher(text)
                    .useTransparentBounds(true)
                    .region(at, text.length())
                    .lookingAt()) {
                return true;
            }
        }
        return false;
    }

    private void prefixSubtitle(String language, String text) {
        Optional<XmlElement> former = all("sub-title").stream()
                .filter(part -> part.attribute("lang").equals(language))
                .findFirst();
        if (!text.isEmpty() && former.isEmpty()) {
            parts.add(XmlElement.of("sub-title", "lang", language, text));
        } else if (!text.isEmpty() && !former.get().text().contains(text)) {
            parts.set(
                    parts.indexOf(former.get()),
                    former.get().withText(text + ": " + former.get().text()));
        }
    }

    /** The parts of the description in which labels stand. */
    private String labels() {
        String description = text("desc");
        int headEnd = description.indexOf(' ', HEAD_CHARS);
        int tailStart = description.lastIndexOf(' ', description.length() - TAIL_CHARS);
        return headEnd < 0 || tailStart <= headEnd
                ? description
                : description.substring(0, headEnd) + " …" + description.substring(tailStart);
    }

    /** The DTD makes "onscreen" the default. */
    private static boolean isEpisodeNum(XmlElement part, String system) {
        return part.name().equals("episode-num")
                && part.attributes().getOrDefault("system", "onscreen").equalsIgnoreCase(system);
    }

    private static Pattern repeat(String words) {
        return Pattern.compile("[(\\[](?<!\\S.)(?:" + words + ")\\.?[)\\]]");
    }
}
