package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;

/** The real engine in a town just large enough for a hub to act. The central houses come first. */
class HubTest {
    private static final int TOWN = 17;
    private static final Weather FADE = Weather.loss(0.05).inBurstsOf(4);

    private static Simulation simulation() {
        return simulation(1);
    }

    private static Simulation simulation(long seed) {
        return Simulation.seeded(seed)
                .broadcast(Broadcast.television(400_000))
                .links(3)
                .settle(5)
                .seconds(8);
    }

    private static Result underFade(Simulation centre, Weather fade) {
        return centre.fade(fade)
                .houses(TOWN, number -> House.losing(0).inFade())
                .run();
    }

    private static House source() {
        return House.losing(0).apart();
    }

    @Test
    void aHubWithNoTunerMendsASharedFadeAndFetchesEachPacketOnce() {
        Result result = underFade(simulation().house(House.with().hub()).house(source()), FADE);
        Expect.repairedToTheLimit(result);
        long fetched = result.house(1).peers().stream()
                .mapToLong(peer -> peer.packetsToPeer())
                .sum();
        long repairedInOneHouse = result.house(2).report().orElseThrow().repairedPackets();
        assertThat(fetched).as("%s", result).isLessThan(2 * repairedInOneHouse);
    }

    @Test
    void aHubWithATunerMendsASharedFadeWithFarFewerRequestsThanAServer() {
        Result hub = underFade(simulation().house(House.losing(0).lending().hub()), FADE);
        Result server = underFade(simulation().house(House.losing(0).lending().central()), FADE);
        Expect.repairedToTheLimit(hub);
        assertThat(hub.house(0).traffic().downMessages())
                .as("%s", hub)
                .isLessThan(server.house(0).traffic().downMessages() / 5);
    }

    @Test
    void aHubCarriesATownThroughAnOutage() {
        Expect.repairedToTheLimit(underFade(
                simulation()
                        .house(House.with().hub().uplink(1e8).maxUpload(1e8))
                        .house(source()),
                Weather.CLEAR.withOutage(7, 11)));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void membersMoveToTheOtherHubWithoutLosingRepairs(long seed) {
        for (int killed = 0; killed < 2; killed++) {
            int victim = killed;
            Expect.repairedToTheLimit(underFade(
                    simulation(seed)
                            .houses(2, number -> House.with().hub().killedAt(number == victim ? 8 : 1000))
                            .house(source()),
                    FADE));
        }
    }

    @Test
    void aHubIsLeftAloneWhileNeighboursCanHelp() {
        Result result = simulation()
                .house(House.losing(0).lending().hub())
                .houses(TOWN, number -> House.with(FADE))
                .run();
        Expect.neverWorseThanTheTuner(result);
        assertThat(result.house(0).traffic().upBytes())
                .as("%s", result)
                .isLessThan(result.total().lost() * 188 / 5);
    }

    @Test
    void aHubsOwnViewerIsHelpedByItsSource() {
        Expect.repairedToTheLimit(simulation()
                .house(House.with(FADE).hub())
                .houses(TOWN, number -> source())
                .run());
    }

    @Test
    void aHubStopsServingAMemberAtTheOutageLimit() {
        Result result = simulation()
                .settings(new RepairSettings(Duration.ofSeconds(1), Duration.ofSeconds(4)))
                .seconds(20)
                .house(House.with().hub())
                .house(House.with(Weather.CLEAR.withOutage(7, 23)).apart())
                .houses(TOWN, number -> source())
                .run();
        long lost = result.score(1).lost();
        assertThat(result.score(1).missing()).as("%s", result).isBetween(lost / 2, lost * 7 / 8);
    }
}
