package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WeatherTest {
    private static final int HOUSES = 3;
    private static final int FRAMES = 3000;

    private final Broadcast broadcast = new Broadcast();
    private final Weather weather = new Weather(7, HOUSES);

    @Test
    void someHouseReceivesEveryFrameEvenAtTheWorst() {
        weather.setSeverityPercent(100);
        for (long frame = 0; frame < FRAMES; frame++) {
            long number = frame;
            assertThat(IntStream.range(0, HOUSES).filter(house -> isDamaged(house, number)))
                    .hasSizeLessThan(HOUSES);
        }
    }

    @Test
    void damageGrowsWithSeverityAtEveryHouse() {
        for (int house = 0; house < HOUSES; house++) {
            assertThat(damagedFrames(house, 0)).isZero();
            assertThat(damagedFrames(house, 30)).isBetween(240L, 360L);
            assertThat(damagedFrames(house, 100)).isBetween(900L, 1100L);
        }
    }

    @Test
    void twoStreamsFromOneAerialShowTheSameDamage() {
        weather.setSeverityPercent(100);
        for (long frame = 0; frame < 100; frame++) {
            assertThat(weather.receive(0, frame, broadcast.frame(frame)))
                    .isEqualTo(weather.receive(0, frame, broadcast.frame(frame)));
        }
    }

    private long damagedFrames(int house, int severityPercent) {
        weather.setSeverityPercent(severityPercent);
        return LongStream.range(0, FRAMES)
                .filter(frame -> isDamaged(house, frame))
                .count();
    }

    private boolean isDamaged(int house, long frame) {
        return !Arrays.equals(weather.receive(house, frame, broadcast.frame(frame)), broadcast.frame(frame));
    }
}
