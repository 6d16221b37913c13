package org.mendcast.plugin.guide;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.si.GuideEvent;

class ScheduleTest {
    private static final Schedule EVENING =
            Schedule.EMPTY.with(List.of(at(0, 30, "News"), at(30, 90, "Film"), at(90, 120, "Talk")));

    @Test
    void aStartThatDriftsKeepsItsListingUntilItIsFiveMinutesOff() {
        Schedule drifted = EVENING.with(List.of(at(33, 93, "Film")));
        assertThat(shown(drifted)).containsExactly("0-30 News", "30-90 Film", "90-120 Talk");
        assertThat(shown(drifted.with(List.of(at(36, 96, "Film")))))
                .containsExactly("0-30 News", "36-90 Film", "90-120 Talk");
    }

    @Test
    void aNewProgrammeDisplacesThoseWhoseSlotItTakes() {
        assertThat(shown(EVENING.with(List.of(at(25, 110, "Special"))))).containsExactly("0-25 News", "25-110 Special");
    }

    @Test
    void aShortItemSlippedInBeforeAProgrammeDoesNotDisplaceIt() {
        Schedule changed = EVENING.with(List.of(at(33, 90, "Film"), at(30, 33, "Weather")));
        assertThat(shown(changed)).containsExactly("0-30 News", "30-33 Weather", "33-90 Film", "90-120 Talk");
    }

    @Test
    void aProgrammeWhoseLengthIsOverstatedIsCutShortAndNotLost() {
        assertThat(shown(EVENING.with(List.of(at(85, 90, "Lottery")))))
                .containsExactly("0-30 News", "30-85 Film", "85-90 Lottery", "90-120 Talk");
    }

    @Test
    void shortEpisodesWithOneTitleStayApart() {
        assertThat(shown(Schedule.EMPTY.with(List.of(at(0, 3, "Toon"), at(3, 6, "Toon"), at(0, 3, "Toon")))))
                .containsExactly("0-3 Toon", "3-6 Toon");
    }

    @Test
    void aTableThatSaysLessErasesNothing() {
        Schedule detailed = Schedule.EMPTY.with(List.of(at(0, 30, "News", "The day's events.")));
        assertThat(detailed.with(List.of(at(0, 30, "News")))).isEqualTo(detailed);
        assertThat(detailed.with(List.of(at(0, 30, "News", "Election."))).programmes())
                .extracting(Programme::description)
                .containsExactly("Election.");
    }

    @Test
    void aFullScheduleDropsWhatIsFurthestFromTheNews() {
        Schedule full = Schedule.EMPTY
                .with(List.of(at(50_000_000, 50_000_001, "Misdated")))
                .with(IntStream.range(0, Schedule.MAX_PROGRAMMES + 1)
                        .mapToObj(i -> at(i, i + 1, "Song"))
                        .toList());
        assertThat(full.isFull()).isTrue();
        assertThat(shown(full))
                .hasSize(Schedule.MAX_PROGRAMMES)
                .startsWith("1-2 Song")
                .endsWith("4000-4001 Song");
    }

    @Property(seed = "1", tries = 500)
    void anyNewsGivesAnOrderedListingWithoutOverlapsThatSurvivesPacking(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        Schedule schedule = Schedule.EMPTY.with(random.ints(40, 0, 60)
                .mapToObj(start -> at(start, start + 1 + random.nextInt(15), "Title " + random.nextInt(2)))
                .toList());
        long previousStop = 0;
        for (Programme programme : schedule.listing()) {
            assertThat(programme.start()).isGreaterThanOrEqualTo(previousStop).isLessThan(programme.stop());
            previousStop = programme.stop();
        }
        assertThat(Packing.unpack(Packing.pack(schedule.programmes()))).isEqualTo(schedule.programmes());
    }

    private static Programme at(long startMinute, long stopMinute, String title) {
        return at(startMinute, stopMinute, title, "");
    }

    private static Programme at(long startMinute, long stopMinute, String title, String description) {
        Instant start = Instant.ofEpochSecond(60 * startMinute);
        Instant stop = Instant.ofEpochSecond(60 * stopMinute);
        return Programme.of(new GuideEvent(start, stop, "eng", title, "", description, List.of(), 0));
    }

    private static List<String> shown(Schedule schedule) {
        return schedule.listing().stream()
                .map(programme -> programme.start() / 60 + "-" + programme.stop() / 60 + " " + programme.title())
                .toList();
    }
}
