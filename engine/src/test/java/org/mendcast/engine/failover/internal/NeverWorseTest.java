package org.mendcast.engine.failover.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Throws fades, noise, lags, stalls, retunes, jumps of the clock and changes of the tables at one to three sources. */
class NeverWorseTest {
    private static final double SECONDS = 36;
    private static final double JUDGED_FROM = 3;
    private static final double JUDGED_TO = 26;
    private static final double[] LAGS = {0, 0, 0.06, 0.4, 1.2, 3, 5};

    /** What the first source brings later than this after a stall, a live viewer of it alone has missed too. */
    private static final double IN_TIME_SECONDS = 1.5;

    @Property(seed = "16", tries = 40, shrinking = ShrinkingMode.OFF)
    void viewerIsNoWorseOffThanWithTheFirstSourceAlone(@ForAll long seed) {
        String harm = harm(seed);
        assertThat(harm).as("seed %d", seed).isEmpty();
    }

    static String harm(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder story = new StringBuilder();
        List<Multiplex> kinds = List.of(
                new Multiplex(new Encoding(0), 0),
                new Multiplex(new Encoding(0), 1),
                new Multiplex(new Encoding(1), 2));
        kinds.forEach(multiplex -> story.append(disturb(multiplex, random)));
        List<Reception> receptions = new ArrayList<>();
        for (int n = 0, count = random.nextInt(8) == 0 ? 1 : random.nextInt(2, 4); n < count; n++) {
            receptions.add(receive(kinds.get(n == 0 ? 0 : random.nextInt(kinds.size())), random));
        }
        double lag = receptions.get(0).lag();
        if (receptions.stream().anyMatch(reception -> reception.multiplex.equals(kinds.get(2)))) {
            // With no bytes and no clock in common, nothing tells how far apart two sources run.
            receptions.forEach(reception -> reception.lagging(lag));
        }
        receptions.forEach(
                reception -> story.append(" | multiplex " + kinds.indexOf(reception.multiplex) + " " + reception));
        Viewing alone = new Viewing(SECONDS, receptions.subList(0, 1));
        Viewing together = new Viewing(SECONDS, receptions);
        alone.decodable
                .entrySet()
                .removeIf(picture -> picture.getValue() - lag - (double) picture.getKey() / Encoding.FRAMES_PER_SECOND
                        > IN_TIME_SECONDS);
        int spoiltAlone = alone.spoilt(JUDGED_FROM, JUDGED_TO).size();
        List<Integer> spoilt = together.spoilt(JUDGED_FROM, JUDGED_TO);
        // Another encoding can only begin at a key frame.
        long allowed = spoiltAlone + Encoding.KEY_FRAME_INTERVAL * together.changesOfEncoding();
        if (together.repeated.isEmpty() && spoilt.size() <= allowed) {
            return "";
        }
        return "repeated " + together.repeated + ", " + spoilt.size() + " spoilt against " + spoiltAlone + ":" + story;
    }

    private static String disturb(Multiplex multiplex, SplittableRandom random) {
        int at = random.nextInt(100, 600);
        int kind = random.nextInt(10);
        switch (kind) {
            case 0 -> multiplex.clockShift = frame -> frame < at ? 0 : 3_600 * 90_000L;
            case 1 -> multiplex.clockShift = frame -> frame < at ? 0 : -2 * 90_000L;
            case 2 -> multiplex.pcrShift = frame -> frame / (1 + at % 7) % 2 * 300 * 90_000L;
            case 3 -> multiplex.tableVersion = frame -> frame < at ? 0 : 1;
            case 4 -> multiplex.tableVersion = frame -> frame < at ? 0 : 2;
            case 5 -> multiplex.clockShift = frame -> -900_000 - 3_600L * at;
            default -> {
                return " plain";
            }
        }
        return " "
                + List.of("jump", "jump back", "two clocks", "version", "PIDs", "wrap")
                        .get(kind) + "@" + at / 25.0;
    }

    private static Reception receive(Multiplex multiplex, SplittableRandom random) {
        Reception reception = new Reception(multiplex).lagging(LAGS[random.nextInt(LAGS.length)]);
        for (int faults = random.nextInt(4); faults > 0; faults--) {
            double from = random.nextDouble(6, 24);
            double to = from + (random.nextBoolean() ? random.nextDouble(0.1, 1) : random.nextDouble(1, 6));
            switch (random.nextInt(6)) {
                case 0, 1 -> reception.fading(from, to);
                case 2, 3 -> reception.noisy(from, to + 3);
                case 4 -> reception.stalling(from, to);
                default -> reception.untuned(from, to);
            }
        }
        return reception;
    }
}
