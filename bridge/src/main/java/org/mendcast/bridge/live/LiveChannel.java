package org.mendcast.bridge.live;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.failover.internal.ChannelSources;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.tuner.TunerException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open channel: aerials in, repair between, viewers out. Call it under the engine lock. */
final class LiveChannel {
    private static final Logger LOG = LoggerFactory.getLogger(LiveChannel.class);

    /** A media server closes its probe and opens the stream again within this time. */
    static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Someone who zaps asks for the next channel before we have noticed that they left the last. */
    static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(700);

    static final long TUNE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(8);

    private static final String BRIDGE_USER_AGENT = "Mendcast";

    private final long id;
    private final Playout playout;
    private final ChannelSources sources;
    private final TunerPool pool;
    private final Settings settings;
    private final Aerials aerials;
    private final AtomicLong slowViewers;
    private final List<Viewer> waiting = new ArrayList<>();
    private final List<Viewer> watching = new ArrayList<>();
    private final EngineLoop engine;
    private LineupEntry entry;
    private Lending.@Nullable Claim lent;
    private long lingerUntilNanos;

    LiveChannel(long id, LineupEntry entry, Household household, FrameRepair frameRepair, TunerPool pool, Node node) {
        this.id = id;
        this.entry = entry;
        engine = node.engine();
        slowViewers = node.overflows().counter("viewer_backlog");
        playout = new Playout(this::show, node.settings(), engine.nowNanos());
        this.pool = pool;
        settings = node.settings();
        sources = new ChannelSources(entry.listing().name(), household, frameRepair, playout);
        aerials = new Aerials(pool, sources, playout::newSourceTap, engine::nowNanos);
    }

    void admit(Viewer viewer, long nowNanos) {
        waiting.add(viewer);
        tendAerials(nowNanos);
        if (canStartViewers(nowNanos)) {
            startWaiting(nowNanos);
        }
    }

    /** Ends a viewer's stream. Returns false if it is not this channel's. */
    boolean dismiss(long viewerId, long nowNanos) {
        for (Viewer viewer : viewers()) {
            if (viewer.id() == viewerId) {
                remove(viewer, "left", nowNanos);
                tendAerials(nowNanos);
                return true;
            }
        }
        return false;
    }

    /** @param claim what other members' wishes are worth, or empty if they have none */
    void lend(Optional<Lending.Claim> claim) {
        if (claim.isPresent() && lent == null && viewerCount() == 0) {
            LOG.info("Receiving {} {} for other members.", entry.number(), entry.name());
        }
        lent = claim.orElse(null);
    }

    Playout playout() {
        return playout;
    }

    void onTimer(Optional<LineupEntry> latest, Duration viewingCap, long nowNanos) {
        entry = latest.orElse(entry);
        for (Viewer viewer : List.copyOf(watching)) {
            if (viewer.isOutOfTime(viewingCap, nowNanos)) {
                remove(viewer, "reached the time limit of", nowNanos);
            }
        }
        engine.runGuarded(sources::onTimer);
        engine.runGuarded(this::tendAerials);
        for (Viewer viewer : List.copyOf(waiting)) {
            long waitedNanos = viewer.ageNanos(nowNanos);
            if (waitedNanos >= TUNE_TIMEOUT_NANOS || (waitedNanos >= GRACE_NANOS && aerials.isStuck())) {
                refuse(viewer, aerials.whyNoPicture());
            }
        }
        playout.onTimer(nowNanos);
    }

    /** Whether nobody has a use for it any more. */
    boolean isIdle(long nowNanos) {
        Priority claim = claim(nowNanos);
        if (claim.compareTo(Priority.LINGERING) > 0) {
            return false;
        }
        return aerials.isEmpty() || (claim == Priority.PASSENGER && lent == null);
    }

    boolean isPlaying(long nowNanos) {
        return waiting.isEmpty() && !watching.isEmpty() && aerials.isServing(nowNanos);
    }

    int viewerCount() {
        return waiting.size() + watching.size();
    }

    /** How often each bound was reached. */
    Map<String, Long> overflows() {
        Map<String, Long> counts = new HashMap<>(playout.overflows());
        counts.putAll(sources.overflows());
        return counts;
    }

    ChannelView view(long nowNanos) {
        return new ChannelView(
                id,
                entry.id(),
                entry.number(),
                entry.name(),
                viewerCount() == 0 && lent != null,
                sources.service(),
                sources.isDamaged(nowNanos),
                sources.report(),
                aerials.views(nowNanos),
                viewers().stream().map(viewer -> viewer.view(nowNanos)).toList(),
                playout.concealedPicture(),
                playout.concealedSound());
    }

    void close(long nowNanos) {
        viewers().forEach(viewer -> remove(viewer, "was cut off from", nowNanos));
        try {
            aerials.close(nowNanos);
        } finally {
            sources.close();
        }
    }

    private Priority claim(long nowNanos) {
        if (viewerCount() > 0) {
            return Priority.VIEWER;
        }
        Priority lentAs = lent == null ? Priority.PASSENGER : lent.priority();
        return lentAs == Priority.PASSENGER && nowNanos < lingerUntilNanos ? Priority.LINGERING : lentAs;
    }

    private void tendAerials(long nowNanos) {
        boolean watched = viewerCount() > 0 || nowNanos < lingerUntilNanos;
        sources.setMaxDelay(settings.get(SettingTable.MAX_DELAY));
        sources.setWatched(watched);
        aerials.tend(
                entry.number() + " " + entry.name(),
                usableSources(watched),
                claim(nowNanos),
                settings.get(SettingTable.STANDBY),
                nowNanos);
    }

    /**
     * Members have a use only for the service that they asked for. And while only other bridges watch, a bridge is the
     * last resort: one of the first release does not tell where its streams come from, and that may be here.
     */
    private List<Source> usableSources(boolean watched) {
        Lending.Claim claim = lent;
        List<Source> usable = entry.playableSources().stream()
                .filter(source -> watched || claim == null || claim.isServedBy(source))
                .toList();
        List<Source> direct =
                usable.stream().filter(source -> !pool.isBridge(source)).toList();
        boolean onlyBridgesWatch = viewerCount() > 0
                && Stream.concat(watching.stream(), waiting.stream())
                        .allMatch(viewer -> viewer.view(0).userAgent().equals(BRIDGE_USER_AGENT));
        return onlyBridgesWatch && !direct.isEmpty() ? direct : usable;
    }

    private void show(Chunk chunk) {
        long nowNanos = engine.nowNanos();
        for (int i = watching.size() - 1; i >= 0; i--) {
            if (!show(watching.get(i), chunk, nowNanos)) {
                slowViewers.incrementAndGet();
                remove(watching.get(i), "stopped reading and was dropped from", nowNanos);
            }
        }
        if (!waiting.isEmpty() && canStartViewers(nowNanos)) {
            startWaiting(nowNanos);
        }
    }

    /** A viewer whose screen throws is dropped like one that has stopped reading. */
    private boolean show(Viewer viewer, Chunk chunk, long nowNanos) {
        try {
            return viewer.show(chunk, nowNanos);
        } catch (RuntimeException | Error fault) {
            engine.onFault(fault);
            return false;
        }
    }

    /** A newcomer joins those who are sitting out a fade, but is not given a service that is off the air. */
    private boolean canStartViewers(long nowNanos) {
        return playout.hasStarted()
                && ((aerials.isServing(nowNanos) && sources.isPlaying(nowNanos))
                        || (!watching.isEmpty() && !aerials.isOffAir(nowNanos)));
    }

    private void startWaiting(long nowNanos) {
        for (Viewer viewer : waiting) {
            playout.replayTail(chunk -> show(viewer, chunk, nowNanos));
            watching.add(viewer);
            LOG.info("{} is watching {} {}.", viewer.address(), entry.number(), entry.name());
        }
        waiting.clear();
    }

    private void refuse(Viewer viewer, TunerException reason) {
        waiting.remove(viewer);
        viewer.screen().refuse(reason);
        LOG.warn("{} cannot watch {} {}: {}", viewer.address(), entry.number(), entry.name(), reason.getMessage());
    }

    private void remove(Viewer viewer, String how, long nowNanos) {
        if (watching.remove(viewer)) {
            lingerUntilNanos = nowNanos + LINGER_NANOS;
            viewer.screen().end();
            LOG.info("{} {} {} {}.", viewer.address(), how, entry.number(), entry.name());
        } else {
            refuse(viewer, new TunerException(TunerException.Kind.FAILED, "The stream was stopped before it began."));
        }
    }

    private List<Viewer> viewers() {
        return Stream.concat(watching.stream(), waiting.stream()).toList();
    }
}
