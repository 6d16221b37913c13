package org.mendcast.bridge.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.tuner.Signal;

class WeekTest {
    private static final long ON_THE_HOUR = 1_790_002_800;
    private static final Reception ROOF = new Reception("hdhomerun://roof", "Roof", "490000000", 490_000_000);

    @TempDir
    Path folder;

    private final Problems problems = new Problems();

    @Test
    void readingsAreAveragedOverTheStepsAskedFor() {
        Week week = open();
        week.add(ROOF, Interval.ofSecond(ON_THE_HOUR, new Signal(true, 80, Signal.UNKNOWN)));
        week.add(ROOF, Interval.ofSecond(ON_THE_HOUR + 299, new Signal(true, 60, Signal.UNKNOWN)));
        week.add(ROOF, Interval.ofSecond(ON_THE_HOUR + 900, new Signal(true, 10, Signal.UNKNOWN)));

        assertThat(intervals(week, 300)).map(step -> step.strength().percent()).containsExactly(70, 10);
        assertThat(intervals(week, 3600)).singleElement().satisfies(hour -> {
            assertThat(hour.strength().percent()).isEqualTo(50);
            assertThat(hour.quality().percent()).isNull();
            assertThat(hour.tunedSeconds()).isEqualTo(3);
        });
    }

    @Test
    void aRestartGoesOnFromWhatWasSaved() {
        Week before = open();
        before.add(ROOF, Interval.ofRepair(ON_THE_HOUR, new Tally(100, 5, 4, 1, 2, 1)));
        before.save();

        Week after = open();
        after.add(ROOF, Interval.ofRepair(ON_THE_HOUR + 1, new Tally(10, 1, 1, 0, 1, 0)));
        assertThat(intervals(after, 300)).map(Interval::repair).containsExactly(new Tally(110, 6, 5, 1, 3, 1));
    }

    @Test
    void whatIsOlderThanAWeekGoesButAClockSetBackLosesNothing() {
        Week week = open();
        week.add(ROOF, Interval.ofSecond(ON_THE_HOUR, null));
        week.add(ROOF, Interval.ofSecond(0, null));
        assertThat(intervals(week, 300)).map(Interval::startEpochSeconds).contains(ON_THE_HOUR);

        long later = ON_THE_HOUR + Week.LENGTH.toSeconds() + 600;
        week.add(ROOF, Interval.ofSecond(later, null));
        assertThat(intervals(week, 300)).map(Interval::startEpochSeconds).containsExactly(later);
    }

    @Test
    void pastItsBoundTheOldestIntervalsGoAndAreCounted() {
        Week week = open();
        for (int i = 0; i < Week.MAX_INTERVALS + 16; i++) {
            Reception one = new Reception("hdhomerun://roof", "Roof", "multiplex " + i % 16, 0);
            week.add(one, Interval.ofSecond(ON_THE_HOUR + i / 16 * 300, null));
        }
        assertThat(week.evictions()).isEqualTo(16);
        assertThat(week.between(0, ON_THE_HOUR + 300, 300)).isEmpty();
    }

    @Test
    void aDamagedFileIsReportedAndKeptWhileRecordingGoesOn() throws IOException {
        String damaged = "{\"format\": 1,\n\"series\": [{\"intervals\": [\"1 2\"]}]}";
        Files.writeString(folder.resolve(Week.FILE_NAME), damaged);
        Week week = open();
        week.add(ROOF, Interval.ofSecond(ON_THE_HOUR, null));
        week.save();

        assertThat(intervals(week, 300)).hasSize(1);
        assertThat(problems.all()).singleElement().asString().contains("history.json", "line 2");
        assertThat(folder.resolve(Week.FILE_NAME)).hasContent(damaged);

        Files.delete(folder.resolve(Week.FILE_NAME));
        week.save();
        assertThat(problems.all()).isEmpty();
        assertThat(intervals(open(), 300)).hasSize(1);
    }

    @Test
    void formatOneStillOpens() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("history-format-1.json")) {
            Files.copy(sample, folder.resolve(Week.FILE_NAME));
        }
        Interval stored = new Interval(
                ON_THE_HOUR,
                300,
                new Interval.Mean(24_000, 300),
                new Interval.Mean(27_000, 300),
                4_700_000,
                812,
                new Tally(990_000, 170, 168, 2, 14, 1));
        assertThat(open().between(0, Long.MAX_VALUE, 300)).containsExactly(new Week.Series(ROOF, List.of(stored)));
    }

    @Property(tries = 500, seed = "5")
    void aStoredLineIsReadBackExactlyOrRefused(@ForAll @Chars({'1', '7', ' ', ' ', '-'}) String junk) {
        try {
            assertThat(Interval.fromLine(junk).toLine()).isEqualTo(junk.stripTrailing());
        } catch (IllegalArgumentException refused) {
            assertThat(junk).doesNotMatch("(\\d{1,18} ){13}\\d{1,18}");
        }
    }

    private Week open() {
        return new Week(DataDirectory.open(folder), problems);
    }

    private static List<Interval> intervals(Week week, int stepSeconds) {
        return week.between(0, Long.MAX_VALUE, stepSeconds).get(0).intervals();
    }
}
