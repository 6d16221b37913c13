package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

class BroadcastTest {
    private static final long FRAME_AT_CLOCK_WRAP = (1L << 33) / 3600;
    private static final Map<Integer, Long> PTS_STEP_BY_PID = Map.of(0x100, 3600L, 0x101, 2160L);

    private final Broadcast broadcast = new Broadcast();

    @ParameterizedTest
    @ValueSource(longs = {0, FRAME_AT_CLOCK_WRAP - 400})
    void clocksAndCountersRunOnAcrossJoins(long firstFrame) {
        Map<String, Long> last = new HashMap<>();
        int pcrs = 0;
        for (long frame = firstFrame; frame < firstFrame + 700; frame++) {
            byte[] packets = broadcast.frame(frame);
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                int pid = TsPacket.pid(packets, at);
                Long counter = last.put("counter" + pid, (long) TsPacket.counter(packets, at));
                if (counter != null) {
                    assertThat(TsPacket.counter(packets, at)).isEqualTo((counter + 1) % 16);
                }
                if (TsPacket.hasPcr(packets, at)) {
                    pcrs++;
                    assertStep(last, "pcr", TsPacket.pcr90kHz(packets, at), 3600);
                }
                if (TsPacket.startsPayloadUnit(packets, at)) {
                    long pts = pts(packets, at + TsPacket.payloadStart(packets, at) + 9);
                    assertStep(last, "pts" + pid, pts, PTS_STEP_BY_PID.get(pid));
                }
            }
        }
        assertThat(pcrs).isEqualTo(700);
    }

    @Test
    void keyFramesAreWhereATunerStarts() {
        for (long frame = 0; frame < 600; frame++) {
            byte[] packets = broadcast.frame(frame);
            int at = 0;
            while (!TsPacket.hasPcr(packets, at)) {
                at += TsPacket.SIZE;
            }
            assertThat(TsPacket.signalsRandomAccess(packets, at))
                    .isEqualTo(frame % Broadcast.FRAMES_PER_KEY_FRAME == 0);
        }
    }

    private static void assertStep(Map<String, Long> last, String clock, long ticks, long step) {
        Long before = last.put(clock, ticks);
        if (before != null) {
            assertThat(Clock90kHz.between(before, ticks)).as(clock).isEqualTo(step);
        }
    }

    private static long pts(byte[] bytes, int at) {
        long field = 0;
        for (int i = 0; i < 5; i++) {
            field = field << 8 | bytes[at + i] & 0xFF;
        }
        assertThat(field & 0xF1_0001_0001L).as("prefix and markers").isEqualTo(0x21_0001_0001L);
        return (field >> 33 & 7) << 30 | (field >> 17 & 0x7FFF) << 15 | field >> 1 & 0x7FFF;
    }
}
