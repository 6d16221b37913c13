package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Quirk;
import org.mendcast.engine.sim.air.Weather;

/**
 * A week of virtual time, in which the PCR wraps seven times. To take half a minute the stream has ten packets a
 * second and timers fire once a second.
 */
class WeekIT {
    private static final int DAY_SECONDS = 24 * 3600;
    /** One leaked object for each second of the week would be thirty times this. */
    private static final long NOISE_BYTES = 512 * 1024;

    private static final List<Long> HEAP_BY_DAY = new ArrayList<>();
    private static Result result;

    @BeforeAll
    static void runTheWeek() {
        result = Simulation.seeded(1)
                .broadcast(Broadcast.radio(16_000).with(Quirk.PCR_WRAP, Quirk.SCRAMBLED))
                .chunks(0.094)
                .timerGrain(1)
                .maxDelay(6)
                .settle(20)
                .seconds(7 * DAY_SECONDS)
                .house(House.with(Weather.loss(0.002).inBurstsOf(1.2)))
                .house(House.losing(0).lending())
                .probeEvery(DAY_SECONDS, () -> HEAP_BY_DAY.add(liveHeapBytes()))
                .run();
    }

    @Test
    void repairStaysAtTheLimit() {
        Expect.repairedToTheLimit(result);
    }

    @Test
    void memoryStaysFlat() {
        assertThat(HEAP_BY_DAY)
                .hasSize(7)
                .allSatisfy(bytes -> assertThat(bytes)
                        .as("live heap by day: %s", HEAP_BY_DAY)
                        .isLessThan(HEAP_BY_DAY.get(0) + NOISE_BYTES));
    }

    private static long liveHeapBytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
