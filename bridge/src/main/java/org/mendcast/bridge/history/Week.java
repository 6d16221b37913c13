package org.mendcast.bridge.history;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.StoredFile;

/**
 * Reception over the last week, in steps of five minutes, kept in {@code history.json}. The file is read when it is
 * first needed. Trouble with it is reported, and recording goes on in memory.
 */
public final class Week {
    public static final int STEP_SECONDS = 300;
    public static final Duration LENGTH = Duration.ofDays(7);

    /** Eight multiplexes tuned all week long. Beyond this the oldest intervals go first. */
    static final int MAX_INTERVALS = 8 * 2016;

    static final String FILE_NAME = "history.json";

    /** A history, its oldest interval first. Times when it was not tuned have none. */
    public record Series(Reception reception, List<Interval> intervals) {
        public Series {
            Objects.requireNonNull(reception);
            intervals = List.copyOf(intervals);
        }
    }

    record Stored(List<Series> series) {
        Stored {
            series = List.copyOf(series);
        }
    }

    private static final class Track {
        final NavigableMap<Long, Interval> byStart = new TreeMap<>();
        Reception reception;

        Track(Reception reception) {
            this.reception = reception;
        }
    }

    private final StoredFile<Stored> file;
    private final Problems problems;
    private final Map<String, Track> tracks = new TreeMap<>();
    private boolean loaded;
    private boolean unsaved;
    private long evictions;

    Week(DataDirectory folder, Problems problems) {
        this.file = folder.file(FILE_NAME, Stored.class);
        this.problems = problems;
    }

    synchronized void add(Reception reception, Interval reading) {
        load();
        merge(reception, reading);
        unsaved = true;
        // Only a new reading ages the old ones out, so a box that boots with a wrong date loses nothing by idling.
        long oldestKept = reading.startEpochSeconds() - LENGTH.toSeconds() - STEP_SECONDS;
        tracks.values().forEach(track -> track.byStart.headMap(oldestKept).clear());
        tracks.values().removeIf(track -> track.byStart.isEmpty());
        while (tracks.values().stream().mapToInt(track -> track.byStart.size()).sum() > MAX_INTERVALS) {
            evictOldest();
        }
    }

    /** Everything that was tuned in a period, summed into longer steps, which start at multiples of their length. */
    public synchronized List<Series> between(long fromEpochSeconds, long toEpochSeconds, int stepSeconds) {
        load();
        List<Series> all = new ArrayList<>();
        for (Track track : tracks.values()) {
            Collection<Interval> within =
                    track.byStart.subMap(fromEpochSeconds, toEpochSeconds).values();
            Map<Long, Interval> steps = new TreeMap<>();
            within.forEach(interval -> addAligned(steps, interval, stepSeconds));
            if (!steps.isEmpty()) {
                all.add(new Series(track.reception, List.copyOf(steps.values())));
            }
        }
        return all;
    }

    synchronized void save() {
        if (!unsaved) {
            return;
        }
        try {
            file.write(new Stored(tracks.values().stream()
                    .map(track -> new Series(track.reception, List.copyOf(track.byStart.values())))
                    .toList()));
            unsaved = false;
            problems.clear(FILE_NAME);
        } catch (Refusal refused) {
            problems.report(FILE_NAME, refused.getMessage());
        }
    }

    synchronized long evictions() {
        return evictions;
    }

    private void load() {
        if (loaded) {
            return;
        }
        loaded = true;
        try {
            for (Series series : file.read().map(Stored::series).orElse(List.of())) {
                series.intervals().forEach(interval -> merge(series.reception(), interval));
            }
        } catch (Refusal refused) {
            problems.report(FILE_NAME, refused.getMessage());
        }
    }

    private void merge(Reception reception, Interval interval) {
        Track track = tracks.computeIfAbsent(reception.key(), absent -> new Track(reception));
        track.reception = reception;
        addAligned(track.byStart, interval, STEP_SECONDS);
    }

    private void evictOldest() {
        Track oldest = tracks.values().stream()
                .min(Comparator.comparing(track -> track.byStart.firstKey()))
                .orElseThrow();
        oldest.byStart.pollFirstEntry();
        tracks.values().removeIf(track -> track.byStart.isEmpty());
        evictions++;
    }

    private static void addAligned(Map<Long, Interval> byStart, Interval interval, int stepSeconds) {
        Interval aligned = interval.alignedTo(stepSeconds);
        byStart.merge(aligned.startEpochSeconds(), aligned, Interval::plus);
    }
}
