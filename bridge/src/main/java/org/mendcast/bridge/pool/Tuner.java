package org.mendcast.bridge.pool;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One device of the pool. A thread of its own keeps its channel list fresh, so a device that hangs delays no other. */
final class Tuner {
    private static final Logger LOG = LoggerFactory.getLogger(Tuner.class);
    private static final Duration REFRESH = Duration.ofMinutes(10);
    private static final Duration FIRST_RETRY = Duration.ofMillis(500);
    private static final Duration LONGEST_RETRY = Duration.ofSeconds(15);

    private static final Duration ELDERS_HEAD_START = Duration.ofSeconds(1);

    private static final Duration BUSY_COUNT_LIFE = Duration.ofSeconds(10);

    /** How much of a multiplex's record the latest few seconds make up. */
    private static final double RECENT_WEIGHT = 0.1;

    private final String url;
    private final TunerDevice device;
    private final Lineup lineup;
    private final Problems problems;
    private final ScheduledThreadPoolExecutor chores =
            new ScheduledThreadPoolExecutor(1, Threads.named("device"), new ThreadPoolExecutor.DiscardPolicy());
    private final CountDownLatch firstAnswer = new CountDownLatch(1);
    private final CountDownLatch eldersAnswer;
    private final AtomicBoolean refreshQueued = new AtomicBoolean();
    private final AtomicBoolean countQueued = new AtomicBoolean();
    private final AtomicReference<TunerView.@Nullable Scan> scan = new AtomicReference<>();

    /** Both hold at most one value for each multiplex of the device. */
    private final Map<String, Double> damageByMultiplex = new ConcurrentHashMap<>();

    private final Map<String, Pat> unlearned = new ConcurrentHashMap<>();
    private volatile String problem = "";
    private volatile String scanProblem = "";
    private volatile boolean closed;
    private volatile int busyTuners;
    private volatile long busyTunersNanos;
    private Duration retry = FIRST_RETRY;
    private @Nullable ScheduledFuture<?> nextRefresh;

    /** @param elder the device named before this one */
    Tuner(String url, TunerDevice device, @Nullable Tuner elder, Lineup lineup, Problems problems) {
        eldersAnswer = elder == null ? new CountDownLatch(0) : elder.firstAnswer;
        this.url = url;
        this.device = device;
        this.lineup = lineup;
        this.problems = problems;
        chores.setRemoveOnCancelPolicy(true);
    }

    String url() {
        return url;
    }

    TunerDevice device() {
        return device;
    }

    Executor chores() {
        return chores;
    }

    String name() {
        return lineup.tuner(url).map(DeviceInfo::name).orElse(url);
    }

    /** How many streams the pool may take from it now. */
    int capacity() {
        return scan.get() != null || isLoop(device, lineup)
                ? 0
                : Math.max(1, lineup.tuner(url).map(DeviceInfo::tunerCount).orElse(1));
    }

    /** Whether a device is this bridge, or takes streams from it. Each would hold the other's tuners for ever. */
    static boolean isLoop(TunerDevice device, Lineup lineup) {
        return device.bridgeIds().contains(lineup.deviceId());
    }

    static TunerException loopRefusal() {
        return new TunerException(
                TunerException.Kind.FAILED,
                "It is this Mendcast, or one that takes its channels from this one. Remove it, and name a real tuner.");
    }

    /** The bridges that its streams pass through, unless it is refused for that. */
    Set<String> bridgeIds() {
        return isLoop(device, lineup) ? Set.of() : device.bridgeIds();
    }

    /** Blocks until the device streams or refuses. */
    TunerStream open(TunerChannel channel, boolean asStandby) throws TunerException {
        if (asStandby && device.isShared() && device.busyTuners().orElse(0) + 1 >= capacity()) {
            throw new TunerException(TunerException.Kind.BUSY, "Its last tuner is left for other programs.");
        }
        TunerStream stream = device.open(channel);
        if (isLoop(device, lineup)) {
            stream.close();
            refreshSoon();
            throw loopRefusal();
        }
        return stream;
    }

    /** How many of its tuners were lately known to be in use, by us or by other programs. */
    int busyTuners(long nowNanos) {
        return nowNanos - busyTunersNanos < BUSY_COUNT_LIFE.toNanos() ? busyTuners : 0;
    }

    void onBusyTuners(int count, long nowNanos) {
        busyTuners = count;
        busyTunersNanos = nowNanos;
    }

    void countBusyTunersSoon(long nowNanos) {
        if (countQueued.compareAndSet(false, true)) {
            chores.execute(() -> {
                countQueued.set(false);
                device.busyTuners().ifPresent(count -> onBusyTuners(count, nowNanos));
            });
        }
    }

    /** The share of packets lately lost on a multiplex. One never tried counts as perfect, so that it gets its turn. */
    double damage(String multiplex) {
        return (problem.isEmpty() ? 0 : 1) + damageByMultiplex.getOrDefault(multiplex, 0.0);
    }

    void onReception(String multiplex, double damagedShare) {
        damageByMultiplex.merge(
                multiplex, damagedShare, (old, recent) -> old >= 1 ? recent : old + RECENT_WEIGHT * (recent - old));
    }

    void onFailure(String multiplex, TunerException failure) {
        switch (failure.kind()) {
            case NO_SIGNAL, FAILED -> damageByMultiplex.put(multiplex, 1.0);
            case UNREACHABLE, UNKNOWN_CHANNEL -> refreshSoon();
            default -> {}
        }
    }

    void onPat(String multiplex, Pat pat) {
        if (unlearned.put(multiplex, pat) == null) {
            chores.execute(() -> learn(multiplex));
        }
    }

    void refreshSoon() {
        if (refreshQueued.compareAndSet(false, true)) {
            chores.execute(this::refresh);
        }
    }

    /** Waits until the device has answered or failed once, unless its channels are known from an earlier run. */
    boolean awaitListing(long nanos) throws InterruptedException {
        return lineup.tuner(url).isPresent() || firstAnswer.await(nanos, TimeUnit.NANOSECONDS);
    }

    /** Does nothing while a scan runs. */
    void startScan(List<CountDownLatch> releases) {
        if (scan.compareAndSet(null, new TunerView.Scan(0, 0))) {
            chores.execute(() -> {
                TunerReader.awaitReleases(releases);
                runScan();
            });
        }
    }

    TunerView view(int tunersInUse) {
        return new TunerView(
                url,
                lineup.tuner(url),
                problem.isEmpty() ? scanProblem : problem,
                tunersInUse,
                lineup.sourcesOf(url).size(),
                problem.isEmpty(),
                Optional.ofNullable(scan.get()));
    }

    void close() {
        synchronized (this) {
            closed = true;
        }
        chores.shutdownNow();
        problems.clear(url);
    }

    /** Holds the monitor, so that closing cannot interrupt the lineup while it is being saved. */
    private synchronized void learn(String multiplex) {
        Pat pat = unlearned.remove(multiplex);
        if (pat != null && !closed) {
            lineup.onPat(url, multiplex, pat);
            if (listsMoreThan(pat, multiplex)) {
                refreshSoon();
            }
        }
    }

    /** Then the list is out of date, and would send the next viewer to a stream that lacks their channel. */
    private boolean listsMoreThan(Pat pat, String multiplex) {
        return lineup.sourcesOf(url).stream()
                .map(Source::channel)
                .filter(channel -> channel.multiplex().equals(multiplex))
                .map(TunerChannel::programNumber)
                .anyMatch(listed -> listed != TunerChannel.UNKNOWN
                        && pat.programs().stream().noneMatch(program -> program.number() == listed));
    }

    private void runScan() {
        scanProblem = "";
        try {
            device.scan((percent, found) -> scan.set(new TunerView.Scan(percent, found)));
        } catch (TunerException failure) {
            scanProblem = "The scan failed. " + failure.getMessage();
            LOG.warn("{}: {}", url, scanProblem);
        } catch (RuntimeException bug) {
            scanProblem = "The scan failed in its driver. See the log.";
            LOG.error("The driver of {} failed to scan", url, bug);
        } finally {
            refresh();
            scan.set(null);
        }
    }

    private void refresh() {
        refreshQueued.set(false);
        Duration wait = retry;
        retry = Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY));
        try {
            if (list()) {
                wait = REFRESH;
                retry = FIRST_RETRY;
            }
        } catch (TunerException failure) {
            complain(String.valueOf(failure.getMessage()));
        } catch (RuntimeException bug) {
            LOG.debug("The driver of {} failed", url, bug);
            complain("Its driver failed (" + bug + ").");
        }
        firstAnswer.countDown();
        if (nextRefresh != null) {
            nextRefresh.cancel(false);
        }
        nextRefresh = chores.schedule(this::refreshSoon, wait.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Returns whether the device has channels. */
    private boolean list() throws TunerException {
        DeviceInfo info;
        TunerException away = null;
        try {
            info = device.describe();
        } catch (TunerException failure) {
            info = device.describeWhileAway().orElseThrow(() -> failure);
            away = failure;
        }
        if (isLoop(device, lineup)) {
            lineup.drop(url);
            throw loopRefusal();
        }
        List<TunerChannel> channels = device.channels();
        publish(info, channels);
        if (away != null) {
            throw away;
        }
        if (channels.isEmpty()) {
            complain("It lists no channels. Scan for them on the Tuners page.");
            return false;
        }
        if (firstAnswer.getCount() > 0 || !problem.isEmpty()) {
            LOG.info("Tuner {} is {} with {} channel(s).", url, info.name(), channels.size());
        }
        problem = "";
        problems.clear(url);
        return true;
    }

    private void publish(DeviceInfo info, List<TunerChannel> channels) {
        try {
            // Where two devices use one number, the one named first should keep it, not the one that answers first.
            if (lineup.tuner(url).isEmpty()
                    && !eldersAnswer.await(ELDERS_HEAD_START.toMillis(), TimeUnit.MILLISECONDS)) {
                LOG.debug("{} is listed before a slower device", url);
            }
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        }
        // A late answer must not bring back the channels of a device that was removed meanwhile.
        synchronized (this) {
            if (!closed) {
                lineup.onListed(url, info, channels);
            }
        }
    }

    private synchronized void complain(String sentence) {
        if (!closed) {
            problem = sentence;
            problems.report(url, "Tuner " + url + ": " + sentence);
        }
    }
}
