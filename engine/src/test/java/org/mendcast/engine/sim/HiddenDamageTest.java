package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mendcast.engine.repair.PeerReport;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/** The real engine on damage that no flag or counter shows. */
class HiddenDamageTest {
    private static Simulation simulation() {
        return Simulation.seeded(1).broadcast(Broadcast.television(1_000_000));
    }

    @Test
    void findsLossesOfSixteen() {
        Expect.repairedToTheLimit(simulation()
                .house(House.with(Weather.CLEAR.withSixteens(2e-3)))
                .street(0, 0)
                .run());
    }

    @Test
    void findsLossesOfSixteenThatNeighboursInAFadeShare() {
        Expect.repairedToTheLimit(simulation()
                .seconds(30)
                .settle(8)
                .fade(Weather.loss(0.05).inBurstsOf(9).withSixteens(1e-3))
                .houses(3, number -> House.losing(0).inFade())
                .street(0)
                .run());
    }

    @Test
    void outvotesWrongBytesWithNoFlag() {
        Expect.repairedToTheLimit(simulation()
                .houses(4, number -> House.with(Weather.loss(0.002).withUnflagged(1e-3)))
                .run());
    }

    @Test
    void oneWitnessCannotReplaceWhatArrivedLookingGood() {
        Result result = simulation()
                .street(0)
                .house(House.with(Weather.CLEAR.withUnflagged(1e-2)))
                .run();
        assertThat(result.score(0).wrong() + result.score(0).missing())
                .as("%s", result)
                .isZero();
    }

    @Test
    void aMemberThatKeepsBeingOutvotedIsReportedAndDoesNoHarm() {
        Result result = simulation()
                .seconds(60)
                .house(House.with(Weather.CLEAR.withUnflagged(0.05)).lending().lag(0))
                .house(House.losing(0.02).lag(0))
                .houses(3, number -> House.losing(0).lag(0.15))
                .run();
        Expect.repairedToTheLimit(result);
        assertThat(result.house(1).peers())
                .filteredOn(PeerReport::distrusted)
                .extracting(PeerReport::peer)
                .as("%s", result)
                .containsExactly(result.house(0).id());
    }
}
