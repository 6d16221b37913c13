package org.mendcast.bridge.live;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.bridge.settings.internal.Standby;
import org.mendcast.engine.failover.internal.ChannelSources;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.tuner.TunerException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one channel supplied from the household's tuners. It decides which sources are tuned; what is made of them is
 * for the engine's {@link ChannelSources}.
 *
 * <p>A viewer gets one source, a second to stand by, and a third while both are damaged. One that is out does not
 * count, so the same rule covers a slow tune, a dead tuner and a service that is off the air. Only the source that is
 * shown is held at the viewer's priority, so the others go to any other viewer who needs them.
 */
final class Aerials {
    /** Fades come in spells, and a source that is tuned after damage cannot mend the fade that called for it. */
    static final long SPELL_NANOS = TimeUnit.MINUTES.toNanos(5);

    private static final Logger LOG = LoggerFactory.getLogger(Aerials.class);
    private static final int MAX_AERIALS = 3;

    /** A source that is out for this long gives its tuner to an untried one, if there is no other tuner for that. */
    private static final long TURN_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long FIRST_LISTING_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long LONGEST_LISTING_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final TunerPool pool;
    private final ChannelSources channel;
    private final Supplier<PacketSink> taps;
    private final LongSupplier clock;
    private final List<Supply> supplies = new ArrayList<>();
    private final SourceFailures failures = new SourceFailures();
    private SourceOrder order = new SourceOrder(List.of());
    private Priority claim = Priority.PASSENGER;
    private Standby standby = Standby.ALWAYS;
    private String channelName = "";
    private @Nullable TunerException lastFailure;
    private @Nullable Supply shown;
    private long loggedTakeovers;

    /** Until when a second source is called for by damage, and a third. */
    private long spellUntilNanos;

    private long stormUntilNanos;
    private long servedNanos;
    private long listedNanos;

    Aerials(TunerPool pool, ChannelSources channel, Supplier<PacketSink> taps, LongSupplier clock) {
        this.taps = taps;
        this.pool = pool;
        this.channel = channel;
        this.clock = clock;
        servedNanos = clock.getAsLong();
    }

    /**
     * Takes, ranks and frees tuners. Call a few times a second, and whenever the claim changes.
     *
     * @param sources the preferred one first
     */
    void tend(String name, List<Source> sources, Priority nextClaim, Standby nextStandby, long nowNanos) {
        channelName = name;
        claim = nextClaim;
        standby = nextStandby;
        order = new SourceOrder(sources);
        for (Supply supply : List.copyOf(supplies)) {
            supply.follow(order, nowNanos);
            if (!supply.isListed() && (!supply.isServing(nowNanos) || pool.isBridge(supply.source()))) {
                drop(supply, nowNanos);
            } else if (supply.isSteady(nowNanos) && failures.forgive(supply.source())) {
                LOG.info(
                        "{} is received through {} again.",
                        channelName,
                        supply.source().tunerUrl());
            }
        }
        noteWeather(nowNanos);
        prioritise(nowNanos);
        dropNeedless(nowNanos);
        for (int n = 0; n < MAX_AERIALS && addOne(nowNanos); n++) {
            prioritise(nowNanos);
        }
        seekIfMissing(nowNanos);
    }

    boolean isEmpty() {
        return supplies.isEmpty();
    }

    boolean isServing(long nowNanos) {
        return supplies.stream().anyMatch(supply -> supply.isServing(nowNanos));
    }

    /** Whether reception is good, and the service is not in it. */
    boolean isOffAir(long nowNanos) {
        return !isServing(nowNanos) && supplies.stream().anyMatch(supply -> supply.isOffAir(nowNanos));
    }

    /** Whether there is no tuner to be had, or only such as keep failing. */
    boolean isStuck() {
        return supplies.stream()
                .allMatch(supply -> supply.tuning().isStarting() && failures.count(supply.source()) > 1);
    }

    TunerException whyNoPicture() {
        if (lastFailure != null
                && supplies.stream().allMatch(supply -> supply.tuning().isStarting())) {
            return lastFailure;
        }
        return supplies.isEmpty()
                ? new TunerException(TunerException.Kind.BUSY, "All tuners are in use. Stop another stream first.")
                : notOnAir();
    }

    /** The one that is shown first. A tuner that gives two sources is listed once. */
    List<TuningView> views(long nowNanos) {
        return supplies.stream()
                .sorted(Comparator.comparing((Supply supply) -> !supply.feed().isLeading()))
                .map(Supply::tuning)
                .distinct()
                .map(tuning -> tuning.view(nowNanos))
                .toList();
    }

    void close(long nowNanos) {
        List.copyOf(supplies).forEach(supply -> drop(supply, nowNanos));
    }

    private void noteWeather(long nowNanos) {
        boolean allTroubled = supplies.stream().allMatch(supply -> supply.wasTroubled(Supply.PROVEN_NANOS, nowNanos));
        if (allTroubled && supplies.stream().anyMatch(supply -> supply.feed().hasServed())) {
            spellUntilNanos = nowNanos + SPELL_NANOS;
            boolean several = supplies.stream()
                            .filter(supply -> supply.isServing(nowNanos))
                            .count()
                    > 1;
            stormUntilNanos = several ? nowNanos + SPELL_NANOS : stormUntilNanos;
        }
        servedNanos = isServing(nowNanos) ? nowNanos : servedNanos;
    }

    /** By what the tuners share alone, so that all channels of a multiplex hold the same one. */
    private Comparator<Supply> bestFirst(long nowNanos) {
        return Comparator.comparing((Supply supply) -> supply.isOut(nowNanos))
                .thenComparing(supply -> !supply.feed().isLeading())
                .thenComparingInt(Supply::rank)
                .thenComparing(supply -> supply.wasTroubled(Supply.PROVEN_NANOS, nowNanos))
                .thenComparing(supply -> supply.wasTroubled(SPELL_NANOS, nowNanos))
                .thenComparingLong(supply -> supply.tuning().id());
    }

    private void prioritise(long nowNanos) {
        Supply best = supplies.stream().min(bestFirst(nowNanos)).orElse(null);
        if (best != null && best.feed().isLeading() && channel.takeovers() != loggedTakeovers) {
            loggedTakeovers = channel.takeovers();
            LOG.info(
                    "{} now comes from {}, channel {}.",
                    channelName,
                    best.source().tunerUrl(),
                    best.source().channel().number());
        }
        shown = best;
        if (best != null) {
            best.setPriority(claim, nowNanos);
        }
        for (Supply supply : List.copyOf(supplies)) {
            if (!supply.equals(best)) {
                supply.setPriority(claim == Priority.VIEWER ? sparePriority(nowNanos) : claim, nowNanos);
            }
        }
    }

    private Priority sparePriority(long nowNanos) {
        boolean needed = supplies.stream()
                .anyMatch(supply -> (supply.equals(shown) || supply.feed().isLeading())
                        && supply.wasTroubled(SPELL_NANOS, nowNanos));
        return needed ? Priority.SECOND_AERIAL : Priority.STANDBY;
    }

    /** How many sources should be serving. */
    private int wantedCount(long nowNanos) {
        if (claim != Priority.VIEWER || standby == Standby.NEVER) {
            return 1;
        }
        if (nowNanos < stormUntilNanos) {
            return MAX_AERIALS;
        }
        boolean onFallback = shown != null && shown.rank() > 0;
        return standby == Standby.ALWAYS || nowNanos < spellUntilNanos || onFallback ? 2 : 1;
    }

    private void dropNeedless(long nowNanos) {
        if (claim == Priority.LINGERING) {
            return;
        }
        int serving = 0;
        for (Supply supply : supplies.stream().sorted(bestFirst(nowNanos)).toList()) {
            boolean enough = serving >= wantedCount(nowNanos);
            // The first must be leading by now, or the others' backlogs would be thrown away.
            boolean settled = shown != null && shown.feed().isLeading();
            if (enough && settled && (supply.isServing(nowNanos) || !isBetterThanThoseInUse(supply.rank(), nowNanos))) {
                drop(supply, nowNanos);
            }
            serving += supply.isServing(nowNanos) ? 1 : 0;
        }
    }

    private boolean isBetterThanThoseInUse(int rank, long nowNanos) {
        return claim == Priority.VIEWER
                && standby != Standby.NEVER
                && supplies.stream().allMatch(supply -> rank < supply.rank() || !supply.isServing(nowNanos));
    }

    /** Returns whether it did. */
    private boolean addOne(long nowNanos) {
        long working =
                supplies.stream().filter(supply -> !supply.isOut(nowNanos)).count();
        boolean urgent = working == 0 && claim == Priority.VIEWER;
        if (claim == Priority.LINGERING || (claim != Priority.VIEWER && working > 0)) {
            return false;
        }
        boolean tooFew = working < wantedCount(nowNanos);
        List<Source> candidates = order.sources().stream()
                .filter(source -> supplies.stream().noneMatch(supply -> supply.covers(source, nowNanos)))
                .filter(source ->
                        tooFew || (isServing(nowNanos) && isBetterThanThoseInUse(order.rank(source), nowNanos)))
                .filter(source -> failures.isRested(source, urgent, nowNanos))
                .toList();
        Priority priority = working == 0 ? claim : sparePriority(nowNanos);
        return (supplies.size() < MAX_AERIALS && lease(candidates, priority, nowNanos))
                || (makeWay(candidates, nowNanos) && lease(candidates, priority, nowNanos));
    }

    /** A source that has just failed must not be chosen over and over while another has not been tried. */
    private boolean lease(List<Source> candidates, Priority priority, long nowNanos) {
        Comparator<Source> preference = Comparator.comparingInt(failures::count).thenComparingInt(order::rank);
        Map<Source, List<Source>> groups = new TreeMap<>(preference);
        candidates.forEach(source ->
                groups.computeIfAbsent(source, unused -> new ArrayList<>()).add(source));
        for (List<Source> equals : groups.values()) {
            Supply supply = Supply.lease(pool, equals, priority, this::onEnded, nowNanos)
                    .orElse(null);
            if (supply != null) {
                supply.connect(channel, taps.get(), order, nowNanos);
                supplies.add(supply);
                return true;
            }
        }
        return false;
    }

    /** Gives up a source that is out, if it holds the place or the very tuner that a candidate needs. */
    private boolean makeWay(List<Source> candidates, long nowNanos) {
        for (Supply supply : supplies) {
            boolean inTheWay = candidates.stream()
                    .anyMatch(source -> supplies.size() == MAX_AERIALS
                            || source.tunerUrl().equals(supply.source().tunerUrl()));
            if (inTheWay && supply.feed().silenceNanos(nowNanos) > TURN_NANOS) {
                drop(supply, nowNanos);
                failures.onFailure(supply.source(), nowNanos);
                lastFailure = notOnAir();
                return true;
            }
        }
        return false;
    }

    /** The service may have moved, and the devices know where. They are asked ever less often. */
    private void seekIfMissing(long nowNanos) {
        long missingNanos = nowNanos - servedNanos;
        long intervalNanos = Math.min(LONGEST_LISTING_NANOS, FIRST_LISTING_NANOS + missingNanos / 4);
        if (claim == Priority.VIEWER
                && missingNanos > 2 * FIRST_LISTING_NANOS
                && nowNanos - listedNanos >= intervalNanos) {
            listedNanos = nowNanos;
            order.sources().forEach(pool::refreshListing);
        }
    }

    private void onEnded(Supply supply, TunerException reason) {
        long nowNanos = clock.getAsLong();
        boolean served = supply.feed().hasServed();
        boolean precaution = supply.priority() == Priority.STANDBY || supply.priority() == Priority.LENT_STANDBY;
        drop(supply, nowNanos);
        if (reason.kind() == TunerException.Kind.BUSY && (served || precaution)) {
            return;
        }
        lastFailure = reason;
        failures.onFailure(supply.source(), nowNanos);
        if (served && claim == Priority.VIEWER && failures.count(supply.source()) == 1) {
            LOG.warn("{}: {} Tuning again; its viewers stay connected.", channelName, reason.getMessage());
        }
    }

    private void drop(Supply supply, long nowNanos) {
        supplies.remove(supply);
        supply.close(nowNanos);
    }

    private static TunerException notOnAir() {
        return new TunerException(
                TunerException.Kind.NO_SIGNAL,
                "The tuner does not find the channel on the air. Check the aerial, or scan again.");
    }
}
