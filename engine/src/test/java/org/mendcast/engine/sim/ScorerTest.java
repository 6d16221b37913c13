package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Fate;
import org.mendcast.engine.sim.air.Quirk;
import org.mendcast.engine.ts.TsPacket;

/** The scorer is given outputs with known faults, and must count exactly those. */
class ScorerTest {
    private static final long SECOND = 1_000_000_000;

    private record Delivery(byte[] packet, long nanos) {}

    private Air air;
    private final List<Delivery> output = new ArrayList<>();

    private void transmit(Quirk... quirks) {
        air = new Air(Broadcast.videoOnly(500_000).with(quirks), 20 * SECOND, 1);
        air.transmitUntil(14 * SECOND);
        for (int i = 0; i < air.count(); i++) {
            if (!Air.isTable(air.pid(i))) {
                byte[] packet = Arrays.copyOfRange(air.bytes(), air.offset(i), air.offset(i) + TsPacket.SIZE);
                output.add(new Delivery(packet, air.timeNanos(i) + SECOND / 4));
            }
        }
    }

    private Score score() {
        Scorer scorer = new Scorer(air, SECOND, 13 * SECOND, 0, SECOND);
        Fate[] fates = new Fate[(int) air.count()];
        Arrays.fill(fates, Fate.INTACT);
        scorer.onReception(0, fates);
        byte[] witnesses = new byte[air.capacity()];
        for (int i = 0; i < output.size(); i++) {
            scorer.onPackets(output.get(i).packet(), output.get(i).nanos());
            if (i % 1000 == 0) {
                scorer.catchUp(output.get(i).nanos(), witnesses);
            }
        }
        return scorer.finish(witnesses, new Traffic());
    }

    private static List<Long> faultCounts(Score score) {
        return List.of(score.missing(), score.wrong(), score.misplaced());
    }

    private int uniqueFrom(int start) {
        return IntStream.range(start, output.size())
                .filter(i -> output.get(i).packet()[100] != (byte) 0xFF)
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @EnumSource(Quirk.class)
    void perfectOutputHasNoFault(Quirk quirk) {
        transmit(quirk);
        Score score = score();
        assertThat(score.packets()).isGreaterThan(3500);
        assertThat(faultCounts(score)).containsExactly(0L, 0L, 0L);
        assertThat(score.delayMillis(1)).isEqualTo(250);
    }

    @Test
    void countsSixteenLostFromPadding() {
        transmit(Quirk.LONG_PADDING, Quirk.NO_PCR);
        output.subList(2200, 2216).clear();
        assertThat(faultCounts(score())).containsExactly(16L, 0L, 0L);
    }

    @Test
    void countsSixteenTooManyInPadding() {
        transmit(Quirk.LONG_PADDING, Quirk.NO_PCR);
        output.addAll(2216, List.copyOf(output.subList(2200, 2216)));
        assertThat(faultCounts(score())).containsExactly(0L, 0L, 16L);
    }

    @Test
    void blamesThePacketThatCameEarlyAndNotThoseItOvertook() {
        transmit();
        Delivery early = output.remove(uniqueFrom(1050));
        output.add(990, new Delivery(early.packet(), output.get(990).nanos()));
        assertThat(faultCounts(score())).containsExactly(1L, 0L, 1L);
    }

    @Test
    void oneWrongBitIsAWrongPacketAndAGoodOneDropped() {
        transmit();
        output.get(uniqueFrom(1500)).packet()[187] ^= 1;
        Score score = score();
        assertThat(faultCounts(score)).containsExactly(1L, 1L, 0L);
        assertThat(score.dropped()).isEqualTo(1);
    }

    @Test
    void countsLatePackets() {
        transmit(Quirk.SCRAMBLED);
        output.replaceAll(delivery -> new Delivery(delivery.packet(), delivery.nanos() + SECOND));
        Score score = score();
        assertThat(score.missing()).isZero();
        assertThat(score.late()).isGreaterThan(score.packets() * 9 / 10);
    }
}
