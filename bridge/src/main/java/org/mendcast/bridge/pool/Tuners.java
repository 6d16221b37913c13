package org.mendcast.bridge.pool;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;

/**
 * The household's devices, kept in step with the {@code tuner} setting. Any thread may call, but not under the lock.
 */
public final class Tuners implements AutoCloseable {
    static final int MAX_DEVICES = 32;

    private final Node node;
    private final Lineup lineup;
    private final TunerPool pool;
    private final Drivers drivers;
    private final Object editing = new Object();
    private final Map<String, String> unusable = new ConcurrentHashMap<>();
    private volatile List<Tuner> tuners = List.of();

    /** Makes the device that a tuner URL names, without touching it. */
    @FunctionalInterface
    public interface Drivers {
        TunerDevice device(String url) throws TunerException;
    }

    /** What a device answered when it was tried. */
    public record Probe(DeviceInfo device, int channels) {}

    public Tuners(Node node, Lineup lineup, TunerPool pool, Drivers drivers) {
        this.node = node;
        this.lineup = lineup;
        this.pool = pool;
        this.drivers = drivers;
        use(urls());
        node.settings().onChange(SettingTable.TUNER, this::use);
    }

    public List<TunerView> views() {
        return urls().stream()
                .map(url -> find(url)
                        .map(tuner -> tuner.view(inUse(tuner)))
                        .orElseGet(() -> new TunerView(
                                url, Optional.empty(), unusable.getOrDefault(url, ""), 0, 0, false, Optional.empty())))
                .toList();
    }

    /** The multiplexes that are tuned now. */
    public List<TuningView> tunings() {
        return node.engine().call(pool::tunings);
    }

    /** The device IDs of the other bridges that streams come through, however far away. */
    public List<String> upstreamBridgeIds() {
        return tuners.stream()
                .flatMap(tuner -> tuner.bridgeIds().stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** How many tuners all devices have together. */
    public int tunerCount() {
        return urls().stream()
                .flatMap(url -> lineup.tuner(url).stream())
                .mapToInt(DeviceInfo::tunerCount)
                .sum();
    }

    /**
     * Asks a device, listed or not, what it is and what it receives. Takes up to some seconds.
     *
     * @throws Refusal if it cannot be used
     */
    public Probe test(String url) {
        String checked = checked(url);
        try {
            TunerDevice device = drivers.device(checked);
            DeviceInfo info = device.describe();
            if (Tuner.isLoop(device, lineup)) {
                throw Tuner.loopRefusal();
            }
            return new Probe(info, device.channels().size());
        } catch (TunerException failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        } finally {
            find(checked).ifPresent(Tuner::refreshSoon);
        }
    }

    /**
     * Tries a device and stores it. A bare host name or address means an HDHomeRun. Harmless to repeat.
     *
     * @throws Refusal if it does not answer, or is listed under another URL
     */
    public Probe add(String url) {
        String checked = checked(url);
        Probe probe = test(checked);
        synchronized (editing) {
            List<String> urls = new ArrayList<>(urls());
            if (urls.contains(checked)) {
                return probe;
            }
            for (String other : urls) {
                if (lineup.tuner(other)
                        .filter(it -> it.id().equals(probe.device().id()))
                        .isPresent()) {
                    throw new Refusal("That is the same device as " + other + ", which is already in use.");
                }
            }
            if (urls.size() >= MAX_DEVICES) {
                throw new Refusal("Mendcast takes up to " + MAX_DEVICES + " devices. Remove one first.");
            }
            urls.add(checked);
            store(urls);
        }
        awaitListings(Duration.ofSeconds(3));
        return probe;
    }

    /** Its viewers move to another device that has their channel, if there is one. */
    public void remove(String url) {
        synchronized (editing) {
            store(urls().stream().filter(other -> !other.equals(url)).toList());
        }
    }

    /**
     * Starts a scan, whose progress shows in {@link #views}.
     *
     * @throws Refusal while someone watches through the device, since a scan takes all its tuners
     */
    public void scan(String url) {
        Tuner tuner = find(url).orElseThrow(() -> new Refusal("That tuner is not in use. Add it first."));
        node.engine().run(now -> {
            if (pool.tuningsOf(tuner).anyMatch(tuning -> tuning.priority() == Priority.VIEWER)) {
                throw new Refusal("Someone is watching or recording through " + tuner.name()
                        + ", and a scan would cut them off. Stop their stream first.");
            }
            tuner.startScan(pool.free(tuner, "The tuner is scanning.", now));
        });
    }

    /** Asks every device for its channels again, in the background. */
    public void refresh() {
        tuners.forEach(Tuner::refreshSoon);
    }

    /** Gives devices that were never heard from a moment to answer. Returns whether all have answered or failed. */
    public boolean awaitListings(Duration patience) {
        long deadlineNanos = System.nanoTime() + patience.toNanos();
        try {
            for (Tuner tuner : tuners) {
                if (!tuner.awaitListing(deadlineNanos - System.nanoTime())) {
                    return false;
                }
            }
            return true;
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Returns when the devices have their tuners back. */
    @Override
    public synchronized void close() {
        List<CountDownLatch> releases =
                tuners.stream().flatMap(tuner -> drop(tuner).stream()).toList();
        tuners = List.of();
        TunerReader.awaitReleases(releases);
    }

    private synchronized void use(List<String> urls) {
        tuners.stream().filter(tuner -> !urls.contains(tuner.url())).forEach(this::drop);
        unusable.keySet().forEach(node.problems()::clear);
        unusable.clear();
        lineup.keepOnly(urls);
        List<Tuner> next = new ArrayList<>();
        for (String url : urls) {
            find(url).or(() -> adopt(url, next)).ifPresent(next::add);
        }
        tuners = List.copyOf(next);
    }

    private Optional<Tuner> adopt(String url, List<Tuner> earlier) {
        try {
            Tuner elder = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1);
            Tuner tuner = new Tuner(url, drivers.device(url), elder, lineup, node.problems());
            node.engine().run(now -> pool.add(tuner));
            tuner.refreshSoon();
            return Optional.of(tuner);
        } catch (TunerException wrong) {
            unusable.put(url, String.valueOf(wrong.getMessage()));
            node.problems().report(url, "Tuner " + url + ": " + wrong.getMessage());
            return Optional.empty();
        }
    }

    private List<CountDownLatch> drop(Tuner tuner) {
        tuner.close();
        return node.engine().call(now -> pool.remove(tuner, now));
    }

    private int inUse(Tuner tuner) {
        return node.engine().call(now -> (int) pool.tuningsOf(tuner).count());
    }

    private Optional<Tuner> find(String url) {
        return tuners.stream().filter(tuner -> tuner.url().equals(url)).findFirst();
    }

    private List<String> urls() {
        return node.settings().get(SettingTable.TUNER);
    }

    private void store(List<String> urls) {
        node.settings().change(Map.of(SettingTable.TUNER.key(), String.join("\n", urls)));
    }

    private static String checked(String typed) {
        String url = typed.strip().replaceFirst("(?i)^(?:http://)?([\\w.-]+(:\\d+)?)/?$", "hdhomerun://$1");
        List<String> urls = SettingTable.TUNER.parse(url, "A tuner");
        if (urls.size() != 1) {
            throw new Refusal("Give one tuner's address, such as 192.168.1.30.");
        }
        return urls.get(0);
    }
}
