package org.mendcast.bridge.live;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.engine.frames.FrameChannel;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.repair.Channel;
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

    private final long id;
    private final Playout playout;
    private final FrameChannel frames;
    private final Channel channel;
    private final Aerials aerials;
    private final AtomicLong slowViewers;
    private final List<Viewer> waiting = new ArrayList<>();
    private final List<Viewer> watching = new ArrayList<>();
    private final EngineLoop engine;
    private LineupEntry entry;
    private Priority lentAs = Priority.PASSENGER;
    private boolean lent;
    private long lingerUntilNanos;

    LiveChannel(long id, LineupEntry entry, Household household, FrameRepair frameRepair, TunerPool pool, Node node) {
        this.id = id;
        this.entry = entry;
        engine = node.engine();
        slowViewers = node.overflows().counter("viewer_backlog");
        playout = new Playout(this::show, node.settings(), engine.nowNanos());
        frames = frameRepair.open(entry.listing().name(), playout);
        channel = household.open(frames);
        frames.setSameMultiplex(() -> channel.report().helpers());
        aerials = new Aerials(pool, channel);
    }

    void admit(Viewer viewer, long nowNanos) {
        waiting.add(viewer);
        tendAerials(nowNanos);
        if (playout.hasStarted() && (!watching.isEmpty() || aerials.isDelivering(nowNanos))) {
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
    void lend(Optional<Priority> claim) {
        if (claim.isPresent() && !lent && viewerCount() == 0) {
            LOG.info("Receiving {} {} for other members.", entry.number(), entry.name());
        }
        lent = claim.isPresent();
        lentAs = claim.orElse(Priority.PASSENGER);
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
        tendAerials(nowNanos);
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
        if (claim.compareTo(Priority.LENT) >= 0) {
            return false;
        }
        return aerials.isEmpty() || (claim == Priority.PASSENGER && !lent);
    }

    boolean isPlaying(long nowNanos) {
        return waiting.isEmpty() && !watching.isEmpty() && aerials.isDelivering(nowNanos);
    }

    int viewerCount() {
        return waiting.size() + watching.size();
    }

    ChannelView view(long nowNanos) {
        return new ChannelView(
                id,
                entry.id(),
                entry.number(),
                entry.name(),
                viewerCount() == 0 && lent,
                channel.service(),
                channel.isDamaged(nowNanos),
                frames.amend(channel.report()),
                aerials.views(nowNanos),
                viewers().stream().map(viewer -> viewer.view(nowNanos)).toList(),
                playout.concealedPicture(),
                playout.concealedSound());
    }

    void close(long nowNanos) {
        viewers().forEach(viewer -> remove(viewer, "was cut off from", nowNanos));
        aerials.close(nowNanos);
        channel.close();
        frames.close();
    }

    private Priority claim(long nowNanos) {
        if (viewerCount() > 0) {
            return Priority.VIEWER;
        }
        return lentAs == Priority.PASSENGER && nowNanos < lingerUntilNanos ? Priority.LINGERING : lentAs;
    }

    private void tendAerials(long nowNanos) {
        boolean watched = viewerCount() > 0 || nowNanos < lingerUntilNanos;
        channel.setWatched(watched);
        frames.setWatched(watched);
        channel.reserveDelay(frames.wantedShareNanos());
        aerials.tend(entry, claim(nowNanos), nowNanos);
    }

    private void show(Chunk chunk) {
        long nowNanos = engine.nowNanos();
        for (int i = watching.size() - 1; i >= 0; i--) {
            if (!watching.get(i).show(chunk, nowNanos)) {
                slowViewers.incrementAndGet();
                remove(watching.get(i), "stopped reading and was dropped from", nowNanos);
            }
        }
        if (!waiting.isEmpty() && !aerials.isStarting()) {
            startWaiting(nowNanos);
        }
    }

    private void startWaiting(long nowNanos) {
        for (Viewer viewer : waiting) {
            playout.replayTail(chunk -> viewer.show(chunk, nowNanos));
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
