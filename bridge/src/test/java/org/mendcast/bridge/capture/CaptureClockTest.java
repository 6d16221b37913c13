package org.mendcast.bridge.capture;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.ts.TsPacket;

class CaptureClockTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 7, 20})
    void keepsThePaceWherePcrsAlternateBetweenTwoTimeLines(int pcrsInARow) {
        CaptureClock clock = new CaptureClock();
        TestProgram program = new TestProgram(1, 1);
        for (int frame = 0; frame < 600; frame++) {
            byte[] packets = program.frame(frame, 9_000L * frame + frame / pcrsInARow % 2 * 27_000_000L);
            // A lost stretch takes its time too, or two copies would drift apart.
            for (int at = 0; at < packets.length && (frame < 300 || frame > 304); at += TsPacket.SIZE) {
                clock.onPacket(packets, at);
            }
        }

        assertThat(clock.elapsedNanos() / 1e9).isBetween(59.7, 60.1);
    }
}
