package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.history.Interval;
import org.mendcast.bridge.history.Reception;
import org.mendcast.bridge.history.Tally;
import org.mendcast.bridge.history.Week;
import org.mendcast.bridge.lineup.Lineup;

/** The stored week, in columns that a chart can take as they are. */
final class HistoryEndpoints {
    private static final int MOST_STEPS = 168;

    private final Week week;
    private final Lineup lineup;

    record HistoryJson(int hours, int stepSeconds, long[] times, List<SeriesJson> series) {}

    record SeriesJson(
            String tunerUrl,
            String tuner,
            String multiplex,
            @Nullable Long frequencyHz,
            List<String> channels,
            long tunedSeconds,
            long goodPackets,
            long damagedPackets,
            Tally repair,
            List<@Nullable Number> strength,
            List<@Nullable Number> quality,
            List<@Nullable Number> damaged,
            List<@Nullable Number> lost,
            List<@Nullable Number> repaired,
            List<@Nullable Number> unrepaired) {}

    private record Steps(long[] times, int stepSeconds, List<Interval> intervals) {
        List<@Nullable Number> column(Function<Interval, @Nullable Number> value) {
            @Nullable Number[] column = new Number[times.length];
            for (Interval interval : intervals) {
                column[(int) ((interval.startEpochSeconds() - times[0]) / stepSeconds)] = value.apply(interval);
            }
            return Arrays.asList(column);
        }
    }

    HistoryEndpoints(Week week, Lineup lineup) {
        this.week = week;
        this.lineup = lineup;
    }

    void addTo(RouteTable routes) {
        routes.add("GET", "/api/history", this::history);
    }

    private HttpHandler history(Request request) {
        String asked = request.query("hours").orElse("24");
        int hours = asked.matches("\\d{1,3}") ? Integer.parseInt(asked) : 0;
        if (hours < 1 || hours > Week.LENGTH.toHours()) {
            throw ApiException.badRequest("Give hours from 1 to " + Week.LENGTH.toHours() + ".");
        }
        int seconds = hours * 3600;
        int step = Week.STEP_SECONDS * (1 + (seconds / Week.STEP_SECONDS - 1) / MOST_STEPS);
        long end = (Instant.now().getEpochSecond() / step + 1) * step;
        long[] times = LongStream.range(-(seconds / step), 0)
                .map(back -> end + back * step)
                .toArray();
        List<SeriesJson> series = week.between(times[0], end, step).stream()
                .map(one -> describe(one.reception(), new Steps(times, step, one.intervals())))
                .sorted(Comparator.comparingLong(SeriesJson::tunedSeconds).reversed())
                .toList();
        return Reply.json(new HistoryJson(hours, step, times, series));
    }

    private SeriesJson describe(Reception reception, Steps steps) {
        Interval total = steps.intervals().stream().reduce(Interval::plus).orElseThrow();
        return new SeriesJson(
                reception.tunerUrl(),
                reception.tunerName(),
                reception.multiplex(),
                reception.frequencyHz() == 0 ? null : reception.frequencyHz(),
                Lookups.channelNames(lineup, reception.tunerUrl(), reception.multiplex()),
                total.tunedSeconds(),
                total.goodPackets(),
                total.damagedPackets(),
                total.repair(),
                steps.column(step -> step.strength().percent()),
                steps.column(step -> step.quality().percent()),
                steps.column(Interval::damagedPackets),
                steps.column(step -> step.repair().lostPackets()),
                steps.column(step -> step.repair().repairedPackets()),
                steps.column(step -> step.repair().unrepairedPackets()));
    }
}
