package org.mendcast.bridge.live;

import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.settings.internal.Standby;
import org.mendcast.engine.failover.internal.ChannelSources;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.PeerReport;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.tuner.TunerException;

/**
 * Everything between the household's tuners and its viewers. Any thread may call it, with or without the engine lock.
 */
public final class Television implements AutoCloseable {
    /** Further viewers are refused and counted. It leaves connections over for the page. */
    static final int MAX_VIEWERS = 800;

    private static final Duration URGENT_TICK = Duration.ofMillis(100);

    private final Node node;
    private final EngineLoop engine;
    private final Lineup lineup;
    private final TunerPool pool;
    private final Tuners tuners;
    private final Lending lending;
    private final Household household;
    private final FrameRepair frameRepair;
    private final Map<Integer, LiveChannel> channels = new LinkedHashMap<>();
    private final List<Consumer<ChannelView>> closeListeners = new CopyOnWriteArrayList<>();
    private final AtomicLong refusedViewers;
    private final Map<String, Long> closedOverflows = new HashMap<>(Playout.noOverflows());
    private final Set<String> unconcealedNumbers = new HashSet<>();
    private Map<Integer, Lending.Claim> lent = Map.of();
    private long nextId = 1;
    private boolean closed;

    public Television(Node node, Lineup lineup, Links links, Tuners.Drivers drivers) {
        this.node = node;
        this.lineup = lineup;
        engine = node.engine();
        pool = new TunerPool(engine);
        lending = new Lending(lineup, pool, node.overflows(), engine::nowNanos);
        household = new Household(repairSettings(node.settings()), links, lending, new SecureRandom().nextLong());
        household.onFault(engine::onFault);
        frameRepair = new FrameRepair(repairSettings(node.settings()), links, lending::onWantedByName);
        frameRepair.onFault(engine::onFault);
        closedOverflows.putAll(ChannelSources.noOverflows());
        refusedViewers = node.overflows().counter("viewers");
        tuners = new Tuners(node, lineup, pool, drivers);
        engine.addTimer(household::nextTimerNanos, household::onTimer);
        engine.addTimer(frameRepair::nextTimerNanos, frameRepair::onTimer);
        engine.addTimer(this::nextPlayoutNanos, this::onPlayoutTimer);
        engine.every(this::tick, this::onTimer);
        node.overflows().include(() -> engine.call(now -> overflows()));

        Settings settings = node.settings();
        Consumer<Duration> reconfigure = changed -> engine.run(now -> {
            household.configure(repairSettings(settings));
            frameRepair.configure(repairSettings(settings));
        });
        settings.onChange(SettingTable.MAX_DELAY, reconfigure);
        settings.onChange(SettingTable.OUTAGE_LIMIT, reconfigure);
        Consumer<Boolean> applyToPlayouts = changed -> engine.run(
                now -> channels.values().forEach(channel -> channel.playout().applySettings(now)));
        settings.onChange(SettingTable.DATA_PIDS, applyToPlayouts);
        settings.onChange(SettingTable.CONCEAL, applyToPlayouts);
    }

    public Lineup lineup() {
        return lineup;
    }

    public Tuners tuners() {
        return tuners;
    }

    /** To be called under the engine lock only. */
    public TunerPool pool() {
        return pool;
    }

    /** To be called under the engine lock only. */
    public Household household() {
        return household;
    }

    /** To be called under the engine lock only. */
    public FrameRepair frameRepair() {
        return frameRepair;
    }

    /**
     * Starts a stream, which begins or is refused within seconds.
     *
     * @return the viewer's id
     */
    public long watch(LineupEntry entry, ViewRequest request, Screen screen) {
        return engine.call(now -> {
            Viewer viewer = new Viewer(nextId++, request, screen, now);
            if (closed) {
                screen.refuse(new TunerException(TunerException.Kind.FAILED, "Mendcast is stopping."));
            } else if (channels.values().stream()
                            .mapToInt(LiveChannel::viewerCount)
                            .sum()
                    >= MAX_VIEWERS) {
                refusedViewers.incrementAndGet();
                screen.refuse(new TunerException(TunerException.Kind.BUSY, "There are too many viewers."));
            } else {
                open(entry).admit(viewer, now);
            }
            return viewer.id();
        });
    }

    /** Leaves a channel's holes as they are, whatever the setting says, from the next time that it is opened. */
    public void neverConceal(String channelNumber) {
        engine.run(now -> unconcealedNumbers.add(channelNumber));
    }

    /** Ends a viewer's stream. Returns false if it had ended already. */
    public boolean stopViewer(long viewerId) {
        return engine.call(now -> channels.values().stream().anyMatch(channel -> channel.dismiss(viewerId, now)));
    }

    /** The channels that have a viewer or an aerial. */
    public List<ChannelView> channels() {
        return engine.call(now -> channels.values().stream()
                .map(channel -> channel.view(now))
                .filter(view -> !view.viewers().isEmpty() || !view.aerials().isEmpty())
                .toList());
    }

    public List<PeerReport> peers() {
        return engine.call(now -> household.peers());
    }

    /** Calls back, under the engine lock, with the last view of each channel that closes. */
    public void onChannelClosed(Consumer<ChannelView> listener) {
        closeListeners.add(listener);
    }

    /** Ends every stream, and returns when the devices have their tuners back. */
    @Override
    public void close() {
        engine.run(now -> {
            closed = true;
            channels.values().forEach(channel -> close(channel, now));
            channels.clear();
        });
        tuners.close();
    }

    Lending lender() {
        return lending;
    }

    /** While every channel has its viewers and a signal, nothing is urgent. */
    private Duration tick(long nowNanos) {
        boolean calm = !channels.isEmpty();
        for (LiveChannel channel : channels.values()) {
            calm &= channel.isPlaying(nowNanos);
        }
        return calm ? EngineLoop.GRID : URGENT_TICK;
    }

    private void onTimer(long nowNanos) {
        if (closed) {
            return;
        }
        household.setAsksForStandby(node.settings().get(SettingTable.STANDBY) == Standby.ALWAYS);
        engine.runGuarded(this::reviewLending);
        Duration viewingCap = node.settings().get(SettingTable.MAX_VIEWING_TIME);
        for (int entryId : List.copyOf(channels.keySet())) {
            LiveChannel channel = Objects.requireNonNull(channels.get(entryId));
            channel.lend(Optional.ofNullable(lent.get(entryId)));
            engine.runGuarded(now -> channel.onTimer(lineup.byId(entryId), viewingCap, now));
            if (channel.isIdle(nowNanos)) {
                channels.remove(entryId);
                engine.runGuarded(now -> close(channel, now));
            }
        }
    }

    /** If it fails, nothing is lent until it succeeds again. */
    private void reviewLending(long nowNanos) {
        lent = Map.of();
        lent = lending.claims(
                node.settings().get(SettingTable.LENDING), node.settings().get(SettingTable.LENDING_STANDBY), nowNanos);
        lent.keySet().forEach(entryId -> lineup.byId(entryId).ifPresent(this::open));
    }

    private long nextPlayoutNanos(long nowNanos) {
        long earliestNanos = Long.MAX_VALUE;
        for (LiveChannel channel : channels.values()) {
            earliestNanos = Math.min(earliestNanos, channel.playout().nextTimerNanos());
        }
        return earliestNanos;
    }

    private void onPlayoutTimer(long nowNanos) {
        channels.values().forEach(channel -> engine.runGuarded(channel.playout()::onTimer));
    }

    private LiveChannel open(LineupEntry entry) {
        return channels.computeIfAbsent(entry.id(), id -> {
            LiveChannel channel = new LiveChannel(nextId++, entry, household, frameRepair, pool, node);
            if (unconcealedNumbers.contains(entry.number())) {
                channel.playout().neverConceal(engine.nowNanos());
            }
            return channel;
        });
    }

    private void close(LiveChannel channel, long nowNanos) {
        ChannelView last;
        try {
            last = channel.view(nowNanos);
            addOverflows(channel, closedOverflows);
        } finally {
            channel.close(nowNanos);
        }
        closeListeners.forEach(listener -> listener.accept(last));
    }

    private Map<String, Long> overflows() {
        Map<String, Long> counts = new HashMap<>(household.overflows());
        counts.putAll(frameRepair.overflows());
        counts.putAll(closedOverflows);
        channels.values().forEach(channel -> addOverflows(channel, counts));
        return counts;
    }

    private static void addOverflows(LiveChannel channel, Map<String, Long> counts) {
        channel.overflows().forEach((name, count) -> counts.merge(name, count, Long::sum));
    }

    private static RepairSettings repairSettings(Settings settings) {
        return new RepairSettings(settings.get(SettingTable.MAX_DELAY), settings.get(SettingTable.OUTAGE_LIMIT));
    }
}
