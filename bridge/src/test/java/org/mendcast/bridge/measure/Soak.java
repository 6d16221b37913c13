package org.mendcast.bridge.measure;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.process.Child;
import org.mendcast.bridge.process.House;
import org.mendcast.bridge.process.Viewer;

/**
 * Three houses in bad weather, with viewers zapping, tuners resetting and neighbours leaving. The first house is never
 * restarted. It is weighed at rest after a warm-up of the same treatment, which fills its pools and loads its classes,
 * and again at rest at the end. Takes the minutes, by default 20.
 */
final class Soak {
    private static final long SEED = 1;
    private static final int HOUSES = 3;
    private static final int ZAPPERS = 4;
    private static final int ZAPS_PER_UPSET = 15;
    private static final Duration WARM_UP = Duration.ofMinutes(2);
    private static final Duration REST = Duration.ofSeconds(70);
    private static final Pattern HISTOGRAM_TOTAL = Pattern.compile("Total\\s+\\d+\\s+(\\d+)");

    private record Weight(long threads, long descriptors, double heapMegabytes) {}

    private final SplittableRandom random = new SplittableRandom(SEED);
    private final Path folder;
    private final StandIns air;
    private final List<House> houses;
    private int zaps;
    private int upsets;
    private int steadyStreamsEnded;
    private long steadyPackets;
    private long steadyGaps;

    private Soak(Path folder, StandIns air, List<House> houses) {
        this.folder = folder;
        this.air = air;
        this.houses = houses;
    }

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[0]);
        Duration length = Duration.ofMinutes(arguments.length > 1 ? Long.parseLong(arguments[1]) : 20);
        Scorecard card = new Scorecard();
        try (StandIns air = new StandIns(SEED, HOUSES, HOUSES);
                House home = new House(folder.resolve("home"), air.url(0));
                House second = new House(folder.resolve("second"), air.url(1));
                House third = new House(folder.resolve("third"), air.url(2))) {
            String code = home.invite();
            home.start("--conceal=off").awaitLineup();
            second.start("--join", code).awaitLineup();
            third.start("--join", code).awaitLineup();
            air.setWeatherPercent(30);
            new Soak(folder, air, List.of(home, second, third)).run(length, card);
        }
        card.exit();
    }

    private void run(Duration length, Scorecard card) throws Exception {
        Child home = houses.get(0).serve();
        mistreat(WARM_UP);
        Weight before = weighAtRest(home, "before");
        mistreat(length);
        Weight after = weighAtRest(home, "after");

        card.note("Zaps", zaps, "");
        card.note("Tuner resets and departures", upsets, "");
        card.note("Packets to the steady viewer", steadyPackets, "");
        card.note("Gaps for the steady viewer", steadyGaps, "");
        card.atMost("Times that its stream ended", steadyStreamsEnded, 0, "");
        card.atMost("Tuners still held", air.tunersInUse(0), 0, "");
        card.atMost(
                "Errors logged",
                home.err().lines().filter(line -> line.contains(" ERROR ")).count(),
                0,
                "");
        card.atMost("Threads", after.threads, before.threads, "");
        card.atMost("Sockets and files", after.descriptors, before.descriptors, "");
        card.note("Live heap before", before.heapMegabytes, "MB");
        card.atMost("Live heap after (5% allowed for history)", after.heapMegabytes, before.heapMegabytes * 1.05, "MB");
        card.atMost("Peak resident", Usage.peakResidentMegabytes(home.pid()), 150, "MB");
    }

    private void mistreat(Duration length) throws Exception {
        long endNanos = System.nanoTime() + length.toNanos();
        List<Viewer> zappers = new ArrayList<>();
        try (Viewer steady = new Viewer(houses.get(0).httpPort(), 1)) {
            while (System.nanoTime() - endNanos < 0) {
                if (zappers.size() == ZAPPERS) {
                    zappers.remove(random.nextInt(ZAPPERS)).close();
                }
                House house = houses.get(random.nextBoolean() ? 0 : random.nextInt(1, HOUSES));
                zappers.add(new Viewer(house.httpPort(), 1 + random.nextInt(StandIns.CHANNELS)));
                Thread.sleep(random.nextInt(2000));
                if (++zaps % ZAPS_PER_UPSET == 0) {
                    upset();
                }
            }
            steadyStreamsEnded += steady.hasEnded() ? 1 : 0;
            steadyPackets += steady.packets();
            steadyGaps += steady.gaps();
        }
        for (Viewer zapper : zappers) {
            zapper.close();
        }
    }

    private void upset() throws Exception {
        int neighbour = random.nextInt(1, HOUSES);
        switch (upsets++ % 4) {
            case 0 -> air.reset(0, random.nextInt(5000));
            case 1 -> houses.get(neighbour).close();
            case 2 -> air.reset(neighbour, random.nextInt(5000));
            default -> houses.get(neighbour).serve().kill();
        }
        if (!houses.get(neighbour).serve().isAlive()) {
            Thread.sleep(random.nextInt(5000));
            houses.get(neighbour).start().awaitLineup();
        }
    }

    /** The class histogram collects garbage first. It and the thread dump stay in the folder, to explain any growth. */
    private Weight weighAtRest(Child process, String when) throws Exception {
        Thread.sleep(REST.toMillis());
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        String histogram =
                Child.start(folder, jcmd, process.pid(), "GC.class_histogram").result();
        Files.writeString(folder.resolve("heap-" + when + ".txt"), histogram);
        Files.writeString(
                folder.resolve("threads-" + when + ".txt"),
                Child.start(folder, jcmd, process.pid(), "Thread.print").result());
        Matcher total = HISTOGRAM_TOTAL.matcher(histogram);
        if (!total.find()) {
            throw new IllegalStateException("jcmd gave no histogram: " + histogram);
        }
        return new Weight(
                Usage.threads(process.pid()), Usage.descriptors(process.pid()), Long.parseLong(total.group(1)) / 1e6);
    }
}
