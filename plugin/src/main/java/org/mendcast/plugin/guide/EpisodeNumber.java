package org.mendcast.plugin.guide;

import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An episode's number as a text gives it. Each figure counts from 1, and is 0 where the text has none.
 *
 * @param total the season's episodes
 * @param isPart it was called a part, as the films of a saga are too
 * @param at where it begins in the text
 * @param end where it ends
 */
record EpisodeNumber(int season, int episode, int total, boolean isPart, int at, int end) {
    private static final String SEASON = "season|series|staffel|saison|seizoen|stagione|temporada|temp|säsong|sæson"
            + "|sesong|kausi|sezona?|řada|série|évad|сезон|κύκλος";
    private static final String SEASON_LETTERS = "st?|t";
    private static final String EPISODE = "[eé]pisode|episodio|episódio|epizoda|[eé]p|folge|aflevering|afl|puntata"
            + "|cap[ií]tulo|cap|avsnitt|afsnit|jakso|odcinek|odc|díl|rész|серия|επεισόδιο|επ";
    private static final String PART = "part|teil|partie|parte|deel|del|osa";
    private static final String NUMBER = "(?<episode>\\d{1,5})(?:ο|º|ª)?";
    private static final String TOTAL = "(?:\\s?(?:/|of|von|sur|de|di|van|av|af|z|:(?=\\d))\\s?(?<total>\\d{1,4}))?";
    /** Not the start of a longer number, a date or a time. */
    private static final String NUMBER_END = "(?![\\p{L}\\d]|[/.:,]\\d)";

    /** Where in a programme's texts a spelling is believed. */
    enum Place {
        TITLE,
        SUBTITLE,
        DESCRIPTION
    }

    /** What a spelling begins with. */
    private enum Start {
        WORD,
        NUMBER,
        BRACKET;

        static Start of(char first) {
            return Character.isDigit(first) ? NUMBER : Character.isLetter(first) ? WORD : BRACKET;
        }
    }

    private record Spelling(Set<Start> starts, Pattern pattern, List<Place> places) {}

    private static final Place[] ANYWHERE = Place.values();
    /** In running text, a number with a word is a label only between punctuation: not "in episode 3 she left". */
    private static final String LABEL_START = "(?:^|(?<=[.,:;!?|\"«»()\\[\\]\\n–-]\\s{0,3}))";

    private static final String LABEL_END = "(?!\\s+(?-i:\\p{Ll}))";
    private static final String WORD_FIRST =
            "(?:" + EPISODE + "|(?<part>" + PART + "))\\.?\\s?#?" + NUMBER + TOTAL + NUMBER_END;
    private static final String NUMBER_FIRST =
            NUMBER + "(?:\\.|-я)?\\s?(?:folge|díl|rész|серия|odcinek|puntata" + "|επεισόδιο|(?<part>teil))(?!\\p{L})";
    private static final String FRACTION = "(?<episode>\\d{1,4})\\s?(?:/|of)\\s?(?<total>\\d{1,4})";

    /** The surest first. */
    private static final List<Spelling> SPELLINGS = List.of(
            // S3 Ep7, S03E07, Season 3, Episode 7 of 9, T3 Cap. 7
            spelling(
                    Start.WORD,
                    "(?:" + SEASON + "|" + SEASON_LETTERS + ")\\.?\\s?(?<season>\\d{1,4})[\\s,.:;/|–-]{0,3}(?:"
                            + EPISODE + "|" + PART + "|e)\\.?\\s?" + NUMBER + TOTAL + "(?!\\d)",
                    ANYWHERE),
            // 3x07, but not the 4x50 m relay
            spelling(
                    Start.NUMBER,
                    "(?<season>\\d{1,2})x(?<episode>\\d\\d)" + NUMBER_END + LABEL_END,
                    Place.TITLE,
                    Place.SUBTITLE),
            spelling(
                    Start.NUMBER,
                    LABEL_START + "(?<season>\\d{1,2})x(?<episode>\\d\\d)" + NUMBER_END + LABEL_END,
                    Place.DESCRIPTION),
            // (7/9)
            spelling(Start.BRACKET, "[(\\[]" + FRACTION + "[)\\]]", ANYWHERE),
            // Folge 7, Ep. 7/9, 7. díl
            spelling(Start.WORD, WORD_FIRST, Place.TITLE, Place.SUBTITLE),
            spelling(Start.NUMBER, NUMBER_FIRST, Place.TITLE, Place.SUBTITLE),
            spelling(Start.WORD, LABEL_START + WORD_FIRST + LABEL_END, Place.DESCRIPTION),
            spelling(Start.NUMBER, LABEL_START + NUMBER_FIRST + LABEL_END, Place.DESCRIPTION),
            // 7/9. A letter arrives
            spelling(Start.NUMBER, "^" + FRACTION + NUMBER_END + LABEL_END, Place.SUBTITLE, Place.DESCRIPTION),
            // Harbour Street (409), but not (1988)
            spelling(Start.BRACKET, "\\((?!19\\d\\d|20\\d\\d)(?<episode>\\d{1,4})\\)", Place.TITLE));

    private static final Spelling SEASON_ALONE = new Spelling(
            EnumSet.of(Start.WORD, Start.NUMBER),
            compile("(?:(?:" + SEASON + ")\\.?\\s?(\\d{1,2})" + NUMBER_END
                    + "|(\\d{1,2})(?:\\.|ος|ª)?\\s?(?:staffel|řada|série|évad"
                    + "|сезон|κύκλος|temporada|stagione)(?!\\p{L}))"),
            List.of(ANYWHERE));
    private static final Pattern LABEL_WORD = compile(String.join("|", SEASON, SEASON_LETTERS, EPISODE, PART));
    private static final String BETWEEN_WORD_AND_NUMBER = ".# \t\n\r";

    static Optional<EpisodeNumber> find(String written, Place place) {
        String text = written.replace('\u00A0', ' ');
        BitSet starts = possibleStarts(text);
        for (Spelling spelling : starts.isEmpty() ? List.<Spelling>of() : SPELLINGS) {
            if (spelling.places.contains(place)) {
                Optional<EpisodeNumber> number = first(spelling, text, starts, EpisodeNumber::of);
                if (number.isPresent()) {
                    return number;
                }
            }
        }
        return Optional.empty();
    }

    /** Takes the season from a text that names it apart from the episode, unless this has one. */
    EpisodeNumber withSeasonIn(String written) {
        if (season > 0) {
            return this;
        }
        String text = written.replace('\u00A0', ' ');
        return first(SEASON_ALONE, text, possibleStarts(text), found -> {
                    int named = Integer.parseInt(found.group(found.group(1) == null ? 2 : 1));
                    return new EpisodeNumber(named, episode, total, isPart, at, end);
                })
                .orElse(this);
    }

    /** Whether it could not be a film's title, as "Episode 1" could. */
    boolean isOfSeries() {
        return season > 0 || total > 0;
    }

    /** In the system {@code xmltv_ns}, which counts from 0. */
    String toXmltv() {
        return (season > 0 ? Integer.toString(season - 1) : "") + "." + (episode - 1) + (total > 0 ? "/" + total : "")
                + ".";
    }

    /** Each number, and the word or bracket just before it. Trying only these is many times quicker than a search. */
    private static BitSet possibleStarts(String text) {
        BitSet starts = new BitSet();
        for (int i = 0, end = text.length(); i < end; i++) {
            char next = text.charAt(i);
            if (next > '9' || next < '0' || (i > 0 && Character.isDigit(text.charAt(i - 1)))) {
                continue;
            }
            int wordEnd = i;
            while (wordEnd > 0 && BETWEEN_WORD_AND_NUMBER.indexOf(text.charAt(wordEnd - 1)) >= 0) {
                wordEnd--;
            }
            int word = wordEnd;
            while (word > 0 && Character.isLetter(text.charAt(word - 1))) {
                word--;
            }
            if (word < wordEnd && beginsWord(text, word) && isLabel(text.substring(word, wordEnd))) {
                starts.set(word);
            }
            starts.set(i, beginsWord(text, i));
            if (i > 0 && (text.charAt(i - 1) == '(' || text.charAt(i - 1) == '[')) {
                starts.set(i - 1);
            }
        }
        return starts;
    }

    private static boolean beginsWord(String text, int at) {
        return at == 0 || !Character.isLetterOrDigit(text.charAt(at - 1));
    }

    private static boolean isLabel(String word) {
        return LABEL_WORD.matcher(word).matches();
    }

    private static Optional<EpisodeNumber> first(
            Spelling spelling, String text, BitSet starts, Function<Matcher, EpisodeNumber> reading) {
        for (int start = starts.nextSetBit(0); start >= 0; start = starts.nextSetBit(start + 1)) {
            if (!spelling.starts.contains(Start.of(text.charAt(start)))) {
                continue;
            }
            Matcher found =
                    spelling.pattern.matcher(text).useTransparentBounds(true).useAnchoringBounds(false);
            if (found.region(start, text.length()).lookingAt()) {
                EpisodeNumber number = reading.apply(found);
                if (number.episode > 0 && (number.total == 0 || number.episode <= number.total)) {
                    return Optional.of(number);
                }
            }
        }
        return Optional.empty();
    }

    private static EpisodeNumber of(Matcher found) {
        return new EpisodeNumber(
                number(found, "season"),
                number(found, "episode"),
                number(found, "total"),
                has(found, "part"),
                found.start(),
                found.end());
    }

    private static int number(Matcher found, String group) {
        return has(found, group) ? Integer.parseInt(found.group(group)) : 0;
    }

    private static boolean has(Matcher found, String group) {
        return found.pattern().pattern().contains("(?<" + group + ">") && found.group(group) != null;
    }

    private static Spelling spelling(Start start, String pattern, Place... places) {
        return new Spelling(EnumSet.of(start), compile(pattern), List.of(places));
    }

    private static Pattern compile(String pattern) {
        return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
