package org.mendcast.bridge.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.mendcast.bridge.api.Demo;
import org.mendcast.bridge.app.Bridge;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.repair.ChannelReport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Three households in one process. Each is the bridge that {@code serve} runs, with its own folder, keys, tuner and
 * ports, and they meet by invitation and mend each other over UDP. Only the aerials and the weather are made up.
 *
 * <p>The first house's aerial also carries the same damaged pictures as a second service, which the neighbours do not
 * receive. Nobody can help with that one, so it shows what the viewer would have had without Mendcast.
 */
public final class Street implements Demo, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Street.class);
    private static final List<String> HOUSE_NAMES = List.of("This house", "Next door", "Across the road");
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final long POLL_MILLIS = 50;

    private final Weather weather = new Weather(System.nanoTime(), HOUSE_NAMES.size());
    private final Air air = new Air(weather);
    private final List<Resident> residents = new CopyOnWriteArrayList<>();
    private final Deque<Runnable> closers = new ConcurrentLinkedDeque<>();

    /**
     * Starts the houses in clear weather, and returns when each has the others as helpers.
     *
     * @return the first house's port
     */
    public int start(int httpPort) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("mendcast-demo");
        closers.push(() -> delete(folder));
        Bridge home = build(0, List.of("Mended", "Unmended"), httpPort, folder);
        home.television().neverConceal("2");
        String address = StandInTuner.LOOPBACK + ":";
        home.group().create("Demo street");
        String code = home.group()
                .invite(new Invitations.Request(address + home.group().port(), Duration.ofHours(1), 0, true));
        for (int house = 1; house < HOUSE_NAMES.size(); house++) {
            build(house, List.of("Mended"), 0, folder).group().join(code);
        }
        awaitHelpers();
        return home.httpPort();
    }

    /** Switches channel 1 on again wherever it was stopped, and tells how it has fared at the first house. */
    public Optional<ChannelReport> look() {
        residents.forEach(Resident::keepWatching);
        return residents.get(0).report();
    }

    @Override
    public int weatherPercent() {
        return weather.severityPercent();
    }

    @Override
    public void setWeatherPercent(int percent) {
        weather.setSeverityPercent(percent);
    }

    @Override
    public void close() {
        for (Runnable closer = closers.poll(); closer != null; closer = closers.poll()) {
            closer.run();
        }
    }

    private Bridge build(int house, List<String> channelNames, int httpPort, Path folder) {
        StandInTuner tuner = new StandInTuner(air, house, channelNames, 0);
        closers.push(tuner::close);
        Map<String, String> flags = Map.of(
                "bind",
                StandInTuner.LOOPBACK,
                "guide-gathering",
                "off",
                "discovery",
                "off",
                "http-port",
                String.valueOf(httpPort),
                "peer-port",
                "0",
                "tuner",
                tuner.url(),
                "household-name",
                HOUSE_NAMES.get(house));
        Bridge bridge = Bridge.start(Node.open(folder.resolve("house" + house), flags, Map.of()), this);
        closers.push(bridge::close);
        residents.add(new Resident(bridge.television()));
        return bridge;
    }

    private void awaitHelpers() throws InterruptedException {
        long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
        while (!residents.stream().allMatch(resident -> resident.helpers() == HOUSE_NAMES.size() - 1)) {
            if (System.nanoTime() - deadlineNanos > 0) {
                throw new Refusal("The demo's houses did not find each other. A firewall may be blocking UDP on "
                        + StandInTuner.LOOPBACK + "; MENDCAST_LOG=debug shows more.");
            }
            residents.forEach(Resident::keepWatching);
            Thread.sleep(POLL_MILLIS);
        }
    }

    private static void delete(Path folder) {
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path each : tree.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(each);
            }
        } catch (IOException failure) {
            LOG.warn("Could not delete {}", folder, failure);
        }
    }
}
