package org.mendcast.bridge.history;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.pool.TuningView;

/** Turns the running totals of open channels and tunings into what happened in each second. */
final class Recorder {
    /** Beyond this, the last fraction of a second of whatever ends goes unrecorded. */
    private static final int MAX_ENDINGS = 256;

    /** @param firstAerial the latest that the channel had: a tuner that is away still answers for the outage */
    private record ChannelState(Tally total, @Nullable Reception firstAerial) {}

    private final Recent recent;
    private final Week week;
    private final Queue<ChannelView> closedChannels = new ArrayBlockingQueue<>(MAX_ENDINGS);
    private final Queue<TuningView> endedTunings = new ArrayBlockingQueue<>(MAX_ENDINGS);
    private final AtomicLong droppedEndings = new AtomicLong();
    private final Map<Long, ChannelState> channels = new HashMap<>();
    private final Map<Long, TuningView> tunings = new HashMap<>();

    Recorder(Recent recent, Week week) {
        this.recent = recent;
        this.week = week;
    }

    /** Never blocks, so it may be called under the engine lock. */
    void onClosed(ChannelView last) {
        if (!closedChannels.offer(last)) {
            droppedEndings.incrementAndGet();
        }
    }

    /** Never blocks, so it may be called under the engine lock. */
    void onEnded(TuningView last) {
        if (!endedTunings.offer(last)) {
            droppedEndings.incrementAndGet();
        }
    }

    /** Takes one second's reading. Whatever has ended by now is no older than the reading, so it is added after it. */
    void onSecond(long epochSeconds, List<TuningView> tuned, List<ChannelView> open) {
        recent.nextSecond();
        for (TuningView tuning : tuned) {
            week.add(
                    Reception.of(tuning),
                    Interval.ofSecond(epochSeconds, tuning.signal().orElse(null)));
            add(epochSeconds, tuning);
        }
        open.forEach(channel -> add(epochSeconds, channel));
        for (TuningView last = endedTunings.poll(); last != null; last = endedTunings.poll()) {
            add(epochSeconds, last);
        }
        for (ChannelView last = closedChannels.poll(); last != null; last = closedChannels.poll()) {
            add(epochSeconds, last);
        }
        tunings.keySet().retainAll(tuned.stream().map(TuningView::id).toList());
        channels.keySet().retainAll(open.stream().map(ChannelView::id).toList());
    }

    long droppedEndings() {
        return droppedEndings.get();
    }

    private void add(long epochSeconds, TuningView tuning) {
        TuningView before = tunings.put(tuning.id(), tuning);
        long good = tuning.goodPackets() - (before == null ? 0 : before.goodPackets());
        long damaged = tuning.damagedPackets() - (before == null ? 0 : before.damagedPackets());
        week.add(Reception.of(tuning), Interval.ofPackets(epochSeconds, Math.max(0, good), Math.max(0, damaged)));
    }

    private void add(long epochSeconds, ChannelView channel) {
        ChannelState before = channels.getOrDefault(channel.id(), new ChannelState(Tally.ZERO, null));
        Reception firstAerial = channel.aerials().isEmpty()
                ? before.firstAerial()
                : Reception.of(channel.aerials().get(0));
        Tally total = Tally.of(channel.report());
        channels.put(channel.id(), new ChannelState(total, firstAerial));
        // A lent channel's glitches reach nobody's TV.
        if (!channel.lent()) {
            Tally added = total.since(before.total());
            recent.add(channel.entryId(), added);
            if (firstAerial != null) {
                week.add(firstAerial, Interval.ofRepair(epochSeconds, added));
            }
        }
    }
}
