package org.mendcast.plugin.guide;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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

    /** A genre stands alone, as in "Spielfilm USA 1956", where "Film about whales" goes on. */
    private static final Pattern LEADING_WORD = Pattern.compile("\\p{L}++(?!\\s+\\p{Ll}|['’]|-\\p{Ll})");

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
        String lowerCase = text.toLowerCase(Locale.ROOT);
        List<String> rows = new ArrayList<>();
        for (int at = 0; at < lowerCase.length(); ) {
            int end = wordEnd(lowerCase, at);
            String row = BY_WORD.get(lowerCase.substring(at, end));
            if (row != null && !rows.contains(row)) {
                rows.add(row);
            }
            at = end + 1;
        }
        return rows;
    }

    /** The row that a text begins with. Broadcasters that send no genre often put it there. */
    static Optional<String> leading(String text) {
        String row = BY_WORD.get(text.substring(0, wordEnd(text, 0)).toLowerCase(Locale.ROOT));
        return row != null && LEADING_WORD.matcher(text).lookingAt() ? Optional.of(row) : Optional.empty();
    }

    static boolean fills(String category, String row) {
        return KNOWN.getOrDefault(row, List.of()).contains(category.toLowerCase(Locale.ROOT));
    }

    private static int wordEnd(String text, int from) {
        int end = from;
        while (end < text.length() && Character.isLetter(text.charAt(end))) {
            end++;
        }
        return end;
    }

    private static void words(String row, String words) {
        Arrays.stream(words.split(" ")).forEach(word -> BY_WORD.put(word, row));
    }
}
