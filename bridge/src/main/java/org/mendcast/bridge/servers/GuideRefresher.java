package org.mendcast.bridge.servers;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.plugin.face.ListedChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells registered servers when there is something new to read. Left alone they read once a day, which misses a new
 * channel, and leaves gaps where stations announce only twelve hours.
 */
public final class GuideRefresher {
    private static final Logger LOG = LoggerFactory.getLogger(GuideRefresher.class);
    private static final Duration CHECK = Duration.ofMinutes(5);
    /** Jellyfin keeps its copy of the guide for an hour, whatever it is told. */
    private static final Duration AFTER_CACHE = Duration.ofMinutes(65);

    private static final Duration REGULAR = Duration.ofHours(4);

    private record Told(List<ListedChannel> lineup, long guideRevision, long dueNanos) {}

    private final MediaServers servers;
    private final Supplier<List<ListedChannel>> lineup;
    private final LongSupplier guideRevision;
    private final AtomicBoolean checking = new AtomicBoolean();
    private final Map<String, Told> toldById = new HashMap<>();

    public GuideRefresher(MediaServers servers, Supplier<List<ListedChannel>> lineup, LongSupplier guideRevision) {
        this.servers = servers;
        this.lineup = lineup;
        this.guideRevision = guideRevision;
    }

    public void start(EngineLoop engine) {
        engine.every(CHECK, now -> {
            if (checking.compareAndSet(false, true)) {
                Threads.start("guide-refresh", () -> {
                    try {
                        check(now);
                    } catch (Refusal damagedFile) {
                        LOG.debug("Cannot list the media servers: {}", damagedFile.getMessage());
                    } finally {
                        checking.set(false);
                    }
                });
            }
        });
    }

    synchronized void check(long nowNanos) {
        List<String> ids = servers.servers().stream().map(ServerView::id).toList();
        List<ListedChannel> channels = lineup.get();
        toldById.keySet().retainAll(ids);
        if (channels.isEmpty()) {
            return; // reading an empty lineup makes a server delete its timers
        }
        for (String id : ids) {
            Told told =
                    toldById.computeIfAbsent(id, unused -> new Told(channels, -1, nowNanos + AFTER_CACHE.toNanos()));
            long revision = guideRevision.getAsLong();
            if (!told.lineup().equals(channels)) {
                tell(id, new Told(channels, -1, nowNanos + AFTER_CACHE.toNanos()));
            } else if (revision != told.guideRevision() && nowNanos - told.dueNanos() >= 0) {
                tell(id, new Told(channels, revision, nowNanos + REGULAR.toNanos()));
            }
        }
    }

    private void tell(String id, Told told) {
        try {
            servers.refresh(id);
            toldById.put(id, told);
        } catch (Refusal shownOnThePage) {
            LOG.debug("Cannot refresh a media server: {}", shownOnThePage.getMessage());
        }
    }
}
