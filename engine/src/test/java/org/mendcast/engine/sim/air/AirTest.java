package org.mendcast.engine.sim.air;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mendcast.engine.psi.ProgramFollower;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

class AirTest {
    private static final long SECOND = 1_000_000_000;

    private static Air transmit(Quirk... quirks) {
        Air air = new Air(Broadcast.television(1_000_000).with(quirks), 14 * SECOND, 1);
        air.transmitUntil(13 * SECOND);
        return air;
    }

    @ParameterizedTest
    @EnumSource(Quirk.class)
    void everyPacketIsAnnouncedAndCountsOnLegally(Quirk quirk) {
        Air air = transmit(quirk);
        List<ProgramMap> programs = new ArrayList<>();
        ProgramFollower follower = new ProgramFollower(Broadcast.PROGRAM_NUMBER, programs::add);
        Map<Integer, Integer> counters = new HashMap<>();
        for (long i = 0; i < air.count(); i++) {
            int at = air.offset(i);
            follower.onPacket(air.bytes(), at);
            assertThat(Air.isTable(air.pid(i))
                            || programs.get(programs.size() - 1).carries(air.pid(i)))
                    .isTrue();
            int counter = TsPacket.counter(air.bytes(), at);
            Integer previous = counters.put(air.pid(i), counter);
            if (previous != null && !TsPacket.signalsDiscontinuity(air.bytes(), at) && air.earlierTwin(i) != i - 1) {
                assertThat(counter - previous & 0x0F).isEqualTo(TsPacket.hasPayload(air.bytes(), at) ? 1 : 0);
            }
        }
        assertThat(programs).hasSize(quirk == Quirk.PMT_CHANGES || quirk == Quirk.PID_CHANGES ? 3 : 1);
    }

    @Test
    void theClockWrapsAtSixSeconds() {
        Air air = transmit(Quirk.PCR_WRAP);
        assertThat(pcrAfter(air, 5.9)).isGreaterThan((1L << 33) - 9_001);
        assertThat(pcrAfter(air, 6)).isLessThan(9_000);
    }

    @Test
    void theSecondAdvertRepeatsTheFirst() {
        assertThat(repeatShare(transmit(), 7.5, 9)).isBetween(0.02, 0.3);
        assertThat(repeatShare(transmit(Quirk.REPEATED_ADVERT), 7.5, 9)).isGreaterThan(0.6);
    }

    @Test
    void burstsTakeTheShareAskedFor() {
        Air air = new Air(Broadcast.television(20_000_000), 10 * SECOND, 1);
        air.transmitUntil(10 * SECOND);
        Fate[] fates = new Reception(Weather.loss(0.3).inBurstsOf(5), 1).receive(air, 0);
        double share = Arrays.stream(fates).filter(fate -> fate != Fate.INTACT).count() / (double) fates.length;
        assertThat(share).isCloseTo(0.3, withinPercentage(3));
        assertThat(fates).contains(Fate.FLAGGED, Fate.DROPPED).doesNotContain(Fate.UNFLAGGED);
    }

    private static long pcrAfter(Air air, double seconds) {
        long index = LongStream.range(air.indexAt(Math.round(seconds * SECOND)), air.count())
                .filter(i -> TsPacket.hasPcr(air.bytes(), air.offset(i)))
                .findFirst()
                .orElseThrow();
        return TsPacket.pcr90kHz(air.bytes(), air.offset(index));
    }

    private static double repeatShare(Air air, double fromSeconds, double toSeconds) {
        return LongStream.range(
                        air.indexAt(Math.round(fromSeconds * SECOND)), air.indexAt(Math.round(toSeconds * SECOND)))
                .map(i -> air.earlierTwin(i) == Air.NOT_FOUND ? 0 : 1)
                .average()
                .orElseThrow();
    }
}
