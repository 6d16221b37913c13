package org.mendcast.plugin.guide.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChannelMatcherTest {
    private final List<WantedChannel> lineup = new ArrayList<>();
    private ChannelMatcher matcher;

    @Test
    void aNumberBeatsASharedNameAndASubchannelThatTheFileLacksGetsNothing() {
        List.of("45.1", "45.2", "45.3").forEach(number -> ours(number, "WAAA-CD"));
        assertThat(matches("a|45.1 WAAACD|45.1|WAAACD", "b|45-2|WAAACD2"))
                .containsExactly("a NAME_AND_NUMBER", "b NUMBER", " CONTRADICTED");
        assertThat(matches("a|WAAA-CD")).containsOnly(" CONTRADICTED");
    }

    @Test
    void soDoesAPlainNumber() {
        ours("21", "ABC");
        ours("22", "ABC");
        assertThat(matches("a|ABC|21", "b|ABC Kids|22")).containsExactly("a NAME_AND_NUMBER", "b NUMBER");
    }

    @Test
    void oneStationFromTwoTransmittersGetsItsGuideTwice() {
        ours("1", "Alpha");
        ours("101", "Alpha");
        ours("", "Alpha");
        assertThat(matches("a|Alpha")).containsOnly("a NAME");
    }

    @Test
    void aNumberCountsOnlyIfItIsTheBroadcastersAndTheFileIsNumberedAlike() {
        ours("", "Unnumbered");
        ours("7", "Seven");
        ours("8", "Eight");
        assertThat(matches("0|Other|0", "x|Sieben|7", "8|Another"))
                .containsExactly(" NOT_FOUND", "x NUMBER", " NOT_FOUND");
        assertThat(matches("x|Other|7", "y|Eight|108")).containsExactly(" NOT_FOUND", " CONTRADICTED", "y NAME");
    }

    @Test
    void aNumberThatTwoOfOurStationsHaveNeedsAName() {
        ours("5", "Aerial");
        ours("5", "Cable");
        assertThat(matches("a|Five|5")).containsOnly(" CONTRADICTED");
    }

    @ParameterizedTest
    @CsvSource({
        "Alpha(Town Mux), Alpha, a NAME",
        "Alpha;Town Mux, ALPHA, a NAME",
        "Alpha HD(Town Mux), Alpha (UK), a SIMILAR_NAME",
        "Alpha (Town Mux), Alpha, a SIMILAR_NAME",
        "Alpha, UK: Alpha HD, a SIMILAR_NAME",
        "WAAA-HD, WAAADT, a SIMILAR_NAME",
        "Alpha (Wales), Alpha (London), ' NOT_FOUND'",
        "Alpha(+1), Alpha, ' NOT_FOUND'",
        "Alpha, Alpha (+1), ' NOT_FOUND'"
    })
    void suffixesAreIgnoredUnlessTheyNameAnotherChannel(String ours, String theirs, String match) {
        ours("", ours);
        assertThat(matches("a|" + theirs)).containsExactly(match);
    }

    @Test
    void ofTwoTheOneWithProgrammesWinsButNotAnotherStationWithItsNumber() {
        ours("1", "Alpha");
        assertThat(matches("empty|Alpha", "b|Alpha HD")).containsExactly("b SIMILAR_NAME");
        assertThat(matches("empty|Alpha", "b|Beta|1")).containsExactly(" NO_PROGRAMMES");
    }

    @Test
    void aTieMatchesNothingAndListsTheCandidates() {
        ours("", "Alpha");
        assertThat(matches("c|Alpha Two", "a|Alpha", "b|Alpha", "d|Beta")).containsExactly(" AMBIGUOUS");
        assertThat(matcher.matchOf("0").candidates()).map(XmltvChannel::id).containsExactly("a", "b", "c");
    }

    @Test
    void aChoiceByHandIsNeverSecondGuessed() {
        for (String id : List.of("B", "gone", WantedChannel.NO_XMLTV)) {
            lineup.add(new WantedChannel("" + lineup.size(), List.of("Alpha"), Set.of(), id));
        }
        assertThat(matches("a|Alpha", "b|Beta")).containsExactly("b CHOSEN", " CHOSEN_NOT_FOUND", " DECLINED");
    }

    @Test
    void pastItsLimitItStillFindsOurChannels() {
        ours("", "Alpha");
        List<String> file = new ArrayList<>();
        for (int i = 0; i <= ChannelDirectory.MAX_CHANNELS; i++) {
            file.add("empty" + i + "|Other");
        }
        file.add("a|Alpha");
        assertThat(matches(file.toArray(String[]::new))).containsExactly("a NAME");
        assertThat(matcher.leftOut()).isOne();
    }

    private void ours(String number, String name) {
        lineup.add(
                new WantedChannel("" + lineup.size(), List.of(name), number.isEmpty() ? Set.of() : Set.of(number), ""));
    }

    /** Each of the file's channels is its id and its display names. All have a programme, but for the "empty". */
    private List<String> matches(String... file) {
        matcher = new ChannelMatcher(lineup);
        List<String> ids = new ArrayList<>();
        for (String channel : file) {
            List<String> words = List.of(channel.split("\\|"));
            ids.add(words.get(0));
            matcher.onChannel(words.get(0), words.subList(1, words.size()));
        }
        List<String> kept = ids.stream()
                .filter(id -> !id.startsWith("empty") && matcher.onProgramme(id))
                .toList();
        List<ChannelMatch> matches =
                lineup.stream().map(channel -> matcher.matchOf(channel.key())).toList();
        assertThat(matches)
                .allMatch(match -> match.id().isEmpty() || kept.contains(match.id()), "had its programmes kept");
        return matches.stream().map(match -> match.id() + " " + match.reason()).toList();
    }
}
