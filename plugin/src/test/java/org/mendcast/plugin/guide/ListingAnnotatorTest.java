package org.mendcast.plugin.guide;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.si.GuideEvent;
import org.mendcast.engine.si.GuideEvent.Translation;

class ListingAnnotatorTest {
    private static final Instant FIRST = Instant.parse("2030-01-01T18:30:00Z");
    private static final String DATED = "2029.1011829.";
    private static final String DRAMA = "Movie / Drama";

    private final List<Programme> listing = new ArrayList<>();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "A letter arrives. (S3 Ep7)|2.6.",
                "S03E07 A letter arrives.|2.6.",
                "Season 3, Episode 7 of 9.|2.6/9.",
                "Series 3 Ep 7/9|2.6/9.",
                "3x07. A letter arrives.|2.6.",
                "7/9. A letter arrives.|.6/9.",
                "A letter arrives. (7 of 9)|.6/9.",
                "Série policière. Saison 3. (7/9). Une lettre.|2.6/9.",
                "3. Staffel, Folge 7: Der Brief|2.6.",
                "T3 Ep. 7 La carta|2.6.",
                "Stagione 3 - Episodio 7|2.6.",
                "Seizoen 3 afl. 7|2.6.",
                "Del 7 av 9. Ett brev.|.6/9.",
                "Vyprávění. 7. díl - Dopis|.6.",
                "Επεισόδιο 7ο «Το γράμμα»|.6.",
                "Open 24/7 since (1988).|" + DATED,
                "23/06/1965 The crisis.|" + DATED,
                "The 4x50 m relay, then 4x100.|" + DATED,
                "Anna (27) will in Folge 156 gehen.|" + DATED,
                "Teil 1 führt zur Quelle.|" + DATED,
                "9/11 changed it all.|" + DATED
            })
    void numbersComeFromTheTextOrElseFromTheDate(String description, String number) {
        air(30, "Harbour Street", "", description);
        assertThat(episodeNums("xmltv_ns")).containsExactly(number);
    }

    @Test
    void aNumberOrAMarkLeavesTheTitleSoThatTheEpisodesAreOneSeries() {
        air(30, "Hafen (409)", "", "");
        air(30, "Hafen (7/9) -ST -AD", "", "");
        air(30, "Hafen - Folge 8: Der Brief", "", "");
        air(30, "New: Hafen", "", "");
        air(30, "Hafen (R)", "", "");
        assertThat(texts("title")).containsOnly("Hafen");
        assertThat(texts("sub-title")).containsExactly("", "", "Der Brief", "", "");
        assertThat(episodeNums("xmltv_ns")).startsWith(".408.", ".6/9.", ".7.");
        assertThat(has("new")).containsExactly(false, false, false, true, false);
    }

    @Test
    void airingsShareAnIdentityOnlyWhereTheyAreOneEpisode() {
        air(30, "Harbour", "Life by the sea", "");
        air(30, "Harbour", "Life by the sea", "");
        air(30, "Harbour", "", "(S3 Ep7)");
        air(30, "Harbour", "", "(S4 Ep7)");
        air(30, "Harbour", "", "1/6. A letter.");
        air(30, "Harbour", "", "1/6. Years later.");
        air(30, "Quay", "", "(S3 Ep7)");
        air(30, "Harbour", "", "Signed. (S3 Ep7)");
        List<String> identities = episodeNums("dd_progid");
        assertThat(identities.subList(0, 7)).doesNotHaveDuplicates().doesNotContain("");
        assertThat(identities.get(7)).isEqualTo(identities.get(2));
    }

    @Test
    void anIdentityIsTheSameInEveryReleaseHoweverTheLettersAreCoded() {
        air(30, "Café Noir", "", "(S3 Ep7)");
        air(30, "Cafe\u0301\u00A0Noir", "", "(S3\u00A0Ep7)");
        assertThat(episodeNums("dd_progid")).containsOnly("MC63c7486269ac4838");
    }

    @Test
    void aCridTellsARepeatButNotTheSecondHalfOfASplitEvent() {
        List.of("/a", "/b", "/a", "/c#1", "/c#1").forEach(crid -> airWithCrids(crid, "/series"));
        List<String> identities = episodeNums("dd_progid");
        assertThat(identities.get(2)).isEqualTo(identities.get(0));
        assertThat(identities.stream().distinct()).hasSize(4);
        assertThat(episodeNums("xmltv_ns").get(2)).isEqualTo(DATED);
        assertThat(has("previously-shown")).containsExactly(false, false, true, false, false);
        assertThat(texts("category")).as("a series, although it is long").containsOnly("Drama");

        listing.remove(0);
        assertThat(episodeNums("dd_progid").get(1)).isEqualTo(identities.get(0));
    }

    @Test
    void onlyAMarkOfThisAiringMakesARepeat() {
        air(30, "A", "", "(Wiederholung von 20.15 Uhr)");
        air(30, "B", "", "A letter. [Rpt]");
        air(30, "C", "", "Dopis. Repríza: ČT1 9.4. (repríza pondělí 16.55)");
        air(30, "Quiz!(R)", "", "Vitamin (E)");
        assertThat(has("previously-shown")).containsExactly(true, true, false, false);
    }

    @Test
    void filmsAreMoviesAndHaveNoEpisode() {
        air(115, "Plain", "", "", DRAMA);
        air(130, "Saga - Part 2", "", "", DRAMA);
        air(60, "Märchen", "Spielfilm DDR 1978", "", "Children");
        air(45, "Short", "", "", "Movie");
        assertThat(texts("category")).containsExactly("Movie", "Movie", "Children Movie", "Movie");
        assertThat(texts("episode-num")).containsOnly("");
        assertThat(texts("title")).contains("Saga - Part 2");
    }

    @Test
    void otherDramasAreNot() {
        air(45, "Short", "", "", DRAMA);
        air(150, "Omnibus", "", "", "Soap");
        air(100, "Numbered", "", "14/39 Dcera.", DRAMA);
        air(100, "Said to be", "", "Britský seriál.", DRAMA);
        air(90, "Inspector", "", "A body in the mill.", DRAMA);
        air(90, "Inspector", "", "A body in the lake.", DRAMA);
        air(90, "Wale", "", "Film von Niemand", "Documentary");
        assertThat(texts("category")).noneMatch(categories -> categories.contains("Movie"));
        assertThat(episodeNums("xmltv_ns")).doesNotContain("");
    }

    @Test
    void wordsFillTheRowsWhereNoGenreIsSent() {
        air(30, "KAAA News at 6", "", "");
        air(30, "Πόλο", "Αθλητικά (Αγώνας)", "");
        air(30, "KooKoo", "Παιδικά-Νεανικά", "");
        air(30, "Talk", "", "Children of the war remember.");
        assertThat(texts("category")).containsExactly("News", "Sports", "Kids", "");
    }

    @Test
    void everyLanguageIsWrittenInTheOrderOfTheDtdAndOutlivesATableThatSaysLess() {
        List<Translation> more = List.of(new Translation("fre", "Le Port", "", "Une lettre."));
        Instant stop = FIRST.plusSeconds(1800);
        Programme full = Programme.of(
                new GuideEvent(FIRST, stop, "ger", "Hafen", "", "Ein Brief.", List.of(), 0, "TV-14", more, "", ""));
        Programme terse = Programme.of(new GuideEvent(FIRST, stop, "ger", "Hafen", "", "", List.of("News"), 0));
        listing.addAll(Schedule.EMPTY.with(List.of(full, terse)).listing());
        assertThat(XmlElement.markupOf(annotated().get(0)))
                .startsWith("<title lang=\"de\">Hafen</title><title lang=\"fr\">Le Port</title><desc lang=\"de\">Ein"
                        + " Brief.</desc><desc lang=\"fr\">Une lettre.</desc><category lang=\"en\">News</category>")
                .endsWith("<rating><value>TV-14</value></rating>");
    }

    @Test
    void xmltvKeepsWhatItHasAndGetsWhatItLacks() {
        imported("<episode-num system='xmltv_ns'>0 . 6/9 . </episode-num>");
        imported("<episode-num system='xmltv_ns'>1.6.</episode-num>");
        imported("<episode-num system='dd_progid'>EP0001.0002</episode-num>");
        imported("<episode-num system='dd_progid'>SH0001.0000</episode-num>");
        imported("<episode-num system='dd_progid'>SH0001.0000</episode-num>");
        imported("<episode-num>S2 E7</episode-num>");
        imported("<category lang='de'>Spielfilm</category>");
        imported("<episode-num system='xmltv_ns'>2..</episode-num>");
        assertThat(episodeNums("xmltv_ns"))
                .containsExactly(
                        "0 . 6/9 .",
                        "1.6.",
                        "2029.1031829.",
                        "2029.1041829.",
                        "2029.1051829.",
                        "1.6.",
                        "",
                        "2.1081829.");
        List<String> identities = episodeNums("dd_progid");
        assertThat(identities.subList(0, 5)).doesNotHaveDuplicates().contains("EP0001.0002");
        assertThat(identities.get(5)).isEqualTo(identities.get(1));
        assertThat(XmlElement.markupOf(annotated().get(6))).endsWith("<category lang=\"de\">Movie</category>");
    }

    private void air(int minutes, String title, String subtitle, String description, String... categories) {
        Instant stop = next().plusSeconds(60L * minutes);
        listing.add(Programme.of(
                new GuideEvent(next(), stop, "eng", title, subtitle, description, List.of(categories), 0)));
    }

    private void airWithCrids(String programme, String series) {
        listing.add(Programme.of(new GuideEvent(
                next(),
                next().plusSeconds(7200),
                "eng",
                "Harbour",
                "",
                "",
                List.of(DRAMA),
                0,
                "",
                List.of(),
                programme,
                series)));
    }

    private void imported(String markup) {
        long start = next().getEpochSecond();
        listing.add(Programme.imported(start, start + 5400, "Harbour", "<title>Harbour</title>" + markup));
    }

    private Instant next() {
        return FIRST.plusSeconds(86_400L * listing.size());
    }

    private List<List<XmlElement>> annotated() {
        return listing.stream().map(new ListingAnnotator(listing)::annotate).toList();
    }

    private List<String> episodeNums(String system) {
        return joined(part -> part.attribute("system").equals(system));
    }

    private List<String> texts(String name) {
        return joined(part -> part.name().equals(name));
    }

    private List<Boolean> has(String name) {
        return annotated().stream()
                .map(parts -> parts.stream().anyMatch(part -> part.name().equals(name)))
                .toList();
    }

    private List<String> joined(Predicate<XmlElement> wanted) {
        return annotated().stream()
                .map(parts ->
                        parts.stream().filter(wanted).map(XmlElement::text).collect(Collectors.joining(" ")))
                .toList();
    }
}
