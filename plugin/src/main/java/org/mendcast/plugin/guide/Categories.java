package org.mendcast.plugin.guide;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The four categories that fill Jellyfin's rows, which it knows only whole and in English, and the words that mean
 * them.
 */
final class Categories {
    static final String MOVIE = "Movie";
    static final String SPORTS = "Sports";
    static final String KIDS = "Kids";
    static final String NEWS = "News";

    /** DVB's one genre for films and series alike. */
    static final String MOVIE_OR_DRAMA = "Movie / Drama";

    private static final Map<String, String> BY_WORD = new HashMap<>();
    /** Those that Jellyfin already takes for a row. */
    private static final Map<String, List<String>> KNOWN = Map.of(
            MOVIE, List.of("movie"),
            SPORTS, List.of("sports", "basketball", "baseball", "football"),
            KIDS, List.of("kids", "family", "children", "childrens", "disney"),
            NEWS, List.of("news", "journalism", "documentary", "current affairs"));

    private static final Pattern NOT_LETTERS = Pattern.compile("\\P{L}+");
    /** A genre stands alone, as in "Spielfilm USA 1956", where "Film about whales" goes on. */
    private static final Pattern LEADING_WORD = Pattern.compile("(\\p{L}++)(?!\\s+\\p{Ll}|['’]|-\\p{Ll})");

    static {
        words(MOVIE, "movie movies film films filme filmes filmy spielfilm fernsehfilm kinofilm téléfilm speelfilm");
        words(MOVIE, "película películas pelicula cine långfilm elokuva ταινία ταινίες фильм");
        words(SPORTS, "sport sports deporte deportes esporte desporto urheilu αθλητικά спорт");
        words(SPORTS, "football soccer fußball fútbol futebol calcio basketball baseball hockey tennis golf rugby");
        words(KIDS, "kids children childrens kinder kinderserie kinderfilm jeunesse enfants infantil bambini ragazzi");
        words(KIDS, "jeugd barn børn lapset dzieci děti παιδικά детям");
        words(NEWS, "news nachrichten actualités noticias notícias noticiero informativo jornalismo notiziario nieuws");
        words(NEWS, "nyheter nyheder uutiset wiadomości zprávy zpravodajství ειδήσεις ενημέρωση новости");
    }

    private Categories() {}

    /** The rows that the words of a category or a title name. */
    static List<String> namedIn(String text) {
        return Arrays.stream(NOT_LETTERS.split(text.toLowerCase(Locale.ROOT)))
                .filter(BY_WORD::containsKey)
                .map(BY_WORD::get)
                .distinct()
                .toList();
    }

    /** The row that a text begins with. Broadcasters that send no genre often put it there. */
    static Optional<String> leading(String text) {
        Matcher word = LEADING_WORD.matcher(text);
        return word.lookingAt()
                ? Optional.ofNullable(BY_WORD.get(word.group(1).toLowerCase(Locale.ROOT)))
                : Optional.empty();
    }

    static boolean fills(String category, String row) {
        return KNOWN.getOrDefault(row, List.of()).contains(category.toLowerCase(Locale.ROOT));
    }

    private static void words(String row, String words) {
        Arrays.stream(words.split(" ")).forEach(word -> BY_WORD.put(word, row));
    }
}
