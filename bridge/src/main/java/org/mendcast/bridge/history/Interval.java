package org.mendcast.bridge.history;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.Signal;

/**
 * One tuner's reception of one multiplex over a stretch of time. It holds only sums, so that two add up exactly. It is
 * stored as one line of numbers, in the order of its components.
 *
 * @param tunedSeconds how many of the readings, which come once a second, found the multiplex tuned
 * @param goodPackets of everything that the tuner delivered, watched or not
 * @param repair of the channels that were watched with this as their first aerial
 */
public record Interval(
        long startEpochSeconds,
        long tunedSeconds,
        Mean strength,
        Mean quality,
        long goodPackets,
        long damagedPackets,
        Tally repair) {
    private static final int STORED_NUMBERS = 14;

    /** The mean of the percentages that a tuner gave. */
    public record Mean(long sum, long count) {
        private static final Mean NONE = new Mean(0, 0);

        private static Mean of(int percent) {
            return percent < 0 ? NONE : new Mean(percent, 1);
        }

        private Mean plus(Mean other) {
            return new Mean(sum + other.sum, count + other.count);
        }

        public @Nullable Integer percent() {
            return count == 0 ? null : (int) Math.round((double) sum / count);
        }
    }

    static Interval ofSecond(long epochSeconds, @Nullable Signal signal) {
        Mean strength = signal == null ? Mean.NONE : Mean.of(signal.strengthPercent());
        Mean quality = signal == null ? Mean.NONE : Mean.of(signal.qualityPercent());
        return new Interval(epochSeconds, 1, strength, quality, 0, 0, Tally.ZERO);
    }

    static Interval ofPackets(long epochSeconds, long goodPackets, long damagedPackets) {
        return new Interval(epochSeconds, 0, Mean.NONE, Mean.NONE, goodPackets, damagedPackets, Tally.ZERO);
    }

    static Interval ofRepair(long epochSeconds, Tally repair) {
        return new Interval(epochSeconds, 0, Mean.NONE, Mean.NONE, 0, 0, repair);
    }

    public Interval plus(Interval other) {
        return new Interval(
                startEpochSeconds,
                tunedSeconds + other.tunedSeconds,
                strength.plus(other.strength),
                quality.plus(other.quality),
                goodPackets + other.goodPackets,
                damagedPackets + other.damagedPackets,
                repair.plus(other.repair));
    }

    Interval alignedTo(int stepSeconds) {
        long start = startEpochSeconds - Math.floorMod(startEpochSeconds, stepSeconds);
        return new Interval(start, tunedSeconds, strength, quality, goodPackets, damagedPackets, repair);
    }

    @JsonValue
    String toLine() {
        long[] numbers = {
            startEpochSeconds,
            tunedSeconds,
            strength.sum(),
            strength.count(),
            quality.sum(),
            quality.count(),
            goodPackets,
            damagedPackets,
            repair.packets(),
            repair.lostPackets(),
            repair.repairedPackets(),
            repair.unrepairedPackets(),
            repair.mendedGlitches(),
            repair.visibleGlitches()
        };
        return Arrays.stream(numbers).mapToObj(Long::toString).collect(Collectors.joining(" "));
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Interval fromLine(String line) {
        long[] n = Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
        if (n.length != STORED_NUMBERS || Arrays.stream(n).anyMatch(number -> number < 0)) {
            throw new IllegalArgumentException("an interval is " + STORED_NUMBERS + " numbers, none negative");
        }
        Tally repair = new Tally(n[8], n[9], n[10], n[11], n[12], n[13]);
        return new Interval(n[0], n[1], new Mean(n[2], n[3]), new Mean(n[4], n[5]), n[6], n[7], repair);
    }
}
