package org.mendcast.bridge.history;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.pool.TuningView;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the tuners and open channels once a second, whether or not anyone is looking at the page. */
public final class History implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(History.class);

    /** What a power cut may lose. Saving more often would wear a memory card for little gain. */
    private static final Duration SAVE_INTERVAL = Duration.ofMinutes(15);

    private record Reading(List<TuningView> tunings, List<ChannelView> channels) {}

    private final Node node;
    private final Television television;
    private final Recent recent = new Recent();
    private final Week week;
    private final Recorder recorder;
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor(Threads.named("history"));

    public History(Node node, Television television) {
        this.node = node;
        this.television = television;
        week = new Week(node.folder(), node.problems());
        recorder = new Recorder(recent, week);
        television.onChannelClosed(recorder::onClosed);
        node.engine().run(now -> television.pool().onTuningEnded(recorder::onEnded));
        node.overflows()
                .include(() -> Map.of(
                        "history_intervals", week.evictions(),
                        "history_channels", recent.evictions(),
                        "history_endings", recorder.droppedEndings()));
        every(Duration.ofSeconds(1), this::record);
        every(SAVE_INTERVAL, week::save);
    }

    public Recent recent() {
        return recent;
    }

    public Week week() {
        return week;
    }

    @Override
    public void close() {
        clock.shutdown();
        record();
        week.save();
    }

    private synchronized void record() {
        Reading reading =
                node.engine().call(now -> new Reading(television.pool().tunings(now), television.channels()));
        recorder.onSecond(Instant.now().getEpochSecond(), reading.tunings(), reading.channels());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches its own failures.
    private void every(Duration interval, Runnable chore) {
        Runnable guarded = () -> {
            try {
                chore.run();
            } catch (RuntimeException bug) {
                LOG.debug("Recording the history failed", bug);
                node.problems().report("history", "Recording the history failed, which is a bug: " + bug);
            }
        };
        clock.scheduleWithFixedDelay(guarded, interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
    }
}
