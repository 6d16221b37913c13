package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/** The baseline must do what its paper says it does, or beating it shows nothing. */
class BoosterTest {
    private static Result run(Weather weather) {
        return Simulation.seeded(1)
                .broadcast(Broadcast.videoOnly(1_000_000))
                .house(House.with(weather))
                .street(0, 0, 0)
                .booster()
                .run();
    }

    @Test
    void mendsShortBurstsAndLostBoundaries() {
        Result result = run(Weather.loss(0.1).inBurstsOf(1.5));
        assertThat(result.score(0).lost()).as("%s", result).isGreaterThan(500);
        assertThat(result.total().missing()).as("%s", result).isZero();
        assertThat(result.total().misplaced()).as("%s", result).isZero();
    }

    @Test
    void copiesWholeBlocksForALongBurst() {
        Result result = run(Weather.CLEAR.withOutage(5, 5.41));
        assertThat(result.score(0).lost()).as("%s", result).isGreaterThan(200);
        assertThat(result.score(0).missing()).as("%s", result).isZero();
    }

    @Test
    void aCopyLargerThanTheUploadCapsBurstStillArrives() {
        Result result = run(Weather.CLEAR.withOutage(5, 6.21));
        assertThat(result.score(0).lost()).as("%s", result).isGreaterThan(700);
        assertThat(result.score(0).missing()).as("%s", result).isZero();
    }

    @Test
    void cannotSeeLossesOfSixteen() {
        Result result = run(Weather.CLEAR.withSixteens(1e-3));
        assertThat(result.score(0).missing()).as("%s", result).isPositive();
    }

    @Test
    void theSameSeedGivesTheSameRun() {
        assertThat(run(Weather.loss(0.2))).hasToString(run(Weather.loss(0.2)).toString());
    }
}
