package org.mendcast.engine.sim;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Quirk;
import org.mendcast.engine.sim.air.Weather;

/** The real engine on streams as they really are. Quirks that are events happen at 6 s and 12 s. */
class RealStreamsTest {
    private static final Broadcast TELEVISION = Broadcast.television(1_000_000);

    private static Simulation street(Broadcast broadcast, Weather weather) {
        return Simulation.seeded(1)
                .broadcast(broadcast)
                .seconds(12)
                .house(House.with(weather))
                .street(0.02, 0);
    }

    @ParameterizedTest
    @EnumSource(Quirk.class)
    void mendsBursts(Quirk quirk) {
        Expect.repairedToTheLimit(
                street(TELEVISION.with(quirk), Weather.loss(0.05)).run());
    }

    @ParameterizedTest
    @EnumSource(Quirk.class)
    void mendsALossThatSpansTheEvent(Quirk quirk) {
        Weather weather =
                Weather.CLEAR.withOutage(5.9, 6.2).withOutage(7.4, 7.7).withOutage(11.99, 12.02);
        Expect.repairedToTheLimit(street(TELEVISION.with(quirk), weather).run());
    }

    @ParameterizedTest
    @EnumSource(Quirk.class)
    void aSecondAerialMendsWithNoPeers(Quirk quirk) {
        for (long seed : new long[] {1, 4, 5, 10}) {
            Expect.repairedToTheLimit(Simulation.seeded(seed)
                    .broadcast(TELEVISION.with(quirk))
                    .seconds(12)
                    .house(House.with(Weather.loss(0.05), Weather.CLEAR))
                    .run());
        }
    }

    @Test
    void takesStreamsThatBeginDuringALongOutage() {
        Expect.repairedToTheLimit(street(TELEVISION.with(Quirk.PID_CHANGES), Weather.CLEAR.withOutage(5, 8))
                .run());
    }

    @Test
    void findsTheRightRoundOfALoopingPcrAfterAnOutage() {
        Weather weather = Weather.CLEAR.withOutage(5, 5.55).withOutage(8, 9.1);
        Expect.repairedToTheLimit(Simulation.seeded(1)
                .broadcast(TELEVISION.with(Quirk.LOOPING_PCR))
                .house(House.with(weather, Weather.CLEAR))
                .run());
    }

    @Test
    void mendsRadio() {
        Expect.repairedToTheLimit(
                street(Broadcast.radio(192_000), Weather.loss(0.05)).run());
    }

    @Test
    void mendsAStreamWithManyQuirksAtOnce() {
        Broadcast broadcast = TELEVISION.with(
                Quirk.PCR_WRAP, Quirk.OWN_PCR_PID, Quirk.PMT_CHANGES, Quirk.REPEATED_ADVERT, Quirk.LEGAL_DUPLICATES);
        Expect.repairedToTheLimit(street(broadcast, Weather.loss(0.05)).run());
    }
}
