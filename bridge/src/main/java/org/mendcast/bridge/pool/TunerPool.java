package org.mendcast.bridge.pool;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.engine.tuner.TunerException;

/**
 * Gives out tuners, one for each multiplex and device. Call it under the engine lock, which makes allocation atomic.
 */
public final class TunerPool {
    private static final Duration SAMPLE_INTERVAL = Duration.ofSeconds(2);

    /** A device may take this long to notice that a stream was closed, and call its tuner busy meanwhile. */
    private static final long SLOW_RELEASE_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

    private final EngineLoop engine;
    private final Map<String, Tuner> tuners = new LinkedHashMap<>();
    private final List<Tuning> tunings = new ArrayList<>();
    private final Map<Tuning, Sample> samples = new HashMap<>();
    private final List<Release> releases = new ArrayList<>();
    private final List<MultiplexTap> taps = new ArrayList<>();
    private final List<Consumer<TuningView>> endListeners = new ArrayList<>();
    private long nextTuningId = 1;

    private record Sample(long goodPackets, long damagedPackets) {}

    private record Release(Tuner tuner, CountDownLatch done, long atNanos) {}

    public TunerPool(EngineLoop engine) {
        this.engine = engine;
        engine.every(EngineLoop.GRID, this::onTimer);
        engine.every(SAMPLE_INTERVAL, now -> tunings.forEach(this::sample));
    }

    /**
     * Leases one of the sources: one that is tuned already, else the best reception among the free tuners, else the
     * tuner of the weakest user whom the priority outranks. Tuning goes on in the background.
     *
     * @return empty if no tuner can be had
     */
    public Optional<Lease> lease(List<Source> sources, Priority priority, Receiver receiver, long nowNanos) {
        List<Source> bestFirst = sources.stream()
                .filter(source -> tuners.containsKey(source.tunerUrl()))
                .sorted(Comparator.comparing(
                                (Source source) -> !source.channel().asBroadcast())
                        .thenComparingDouble(source ->
                                tunerOf(source).damage(source.channel().multiplex())))
                .toList();
        Optional<Tuning> shared = bestFirst.stream()
                .flatMap(source -> tunings.stream().filter(tuning -> tuning.carries(source)))
                // Joining the strongest user leaves a second aerial free to be taken.
                .max(Comparator.comparing((Tuning tuning) -> tuning.isDelivering(nowNanos))
                        .thenComparing(Tuning::priority));
        if (shared.isPresent() || priority == Priority.PASSENGER) {
            return shared.map(tuning -> tuning.add(priority, receiver));
        }
        return bestFirst.stream()
                .filter(source -> freeTuners(tunerOf(source), priority, nowNanos) > 0)
                .findFirst()
                .or(() -> evictFor(bestFirst, priority, nowNanos))
                .map(source -> tune(source, priority, receiver, nowNanos));
    }

    /** Whether the source's device has a tuner that this priority would get. */
    public boolean couldTune(Source source, Priority priority) {
        Tuner tuner = tuners.get(source.tunerUrl());
        int free = tuner == null ? -1 : freeTuners(tuner, priority, engine.nowNanos());
        return tuner != null
                && (free > 0
                        || (free == 0 && weakest(tuningsOf(tuner), priority).isPresent()));
    }

    /** Whether a source's multiplex is tuned, for anyone. */
    public boolean isTuned(Source source) {
        return tunings.stream().anyMatch(tuning -> tuning.carries(source));
    }

    /** Whether the source's device is another Mendcast. */
    public boolean isBridge(Source source) {
        Tuner tuner = tuners.get(source.tunerUrl());
        return tuner != null && !tuner.device().bridgeIds().isEmpty();
    }

    /** Asks the source's device for its channels again, in the background. */
    public void refreshListing(Source source) {
        Optional.ofNullable(tuners.get(source.tunerUrl())).ifPresent(Tuner::refreshSoon);
    }

    public void addTap(MultiplexTap tap) {
        taps.add(tap);
    }

    /** Calls back, under the engine lock, with the last figures of each tuning that ends. */
    public void onTuningEnded(Consumer<TuningView> listener) {
        endListeners.add(listener);
    }

    public List<TuningView> tunings(long nowNanos) {
        return tunings.stream().map(tuning -> tuning.view(nowNanos)).toList();
    }

    EngineLoop engine() {
        return engine;
    }

    void add(Tuner tuner) {
        tuners.put(tuner.url(), tuner);
    }

    /** Returns latches that open as the device's tuners are released. */
    List<CountDownLatch> remove(Tuner tuner, long nowNanos) {
        tuners.remove(tuner.url());
        return free(tuner, "The tuner was removed.", nowNanos);
    }

    List<CountDownLatch> free(Tuner tuner, String reason, long nowNanos) {
        for (Tuning tuning : tuningsOf(tuner).toList()) {
            tuning.end(new TunerException(TunerException.Kind.BUSY, reason), nowNanos);
        }
        return releasesOf(tuner, nowNanos);
    }

    /** The device's tuners that were given up a moment ago, and that it may not have back yet. */
    private List<CountDownLatch> releasesOf(Tuner tuner, long nowNanos) {
        releases.removeIf(release -> nowNanos - release.atNanos() > SLOW_RELEASE_NANOS);
        return releases.stream()
                .filter(release -> release.tuner().equals(tuner))
                .map(Release::done)
                .toList();
    }

    Stream<Tuning> tuningsOf(Tuner tuner) {
        return tunings.stream().filter(tuning -> tuning.tuner().equals(tuner));
    }

    /** Other programs use the device too. Returns whether a tuner of ours is on its way back to it. */
    boolean makeRoomFor(Tuning refused, long nowNanos) {
        if (!releasesOf(refused.tuner(), nowNanos).isEmpty()) {
            return true;
        }
        Optional<Tuning> victim = weakest(tuningsOf(refused.tuner()), refused.priority());
        victim.ifPresent(tuning -> evict(tuning, nowNanos));
        if (victim.isEmpty() && refused.priority().isStandby()) {
            refused.tuner().onBusyTuners(refused.tuner().capacity(), nowNanos);
        }
        return victim.isPresent();
    }

    void onEnded(Tuning tuning, long nowNanos) {
        sample(tuning);
        samples.remove(tuning);
        tunings.remove(tuning);
        boolean heldTuner = tuning.reader().mayHoldTuner();
        CountDownLatch released = tuning.reader().stop();
        if (heldTuner) {
            releases.add(new Release(tuning.tuner(), released, nowNanos));
        }
        TuningView last = tuning.view(nowNanos);
        endListeners.forEach(listener -> listener.accept(last));
    }

    private void onTimer(long nowNanos) {
        List.copyOf(tunings).forEach(tuning -> tuning.onTimer(nowNanos));
        for (Tuner tuner : tuners.values()) {
            if (tuner.device().isShared() && freeTuners(tuner, Priority.STANDBY, nowNanos) < 0) {
                tuningsOf(tuner)
                        .filter(tuning -> tuning.priority().isStandby())
                        .min(Comparator.comparing(Tuning::priority))
                        .ifPresent(tuning -> {
                            evict(tuning, nowNanos);
                            tuner.onBusyTuners(tuner.capacity() - 1, nowNanos);
                        });
            }
        }
    }

    /**
     * How many more tuners a priority may take from a device. Standing by must leave one of a shared device's for other
     * programs, and so must a weaker use that would only push it off the device.
     */
    private int freeTuners(Tuner tuner, Priority priority, long nowNanos) {
        int ours = (int) tuningsOf(tuner).count();
        boolean leavesOne = tuner.device().isShared()
                && (priority.isStandby()
                        || tuningsOf(tuner)
                                .map(Tuning::priority)
                                .anyMatch(other -> other.isStandby() && other.outranks(priority)));
        return tuner.capacity() - (leavesOne ? Math.max(ours, tuner.busyTuners(nowNanos)) + 1 : ours);
    }

    private Optional<Source> evictFor(List<Source> sources, Priority priority, long nowNanos) {
        Stream<Tuning> rivals = sources.stream()
                .map(this::tunerOf)
                .filter(tuner -> freeTuners(tuner, priority, nowNanos) == 0)
                .flatMap(this::tuningsOf);
        return weakest(rivals, priority).flatMap(victim -> {
            evict(victim, nowNanos);
            return sources.stream()
                    .filter(source -> source.tunerUrl().equals(victim.tunerUrl()))
                    .findFirst();
        });
    }

    private static Optional<Tuning> weakest(Stream<Tuning> rivals, Priority priority) {
        return rivals.filter(tuning -> priority.outranks(tuning.priority()))
                .min(Comparator.comparing(Tuning::priority));
    }

    private static void evict(Tuning victim, long nowNanos) {
        victim.end(new TunerException(TunerException.Kind.BUSY, "The tuner was needed for something else."), nowNanos);
    }

    private Lease tune(Source source, Priority priority, Receiver receiver, long nowNanos) {
        Tuning tuning = new Tuning(this, nextTuningId++, tunerOf(source), source.channel(), nowNanos);
        tunings.add(tuning);
        Lease lease = tuning.add(priority, receiver);
        for (MultiplexTap tap : taps) {
            engine.runGuarded(now -> tuning.add(Priority.PASSENGER, tap.onTuned(source.tunerUrl(), source.channel())));
        }
        tuning.reader().start(releasesOf(tuning.tuner(), nowNanos));
        return lease;
    }

    private void sample(Tuning tuning) {
        Sample now = new Sample(tuning.meter().goodPackets(), tuning.meter().damagedPackets());
        Sample before = Objects.requireNonNullElse(samples.put(tuning, now), new Sample(0, 0));
        long damaged = now.damagedPackets() - before.damagedPackets();
        long all = damaged + now.goodPackets() - before.goodPackets();
        if (all > 0) {
            tuning.tuner().onReception(tuning.channel().multiplex(), (double) damaged / all);
        }
        tuning.reader().refreshSignal(tuning.tuner().chores());
        if (tuning.priority().isStandby() && tuning.tuner().device().isShared()) {
            tuning.tuner().countBusyTunersSoon(engine.nowNanos());
        }
    }

    private Tuner tunerOf(Source source) {
        return Objects.requireNonNull(tuners.get(source.tunerUrl()));
    }
}
