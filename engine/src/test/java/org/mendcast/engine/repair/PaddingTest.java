package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.TsPacket;

class PaddingTest {
    private final Padding padding = new Padding();

    private static byte[] filler(int pid, int counter, int value) {
        byte[] packet = new byte[TsPacket.SIZE];
        Arrays.fill(packet, (byte) value);
        packet[0] = TsPacket.SYNC_BYTE;
        packet[1] = (byte) (pid >> 8);
        packet[2] = (byte) pid;
        packet[3] = (byte) (0x10 | counter);
        return packet;
    }

    private void see(byte[] packet) {
        padding.see(PacketKey.of(packet, 0), packet, 0);
    }

    private byte[] make(byte[] like) {
        return padding.make(PacketKey.of(like, 0));
    }

    @Test
    void makesRepeatedFillerUnderAnyCounter() {
        see(filler(0x100, 3, 0xFF));
        see(filler(0x100, 4, 0xFF));
        assertThat(make(filler(0x100, 9, 0xFF))).isEqualTo(filler(0x100, 9, 0xFF));
    }

    @Test
    void makesNothingOfOtherBytesOrAnotherPid() {
        see(filler(0x100, 3, 0xFF));
        see(filler(0x100, 4, 0xFF));
        assertThat(make(filler(0x100, 5, 0))).isNull();
        assertThat(make(filler(0x101, 5, 0xFF))).isNull();
    }

    @Test
    void keepsNothingThatCameOnce() {
        see(filler(0x100, 3, 0xFF));
        assertThat(make(filler(0x100, 4, 0xFF))).isNull();
    }
}
