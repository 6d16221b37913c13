package org.mendcast.engine.failover.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChannelSourcesTest {
    private final Multiplex main = new Multiplex(new Encoding(0), 0);
    private final Multiplex relay = new Multiplex(new Encoding(0), 1);
    private final Multiplex simulcast = new Multiplex(new Encoding(1), 2);

    @Test
    void secondAerialMendsTheFirstGlitchWithNoChangeOfSource() {
        Viewing viewing = Viewing.of(
                12,
                new Reception(main).fading(4, 4.3),
                new Reception(main).lagging(0.1).fading(8, 8.3));

        assertThat(viewing.spoilt(0, 11)).isEmpty();
        assertThat(viewing.channel.takeovers()).isZero();
        assertThat(viewing.channel.report().repairedPackets()).isPositive();
    }

    @Test
    void anotherTransmitterMendsTheFirstGlitchByFrames() {
        Viewing viewing = Viewing.of(12, new Reception(main).fading(6, 6.3), new Reception(relay));

        assertThat(viewing.spoilt(0, 10)).isEmpty();
        assertThat(viewing.programChanges).isEqualTo(1);
        assertThat(viewing.channel.report().helpers()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {-3, 0, 3, 6})
    void anotherTransmitterContinuesAtTheVeryByteHoweverFarApartTheyRun(double lag) {
        Reception first =
                new Reception(main).lagging(Math.max(0, -lag)).untuned(0, 6).fading(14.03, 99);
        Viewing viewing = Viewing.of(
                30, first, new Reception(relay).lagging(Math.max(0, lag)).untuned(0, 6));

        assertThat(viewing.spoilt(7, 22)).isEmpty();
        assertThat(viewing.repeated).isEmpty();
        assertThat(viewing.channel.takeovers()).isEqualTo(1);
    }

    @Test
    void sameMultiplexSecondsBehindLosesAndRepeatsNothing() {
        Viewing viewing = Viewing.of(20, new Reception(main).fading(9, 12), new Reception(main).lagging(3));

        assertThat(viewing.spoilt(0, 16)).isEmpty();
        assertThat(viewing.repeated).isEmpty();
        assertThat(viewing.programChanges).isEqualTo(1);
    }

    @Test
    void laggingSourceThatIsTunedOnlyAfterTheFadeBeganRepeatsNothing() {
        Viewing viewing = Viewing.of(
                20,
                new Reception(main).fading(9, 99),
                new Reception(relay).lagging(4).untuned(0, 10));

        assertThat(viewing.spoilt(0, 15)).isEmpty();
        assertThat(viewing.repeated).isEmpty();
    }

    @Test
    void anotherEncodingTakesOverAtAKeyFrameAndGivesWayAgain() {
        Viewing viewing = Viewing.of(30, new Reception(main).fading(5, 9), new Reception(simulcast));

        int takeover = viewing.encodings.indexOf(1);
        assertThat(viewing.pictures.get(takeover)).isEqualTo(132);
        assertThat(viewing.encodings).endsWith(0);
        assertThat(viewing.pictures).isSorted();
        assertThat(viewing.spoilt(5.3, 29)).hasSizeLessThan(4);
        assertThat(viewing.channel.takeovers()).isEqualTo(2);
    }

    @Test
    void simulcastOnTheSameClockIsLinedUpByIt() {
        simulcast.clockShift = frame -> -1_400_000_000L;
        Viewing viewing = Viewing.of(20, new Reception(main).fading(8, 99), new Reception(simulcast).lagging(4));

        assertThat(viewing.pictures).isSorted();
        assertThat(viewing.spoilt(0, 15)).hasSizeLessThan(Encoding.KEY_FRAME_INTERVAL);
    }

    @Test
    void steadyDamageIsLeftForACleanSourceButOneGlitchIsNot() {
        Viewing steady = Viewing.of(20, new Reception(main).noisy(3, 99), new Reception(simulcast));
        Viewing once = Viewing.of(20, new Reception(main).fading(8, 8.3), new Reception(simulcast));

        assertThat(steady.spoilt(8, 19)).isEmpty();
        assertThat(steady.channel.takeovers()).isEqualTo(1);
        assertThat(once.channel.takeovers()).isZero();
    }

    @Test
    void sourcesThatAreAlikeBadDoNotTakeTurns() {
        Viewing viewing = Viewing.of(120, new Reception(main).noisy(0, 999), new Reception(simulcast).noisy(1, 999));

        assertThat(viewing.channel.takeovers()).isZero();
    }

    @Test
    void sourceThatKeepsFailingIsTrustedEverLater() {
        Reception unsteady = new Reception(main);
        for (int from = 5; from < 200; from += 20) {
            unsteady.fading(from, from + 4);
        }

        assertThat(Viewing.of(200, unsteady, new Reception(simulcast)).channel.takeovers())
                .isEqualTo(3);
    }

    @Test
    void serviceThatGoesOffTheAirIsTakenFromTheNextSource() {
        main.offAir = frame -> frame >= 100;
        Viewing viewing = Viewing.of(12, new Reception(main), new Reception(relay));

        assertThat(viewing.spoilt(0, 11)).isEmpty();
    }

    @Test
    void serviceThatIsOffTheAirAnnouncesNoProgram() {
        main.offAir = frame -> true;

        assertThat(Viewing.of(3, new Reception(main)).programChanges).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.8, 1.5, 3, 6})
    void aerialThatStallsAndCatchesUpRepeatsNothingAndMendsAgain(double seconds) {
        Viewing viewing =
                Viewing.of(18, new Reception(main).stalling(4, 4 + seconds), new Reception(main).fading(14, 14.5));

        assertThat(viewing.spoilt(0, 17)).isEmpty();
        assertThat(viewing.repeated).isEmpty();
    }

    @Test
    void sourceThatRushesPastALaggingOneAfterAStallIsNotTakenForItsTwin() {
        Viewing viewing = Viewing.of(26, new Reception(main).stalling(12.08, 16.57), new Reception(main).lagging(3));

        assertThat(viewing.repeated).isEmpty();
        assertThat(viewing.spoilt(0, 22)).isEmpty();
    }

    @Test
    void holeWaitsForAnAerialThatIsOnlyHeldUp() {
        Viewing viewing = Viewing.of(10, new Reception(main).stalling(4, 5.5), new Reception(main).fading(4.2, 4.5));

        assertThat(viewing.spoilt(0, 9)).isEmpty();
    }

    @Test
    void packetsBeforeTheFirstTablesOfARetuneAreKept() {
        Viewing viewing = Viewing.of(8, new Reception(main).untuned(3, 4.04));

        assertThat(viewing.pictures).contains(101, 102, 103, 104);
        assertThat(viewing.channel.takeovers()).isZero();
    }

    @Test
    void startWaitsAMomentForThePreferredSourceAndNoLonger() {
        Viewing soon = Viewing.of(5, new Reception(main).fading(0, 1), new Reception(simulcast));
        Viewing late = Viewing.of(5, new Reception(main).fading(0, 3), new Reception(simulcast));

        assertThat(soon.encodings).containsOnly(0);
        assertThat(late.spoilt(0, 4)).isEmpty();
    }
}
