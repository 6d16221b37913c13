package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The demo promises a perfect picture on every run, which a few real-time runs cannot show. */
class DemoWeatherTest {
    @ParameterizedTest(name = "seed {0}, {1}%")
    @CsvSource({"1, 30", "2, 30", "3, 60", "4, 100"})
    void everyHouseGetsTheBroadcastExactly(long seed, int severityPercent) {
        List<Judge> judges = List.of(new Judge(), new Judge(), new Judge());
        VirtualStreet street = new VirtualStreet(seed, VirtualStreet.HOUSES, judges);
        street.run(2);
        street.weather.setSeverityPercent(severityPercent);
        street.run(60);
        assertThat(judges).allSatisfy(Judge::assertPerfect);
    }
}
