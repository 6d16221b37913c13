package org.mendcast.bridge.guide;

import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.Lease;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;

/**
 * Listens to every multiplex that is tuned, and visits the others with one idle tuner of each device. Its
 * state belongs to the engine lock, and its tables hold at most one entry for each channel or device.
 */
final class Gatherer {
    private static final Duration TICK = Duration.ofSeconds(2);
    /** ATSC stations need announce only twelve hours. */
    private static final Duration REVISIT_SHORT_GUIDE = Duration.ofHours(4);

    private static final Duration REVISIT = Duration.ofHours(12);
    private static final Duration LONG_GUIDE = Duration.ofDays(2);
    private static final Duration LONGEST_VISIT = Duration.ofMinutes(7);
    private static final Duration RETRY = Duration.ofMinutes(30);
    /** A device that someone has just left is left alone: they are probably changing channel. */
    private static final Duration COURTESY = Duration.ofMinutes(1);

    private final EngineLoop engine;
    private final Settings settings;
    private final TunerPool pool;
    private final Lineup lineup;
    private final Inbox inbox;
    private final InstantSource clock;
    private final IntPredicate isImported;
    private final AtomicLong evictions;
    private final List<Harvest> harvests = new ArrayList<>();
    private final Map<Integer, Long> dueNanosById = new HashMap<>();
    private final Map<String, Long> restingUntilNanos = new HashMap<>();
    private final Set<String> fruitfulDevices = new HashSet<>();
    private final Map<String, Visit> visitsByDevice = new HashMap<>();
    private List<LineupEntry> listed = List.of();
    private List<Map.Entry<String, String>> tables = List.of();

    Gatherer(Node node, TunerPool pool, Lineup lineup, Inbox inbox, InstantSource clock, IntPredicate isImported) {
        this.engine = node.engine();
        this.settings = node.settings();
        this.pool = pool;
        this.lineup = lineup;
        this.inbox = inbox;
        this.clock = clock;
        this.isImported = isImported;
        this.evictions = node.overflows().counter("guide_sections");
    }

    void start() {
        engine.run(now -> {
            pool.addTap(this::onTuned);
            engine.every(TICK, this::onTick);
        });
    }

    private Receiver onTuned(String tunerUrl, TunerChannel channel) {
        followLineup();
        Harvest harvest = new Harvest(tunerUrl, channel, inbox, clock);
        harvest.adopt(listed, tables);
        harvests.add(harvest);
        return harvest;
    }

    private void onTick(long nowNanos) {
        followLineup();
        restingUntilNanos.values().removeIf(until -> nowNanos - until >= 0);
        for (Harvest harvest : harvests) {
            if (harvest.isDone()) {
                credit(harvest, nowNanos);
            }
            if (harvest.hasEnded()) {
                evictions.addAndGet(harvest.evictions());
            }
        }
        harvests.removeIf(Harvest::hasEnded);
        for (TuningView tuning : pool.tunings(nowNanos)) {
            if (tuning.use() == Priority.LINGERING || tuning.use() == Priority.VIEWER) {
                restIfFull(tuning.tunerUrl(), nowNanos);
            }
        }
        if (settings.get(SettingTable.GUIDE_GATHERING)) {
            visitNext(nowNanos);
        }
        // Leaving comes last, so that a device has until the next tick to take its tuner back.
        for (Visit visit : List.copyOf(visitsByDevice.values())) {
            if (isOver(visit, nowNanos)) {
                visitsByDevice.remove(visit.harvest().tunerUrl());
                leave(visit, nowNanos);
            }
        }
    }

    /** The last free tuner of a device that is being watched is kept free, so that zapping needs no eviction. */
    private void restIfFull(String tunerUrl, long nowNanos) {
        int tuners = lineup.tuner(tunerUrl).map(DeviceInfo::tunerCount).orElse(1);
        long inUse = pool.tunings(nowNanos).stream()
                .filter(tuning -> tuning.tunerUrl().equals(tunerUrl))
                .count();
        if (tuners - inUse <= 1) {
            restingUntilNanos.put(tunerUrl, nowNanos + COURTESY.toNanos());
        }
    }

    private void followLineup() {
        List<LineupEntry> entries =
                lineup.entries().stream().filter(LineupEntry::listed).toList();
        List<Map.Entry<String, String>> wantedTables = settings.get(SettingTable.GUIDE_CHARSET);
        if (entries.equals(listed) && wantedTables.equals(tables)) {
            return;
        }
        if (!wantedTables.equals(tables)) {
            dueNanosById.clear();
        }
        listed = entries;
        tables = wantedTables;
        dueNanosById.keySet().retainAll(entries.stream().map(LineupEntry::id).collect(Collectors.toSet()));
        fruitfulDevices.removeIf(url -> lineup.tuner(url).isEmpty());
        harvests.forEach(harvest -> harvest.adopt(listed, tables));
    }

    private void credit(Harvest harvest, long nowNanos) {
        boolean runsOutSoon = harvest.isFruitful() && harvest.reach().compareTo(LONG_GUIDE) < 0;
        long dueNanos = nowNanos + (runsOutSoon ? REVISIT_SHORT_GUIDE : REVISIT).toNanos();
        harvest.ownIds().forEach(id -> dueNanosById.put(id, dueNanos));
        if (harvest.isFruitful()) {
            fruitfulDevices.add(harvest.tunerUrl());
        }
    }

    private void visitNext(long nowNanos) {
        Set<String> fullDevices = new HashSet<>(restingUntilNanos.keySet());
        fullDevices.addAll(visitsByDevice.keySet());
        for (LineupEntry entry : listed) {
            if (nowNanos - dueNanosById.getOrDefault(entry.id(), nowNanos) < 0 || isImported.test(entry.id())) {
                continue;
            }
            List<Source> sources = entry.playableSources().stream()
                    .filter(source -> source.channel().asBroadcast() && !fullDevices.contains(source.tunerUrl()))
                    .toList();
            if (sources.isEmpty() || entry.sources().stream().anyMatch(pool::isTuned)) {
                continue;
            }
            Optional<Lease> lease = pool.lease(sources, Priority.BACKGROUND, new Holder(), nowNanos);
            if (lease.isPresent()) {
                // The multiplex was not tuned, so the pool has just called onTuned.
                Harvest harvest = harvests.get(harvests.size() - 1);
                visitsByDevice.put(harvest.tunerUrl(), new Visit(lease.get(), harvest, nowNanos));
                return;
            }
            sources.forEach(source -> fullDevices.add(source.tunerUrl()));
        }
    }

    /** When a viewer comes to the multiplex, the tuner is theirs to keep or free. */
    private boolean isOver(Visit current, long nowNanos) {
        return !current.lease().isOpen()
                || current.harvest().isDone()
                || current.lease().tuning().view(nowNanos).use() != Priority.BACKGROUND
                || nowNanos - current.startNanos() > LONGEST_VISIT.toNanos()
                || !settings.get(SettingTable.GUIDE_GATHERING);
    }

    private void leave(Visit current, long nowNanos) {
        Harvest harvest = current.harvest();
        if (harvest.wasTakenAway()) {
            restingUntilNanos.put(harvest.tunerUrl(), nowNanos + COURTESY.toNanos());
        } else if (!harvest.isDone()) {
            harvest.ownIds().forEach(id -> dueNanosById.put(id, nowNanos + RETRY.toNanos()));
        } else if (!fruitfulDevices.contains(harvest.tunerUrl())) {
            passOverSinglePrograms(harvest, nowNanos);
        }
        current.lease().close(nowNanos);
    }

    /** A device that strips the guide from one program's stream strips it from all of them. */
    private void passOverSinglePrograms(Harvest fruitless, long nowNanos) {
        List<LineupEntry> single = listed.stream()
                .filter(entry -> entry.sources().stream()
                        .allMatch(source -> source.tunerUrl().equals(fruitless.tunerUrl())
                                && source.channel().frequencyHz() == 0))
                .toList();
        if (single.stream().anyMatch(entry -> fruitless.ownIds().equals(Set.of(entry.id())))) {
            single.forEach(entry -> dueNanosById.put(entry.id(), nowNanos + REVISIT.toNanos()));
        }
    }

    private record Visit(Lease lease, Harvest harvest, long startNanos) {}

    /** Only keeps the tuner. The harvest that rides along hears all that this does. */
    private static final class Holder implements Receiver {
        @Override
        public void onPacket(byte[] bytes, int offset, long nowNanos) {}

        @Override
        public void onEnded(TunerException reason, long nowNanos) {}
    }
}
