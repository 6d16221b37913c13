package org.mendcast.engine.repair;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.Unlinked;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Two aerials in one fade, as a real receiver fails: mostly flagged, now and then intact, and with no PCR for long. */
class SharedFadeTest {
    private static final int PACKETS_PER_TICK = 60;
    private static final long TICK_NANOS = Clock90kHz.toNanos(PACKETS_PER_TICK * Take.TICKS_PER_PACKET);
    private static final int FADE_EVERY = 4_000;

    private final Take air = Take.broadcast(1, 12 * FADE_EVERY);

    @Test
    void whatEitherReceivedIsPlacedByTheCountOfFlaggedPackets() {
        Take first = fading(1, 2_910, 3_490);
        Take second = fading(2, 2_850, 3_310);
        int[] received = Take.union(intact(first), intact(second))
                .between(0, air.size() - 500)
                .numbersByPid();

        assertArrayEquals(
                received, merged(first, second).between(0, air.size() - 500).numbersByPid());
    }

    /** Near the edges of a fade, one packet in three survives; never one with a PCR, from a little before it on. */
    private Take fading(long seed, int from, int to) {
        SplittableRandom random = new SplittableRandom(seed);
        return air.flagging(number -> {
            int place = number % FADE_EVERY;
            boolean edge = place < from + 60 || place >= to - 60;
            boolean pcr = place % 100 == 0 && place >= 2_900 && place <= 3_400;
            return pcr || (place >= from && place < to && !(edge && random.nextInt(3) == 0));
        });
    }

    private static Take intact(Take take) {
        return new Take(take.packets().stream()
                .filter(packet -> !TsPacket.isFlagged(packet, 0))
                .toList());
    }

    private Take merged(Take... receptions) {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        Household household = new Household(RepairSettings.DEFAULT, new Unlinked(), Lender.NONE, 1);
        Channel channel = household.open(new ChannelOutput() {
            @Override
            public void onProgram(ProgramMap program) {}

            @Override
            public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
                stream.writeBytes(packets);
            }
        });
        List<ElementaryStream> streams = IntStream.of(Take.VIDEO_PID, Take.AUDIO_PID, Take.TEXT_PID)
                .mapToObj(pid -> new ElementaryStream(2, pid, List.of()))
                .toList();
        List<Aerial> aerials =
                Stream.of(receptions).map(unused -> channel.addAerial(1)).toList();
        aerials.forEach(aerial ->
                aerial.assume(ProgramMap.of(1, 0x50, new Pmt(1, 0, Take.VIDEO_PID, List.of(), streams)), 0));
        for (int tick = 0; tick < air.size() / PACKETS_PER_TICK + 150; tick++) {
            for (int n = 0; n < receptions.length; n++) {
                for (int at = tick * PACKETS_PER_TICK; at < Math.min(air.size(), (tick + 1) * PACKETS_PER_TICK); at++) {
                    aerials.get(n).onPacket(receptions[n].packets().get(at), 0, tick * TICK_NANOS);
                }
            }
            household.onTimer(tick * TICK_NANOS);
        }
        return Take.of(stream.toByteArray());
    }
}
