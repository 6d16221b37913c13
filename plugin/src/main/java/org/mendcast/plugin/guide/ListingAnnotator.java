package org.mendcast.plugin.guide;

import com.dynatrace.hash4j.hashing.Hashing;
import java.text.Normalizer;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives one channel's programmes the categories, episode numbers and identities that a server records by. */
final class ListingAnnotator {
    /*
     * Jellyfin offers "Record series" only for a programme with an episode number, and records one airing of each
     * identity. Left to itself it takes the number without the season for the identity, or the sub-title. So each
     * programme that is no film gets a number, and a dd_progid, which Jellyfin takes for the identity as it is.
     *
     * Two airings share an identity only on evidence that they are one episode. Wrongly telling them apart costs a
     * second recording, and wrongly joining them loses one. Nothing here is stored: it is worked out when the guide is
     * served, so that the rules also apply to what an earlier release gathered.
     */

    /** DVB's dramas are films from this length on, unless something says that they are a series. */
    private static final long SHORTEST_DRAMA_FILM_MINUTES = 70;
    /** Anything shorter that is called a film is a documentary or a magazine. */
    private static final long SHORTEST_NAMED_FILM_MINUTES = 55;

    private static final int SYNOPSIS_CHARS = 60;
    private static final Pattern XMLTV_NS =
            Pattern.compile("\\s*(\\d{1,9})?[^.]*\\.\\s*(\\d{1,9})?[^.]*(?:\\.\\s*(\\d{1,9})?.*)?");
    /** But not "a series of murders". */
    private static final Pattern SERIES_WORD = Pattern.compile(
            "(?iu)(?<!\\p{L}|\\ba |\\bune |\\beine )(s[eé]ries?|seri[aá]l\\p{L}?|cyklu|reihe|сериал)(?!\\p{L})");

    private static final Pattern FILM_PREFIX = Pattern.compile("(?i)(film|movie): ");

    private final Map<String, Set<String>> synopsesByTitle = new HashMap<>();
    private final Map<String, Long> firstStartByCrid = new HashMap<>();

    ListingAnnotator(List<Programme> listing) {
        for (Programme programme : listing) {
            String synopsis = programme.subtitle() + programme.description();
            if (!synopsis.isEmpty()) {
                synopsesByTitle
                        .computeIfAbsent(programme.title(), unused -> new HashSet<>())
                        .add(synopsis.substring(0, Math.min(synopsis.length(), SYNOPSIS_CHARS)));
            }
        }
    }

    /** Call it for each programme of the listing in turn. */
    List<XmlElement> annotate(Programme programme) {
        Airing airing = new Airing(programme);
        boolean numbered = hasOwnNumber(airing);
        Optional<EpisodeNumber> inText = numbered ? Optional.empty() : airing.findNumber();
        List<String> rowsOfCategories = rowsOfCategories(airing);
        List<String> rowsOfTexts = rowsOfTexts(airing);
        boolean calledFilm = rowsOfCategories.contains(Categories.MOVIE) || rowsOfTexts.contains(Categories.MOVIE);
        boolean film = isFilm(airing, calledFilm, numbered, inText);
        categorise(airing, film, rowsOfCategories, rowsOfTexts);
        airing.takeMarks();
        String crid = airing.episodeNum(Programme.PROGRAMME_CRID);
        // The parts of an event that is split around the news share an identifier, which then has an instance after #.
        boolean identified = !crid.isEmpty() && !crid.contains("#");
        if (!film) {
            airing.cutNumberFromTitles();
        }
        long firstStart = identified
                ? firstStartByCrid.computeIfAbsent(crid + airing.text("title"), unused -> programme.start())
                : programme.start();
        if (firstStart < programme.start()) {
            airing.addFlag("previously-shown");
        }
        if (!film) {
            String evidence = identified ? crid : crid.isEmpty() ? numberAsEvidence(airing, inText) : "";
            if (!numbered) {
                addNumber(airing, inText.orElseGet(() -> dated(firstStart)));
            }
            identify(airing, evidence.isEmpty() ? Long.toString(programme.start()) : evidence);
        }
        if (!programme.imported()) {
            airing.setEpisodeNum(Programme.PROGRAMME_CRID, "");
            airing.setEpisodeNum(Programme.SERIES_CRID, "");
        }
        return XmltvDtd.conform(airing.parts());
    }

    private boolean isFilm(Airing airing, boolean calledFilm, boolean numbered, Optional<EpisodeNumber> inText) {
        if (airing.hasCategory(Categories.MOVIE)
                || airing.episodeNum("dd_progid").startsWith("MV")) {
            return true;
        }
        if (numbered || inText.filter(EpisodeNumber::isOfSeries).isPresent()) {
            return false;
        }
        if (airing.minutes() >= SHORTEST_NAMED_FILM_MINUTES
                && (calledFilm || FILM_PREFIX.matcher(airing.text("title")).lookingAt())) {
            return true;
        }
        return airing.hasCategory(Categories.MOVIE_OR_DRAMA)
                && airing.minutes() >= SHORTEST_DRAMA_FILM_MINUTES
                && !airing.hasCategory("Soap")
                && inText.filter(number -> !number.isPart()).isEmpty()
                && airing.episodeNum(Programme.SERIES_CRID).isEmpty()
                && !SERIES_WORD.matcher(airing.text("desc")).find()
                && synopsesByTitle
                                .getOrDefault(airing.programme().title(), Set.of())
                                .size()
                        < 2;
    }

    /** Jellyfin reads only the categories in its own language if there are any, so a row is added in each. */
    private static void categorise(
            Airing airing, boolean film, List<String> rowsOfCategories, List<String> rowsOfTexts) {
        List<String> rows = new ArrayList<>(rowsOfCategories);
        if (airing.text("category").isEmpty()) {
            rows.addAll(rowsOfTexts);
            Categories.namedIn(airing.text("title")).stream()
                    .filter(row -> !film && !row.equals(Categories.KIDS))
                    .forEach(rows::add);
        }
        rows.removeIf(Categories.MOVIE::equals);
        if (film) {
            rows.add(Categories.MOVIE);
        }
        if (!airing.programme().imported()) {
            airing.parts()
                    .replaceAll(part ->
                            part.name().equals("category") && part.text().equals(Categories.MOVIE_OR_DRAMA)
                                    ? part.withText(film ? Categories.MOVIE : "Drama")
                                    : part);
        }
        Set<String> languages = new LinkedHashSet<>();
        airing.all("category").forEach(part -> languages.add(part.attribute("lang")));
        for (String language : languages.isEmpty() ? Set.of("en") : languages) {
            for (String row : rows) {
                if (!airing.has(
                        "category",
                        part -> part.attribute("lang").equals(language) && Categories.fills(part.text(), row))) {
                    airing.parts().add(XmlElement.of("category", "lang", language, row));
                }
            }
        }
    }

    private static List<String> rowsOfCategories(Airing airing) {
        List<String> rows = new ArrayList<>();
        for (XmlElement category : airing.all("category")) {
            if (!category.text().equalsIgnoreCase(Categories.MOVIE_OR_DRAMA)) {
                rows.addAll(Categories.namedIn(category.text()));
            }
        }
        return rows;
    }

    private static List<String> rowsOfTexts(Airing airing) {
        List<String> rows = new ArrayList<>();
        Categories.leading(airing.text("sub-title")).ifPresent(rows::add);
        Categories.leading(airing.text("desc")).ifPresent(rows::add);
        return rows;
    }

    private static boolean hasOwnNumber(Airing airing) {
        Matcher own = XMLTV_NS.matcher(airing.episodeNum("xmltv_ns"));
        return (own.matches() && own.group(2) != null)
                || seasonAndEpisode(airing).isPresent();
    }

    /** A season that XMLTV gives without an episode stays. */
    private static void addNumber(Airing airing, EpisodeNumber number) {
        Matcher own = XMLTV_NS.matcher(airing.episodeNum("xmltv_ns"));
        String text = number.toXmltv();
        boolean hasSeason = own.matches() && own.group(1) != null;
        airing.setEpisodeNum("xmltv_ns", hasSeason ? own.group(1) + text.substring(text.indexOf('.')) : text);
    }

    private static Optional<EpisodeNumber> seasonAndEpisode(Airing airing) {
        return EpisodeNumber.find(airing.episodeNum("SxxExx"), EpisodeNumber.Place.SUBTITLE);
    }

    /**
     * What the number says of which episode this is; empty if there is none. Without a season, the texts must agree
     * too.
     */
    private static String numberAsEvidence(Airing airing, Optional<EpisodeNumber> inText) {
        String number = inText.or(() -> seasonAndEpisode(airing))
                .map(EpisodeNumber::toXmltv)
                .orElseGet(() -> airing.episodeNum("xmltv_ns"));
        Matcher figures = XMLTV_NS.matcher(number);
        if (!figures.matches() || figures.group(2) == null) {
            return "";
        }
        String episode = figure(figures, 2) + "." + figure(figures, 3);
        return figures.group(1) == null
                ? String.join("\n", episode, airing.text("sub-title"), airing.text("desc"))
                : figure(figures, 1) + "." + episode;
    }

    private static int figure(Matcher figures, int group) {
        return figures.group(group) == null ? 0 : Integer.parseInt(figures.group(group));
    }

    /** Gracenote's ids that begin with SH name a whole show, and would have one airing of it recorded. */
    private static void identify(Airing airing, String evidence) {
        String own = airing.episodeNum("dd_progid");
        if (own.isEmpty() || own.startsWith("SH")) {
            String key = Normalizer.normalize(airing.text("title") + "\n" + evidence, Normalizer.Form.NFKC);
            // The function is fixed for good: with another, a server would record every episode once more.
            long hash = Hashing.komihash5_0().hashCharsToLong(key.toLowerCase(Locale.ROOT));
            airing.setEpisodeNum("dd_progid", "MC" + HexFormat.of().toHexDigits(hash));
        }
    }

    /** The year is the season, and month, day, hour and minute in UTC are the episode, so that recordings sort. */
    private static EpisodeNumber dated(long startSeconds) {
        LocalDateTime start = LocalDateTime.ofEpochSecond(startSeconds, 0, ZoneOffset.UTC);
        int day = start.getMonthValue() * 100 + start.getDayOfMonth();
        return new EpisodeNumber(
                start.getYear(), (day * 100 + start.getHour()) * 100 + start.getMinute(), 0, false, 0, 0);
    }
}
