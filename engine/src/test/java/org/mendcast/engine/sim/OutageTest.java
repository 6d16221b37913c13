package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/** The real engine when the signal, the tuner or the helpers go away. */
class OutageTest {
    private static final Weather SIX_SECONDS_DARK = Weather.CLEAR.withOutage(5, 11);

    private static Simulation simulation() {
        return Simulation.seeded(1).broadcast(Broadcast.television(1_000_000)).seconds(12);
    }

    @Test
    void stripesAnOutageOverUplinksThatEachCarryHalfTheChannel() {
        Expect.repairedToTheLimit(simulation()
                .internet(Internet.TYPICAL.withUplink(550_000))
                .house(House.with(SIX_SECONDS_DARK))
                .street(0, 0, 0)
                .run());
    }

    @Test
    void stripesAnOutageWithinTheHelpersUploadCaps() {
        Expect.repairedToTheLimit(simulation()
                .house(House.with(SIX_SECONDS_DARK))
                .houses(3, number -> House.losing(0).maxUpload(550_000))
                .run());
    }

    @Test
    void catchesUpAfterAnOutageThatWasMoreThanItsHelpersCouldCarry() {
        Result result = Simulation.seeded(1)
                .broadcast(Broadcast.television(2_000_000))
                .settle(14)
                .seconds(4)
                .house(House.with(Weather.loss(0.45).inBurstsOf(6).withOutage(3, 7)))
                .houses(2, number -> House.losing(0).maxUpload(750_000))
                .run();

        assertThat(result.score(0).missing())
                .as("%s", result)
                .isLessThan(result.score(0).lost() / 100);
    }

    @Test
    void ridesOutATunerReset() {
        Expect.repairedToTheLimit(simulation()
                .house(House.losing(0).tunerResets(5, 9))
                .street(0, 0)
                .run());
    }

    @Test
    void aSecondAerialCoversAResetOfTheFirst() {
        Expect.repairedToTheLimit(simulation()
                .house(House.with(Weather.CLEAR, Weather.CLEAR).tunerResets(5, 9))
                .run());
    }

    @Test
    void withNoHelperTheStreamResumesWithNothingElseLost() {
        Result result = simulation().house(House.with(SIX_SECONDS_DARK)).run();
        Expect.neverWorseThanTheTuner(result);
        assertThat(result.total().missing())
                .as("%s", result)
                .isEqualTo(result.total().lost());
    }

    @Test
    void helpEndsAtTheOutageLimitAndOwnReceptionReturns() {
        Result result = simulation()
                .settings(new RepairSettings(Duration.ofSeconds(1), Duration.ofSeconds(4)))
                .seconds(22)
                .house(House.with(Weather.CLEAR.withOutage(5, 21)))
                .street(0, 0)
                .run();
        Expect.neverWorseThanTheTuner(result);
        long lost = result.score(0).lost();
        assertThat(result.score(0).missing()).as("%s", result).isBetween(lost / 2, lost * 7 / 8);
    }

    @Test
    void aHelperThatVanishesMidOutageCostsNothing() {
        Expect.repairedToTheLimit(simulation()
                .house(House.with(SIX_SECONDS_DARK))
                .house(House.losing(0).killedAt(8))
                .street(0, 0)
                .run());
    }

    @Test
    void waitsForAHelperWhoseTunerRunsBehind() {
        Expect.repairedToTheLimit(simulation()
                .house(House.losing(0.05).lag(0))
                .house(House.losing(0).lag(0.8))
                .run());
    }

    @Test
    void isHelpedByOneWhoseTunerRunsAhead() {
        Expect.repairedToTheLimit(simulation()
                .house(House.losing(0.05).lag(1.5))
                .house(House.losing(0).lag(0))
                .run());
    }

    @Test
    void mendsOverALossyInternet() {
        Expect.repairedToTheLimit(simulation()
                .internet(Internet.TYPICAL.withLatency(0.04, 0.02).withLoss(0.1))
                .street(0, 0.01, 0.1, 0.3)
                .run());
    }
}
