package org.mendcast.bridge.history;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * How each channel has fared lately, however often it was closed and opened again. Time is counted in readings, so
 * that setting the system's clock disturbs nothing.
 */
public final class Recent {
    static final int CHART_SECONDS = 120;

    /** Beyond this the channel that was watched longest ago is forgotten. */
    static final int MAX_CHANNELS = 64;

    private static final class Channel {
        final RollingTally bySecond = new RollingTally(CHART_SECONDS);
        final RollingTally byMinute = new RollingTally(60);
        Tally total = Tally.ZERO;
    }

    private final Map<Integer, Channel> byEntry = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);
    private long latestSecond;
    private long evictions;

    Recent() {}

    synchronized void nextSecond() {
        latestSecond++;
    }

    synchronized void add(int entryId, Tally tally) {
        Channel channel = byEntry.computeIfAbsent(entryId, absent -> new Channel());
        channel.bySecond.add(latestSecond, tally);
        channel.byMinute.add(latestMinute(), tally);
        channel.total = channel.total.plus(tally);
        if (byEntry.size() > MAX_CHANNELS) {
            byEntry.remove(byEntry.keySet().iterator().next());
            evictions++;
        }
    }

    /** The last {@link #CHART_SECONDS} seconds, the oldest first. */
    public synchronized List<Tally> bySecond(int entryId) {
        Channel channel = byEntry.get(entryId);
        return channel == null ? Collections.nCopies(CHART_SECONDS, Tally.ZERO) : channel.bySecond.upTo(latestSecond);
    }

    public synchronized Tally lastHour(int entryId) {
        Channel channel = byEntry.get(entryId);
        return channel == null
                ? Tally.ZERO
                : channel.byMinute.upTo(latestMinute()).stream().reduce(Tally.ZERO, Tally::plus);
    }

    /** Everything since the bridge started, by lineup entry. */
    public synchronized Map<Integer, Tally> totals() {
        Map<Integer, Tally> totals = new LinkedHashMap<>();
        byEntry.forEach((entryId, channel) -> totals.put(entryId, channel.total));
        return totals;
    }

    synchronized long evictions() {
        return evictions;
    }

    private long latestMinute() {
        return Math.floorDiv(latestSecond, 60);
    }
}
