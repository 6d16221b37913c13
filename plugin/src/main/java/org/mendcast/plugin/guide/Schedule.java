package org.mendcast.plugin.guide;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One channel's programmes in order of time. Immutable. */
public record Schedule(List<Programme> programmes) {
    /*
     * Jellyfin knows a programme by its start, and deletes the timer of one that moves. Broadcasters move starts by
     * seconds or minutes all day, so a programme keeps the start that it was first listed with until it has moved too
     * far for a recording to be any use. Clashes are judged by the latest times, and only the listing uses the old.
     */
    private static final long TOLERATED_SHIFT_SECONDS = 300;

    /** A radio station that announces each piece of music has about 100 a day. */
    static final int MAX_PROGRAMMES = 4000;

    public static final Schedule EMPTY = new Schedule(List.of());

    public Schedule {
        programmes = List.copyOf(programmes);
    }

    /** Adds programmes, each displacing what it clashes with. If there are too many, those furthest from it go. */
    public Schedule with(Collection<Programme> news) {
        TreeMap<Long, Programme> byStart = new TreeMap<>();
        programmes.forEach(programme -> byStart.put(programme.start(), programme));
        for (Programme programme : news) {
            add(byStart, programme);
            if (byStart.size() > MAX_PROGRAMMES) {
                boolean firstIsFurther = programme.start() - byStart.firstKey() > byStart.lastKey() - programme.start();
                byStart.remove(firstIsFurther ? byStart.firstKey() : byStart.lastKey());
            }
        }
        return new Schedule(List.copyOf(byStart.values()));
    }

    public boolean isFull() {
        return programmes.size() >= MAX_PROGRAMMES;
    }

    public boolean lastsBeyond(long seconds) {
        return !programmes.isEmpty() && programmes.get(programmes.size() - 1).stop() > seconds;
    }

    /** The programmes that are on at some time between two moments. */
    public Schedule within(long fromSeconds, long untilSeconds) {
        return new Schedule(programmes.stream()
                .filter(programme -> programme.stop() > fromSeconds && programme.start() < untilSeconds)
                .toList());
    }

    /** The same programmes, later by this much. */
    public Schedule shifted(Duration shift) {
        long seconds = shift.toSeconds();
        return seconds == 0
                ? this
                : new Schedule(listing().stream()
                        .map(programme -> programme.between(programme.start() + seconds, programme.stop() + seconds))
                        .toList());
    }

    /** The programmes as they are published: with their stable starts, and none running into the next. */
    public List<Programme> listing() {
        List<Programme> listing = new ArrayList<>();
        Programme previous = null;
        for (int i = 0; i < programmes.size(); i++) {
            Programme programme = programmes.get(i);
            long listed = programme.listedStart();
            boolean keepsOrder = listed < programme.stop()
                    && (previous == null
                            || listed
                                    > Math.max(
                                            previous.start(),
                                            programmes.get(i - 1).start()))
                    && (i + 1 == programmes.size()
                            || listed < programmes.get(i + 1).start());
            long start = keepsOrder ? listed : programme.start();
            if (previous != null) {
                listing.add(previous.between(previous.start(), Math.min(previous.stop(), start)));
            }
            previous = programme.between(start, programme.stop());
        }
        if (previous != null) {
            listing.add(previous);
        }
        return listing;
    }

    private static void add(TreeMap<Long, Programme> byStart, Programme programme) {
        Map.Entry<Long, Programme> before = byStart.lowerEntry(programme.start());
        long from = before == null ? programme.start() : before.getKey();
        List<Programme> displaced = byStart.subMap(from, programme.stop()).values().stream()
                .filter(programme::displaces)
                .toList();
        displaced.forEach(former -> byStart.remove(former.start()));
        byStart.put(
                programme.start(),
                displaced.stream()
                        .filter(former -> former.title().equals(programme.title()))
                        .min(Comparator.comparingLong(former -> Math.abs(former.start() - programme.start())))
                        .filter(former -> Math.abs(former.listedStart() - programme.start()) <= TOLERATED_SHIFT_SECONDS)
                        .map(former -> programme.updating(former, former.listedStart()))
                        .orElse(programme));
    }
}
