package org.mendcast.bridge.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.repair.ChannelReport;

class RecorderTest {
    private static final int ENTRY = 7;

    private final Recent recent = new Recent();
    private Week week;
    private Recorder recorder;
    private long epochSeconds = 1_790_002_800;

    @BeforeEach
    void open(@TempDir Path folder) {
        week = new Week(DataDirectory.open(folder), new Problems());
        recorder = new Recorder(recent, week);
    }

    @Test
    void runningTotalsBecomeWhatHappenedInEachSecond() {
        second(channel(1, 3, false, tuning(1, "roof", 0)));
        second(channel(1, 3, false, tuning(1, "roof", 0)));
        second(channel(1, 10, false, tuning(1, "roof", 0)));
        assertThat(recent.bySecond(ENTRY))
                .hasSize(Recent.CHART_SECONDS)
                .map(Tally::repairedPackets)
                .endsWith(0L, 3L, 0L, 7L);
    }

    @Test
    void aChannelsLastMomentCountsOnceAndItsHourOutlivesReopening() {
        second(channel(1, 3, false, tuning(1, "roof", 0)));
        recorder.onClosed(channel(1, 5, false, tuning(1, "roof", 0)));
        second(channel(1, 4, false, tuning(1, "roof", 0)));
        recorder.onClosed(channel(2, 20, false, tuning(2, "roof", 0)));
        second(channel(3, 100, false, tuning(3, "roof", 0)));
        assertThat(recent.lastHour(ENTRY).repairedPackets()).isEqualTo(125);

        for (int i = 0; i < 3600; i++) {
            second();
        }
        assertThat(recent.lastHour(ENTRY)).isEqualTo(Tally.ZERO);
        assertThat(recent.totals().get(ENTRY).repairedPackets()).isEqualTo(125);
    }

    @Test
    void eachAerialGetsItsOwnDamageAndTheFirstGetsTheRepairsEvenWhileItIsAway() {
        second(channel(1, 3, false, tuning(1, "roof", 30), tuning(2, "loft", 5)));
        recorder.onEnded(tuning(1, "roof", 40));
        second(channel(1, 50, false));

        assertThat(total("roof").damagedPackets()).isEqualTo(40);
        assertThat(total("roof").repair().repairedPackets()).isEqualTo(50);
        assertThat(total("loft").damagedPackets()).isEqualTo(5);
        assertThat(total("loft").repair()).isEqualTo(Tally.ZERO);
    }

    @Test
    void whatHappenedWhileAChannelWasOnlyLentIsNotTheHouseholds() {
        second(channel(1, 30, true, tuning(1, "roof", 0)));
        second(channel(1, 32, false, tuning(1, "roof", 0)));
        assertThat(recent.lastHour(ENTRY).repairedPackets()).isEqualTo(2);
    }

    private void second(ChannelView... open) {
        List<ChannelView> channels = List.of(open);
        recorder.onSecond(
                epochSeconds++,
                channels.stream().flatMap(channel -> channel.aerials().stream()).toList(),
                channels);
    }

    private Interval total(String tuner) {
        return week.between(0, Long.MAX_VALUE, 300).stream()
                .filter(series -> series.reception().tunerName().equals(tuner))
                .flatMap(series -> series.intervals().stream())
                .reduce(Interval::plus)
                .orElseThrow();
    }

    private static TuningView tuning(long id, String tuner, long damaged) {
        return new TuningView(
                id, "hdhomerun://" + tuner, tuner, "mux", 0, Priority.VIEWER, true, Optional.empty(), 1000, damaged);
    }

    private static ChannelView channel(long id, long repaired, boolean lent, TuningView... aerials) {
        ChannelReport report = new ChannelReport(1000, repaired, repaired, 0, 0, 0, 0, List.of());
        return new ChannelView(
                id, ENTRY, "1", "One", lent, Optional.empty(), false, report, List.of(aerials), List.of());
    }
}
