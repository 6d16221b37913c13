package org.mendcast.engine.merge;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.ts.TsPacket;

class PacketKeyTest {
    private static final Take VIDEO = Take.broadcast(1, 100).withPids(pid -> pid == Take.VIDEO_PID);

    @Test
    void everyBitAfterTheSyncByteChangesTheKey() {
        for (int bit = 8; bit < 8 * TsPacket.SIZE; bit++) {
            byte[] packet = packet(1);
            packet[bit / 8] ^= (byte) (1 << bit % 8);
            assertThat(PacketKey.of(packet, 0)).as("bit %d", bit).isNotEqualTo(key(1));
        }
    }

    @Test
    void aRepeatUnderAnotherCounterHasTheSameContentAndAnotherName() {
        byte[] repeat = packet(1);
        repeat[3] ^= 0x04;
        assertThat(PacketKey.content(PacketKey.of(repeat, 0))).isEqualTo(PacketKey.content(key(1)));
        assertThat(PacketKey.name(PacketKey.of(repeat, 0))).isNotEqualTo(PacketKey.name(key(1)));
    }

    @ParameterizedTest
    @CsvSource({"1, 2, 0", "15, 16, 0", "1, 5, 3", "1, 18, 0", "1, 17, 15", "1, 1, 0"})
    void countersTellAGapModuloSixteenAndAllowADuplicate(int before, int after, int gap) {
        assertThat(PacketKey.gap(key(before), key(after))).isEqualTo(gap);
    }

    @Test
    void aSignalledDiscontinuityIsNoGap() {
        byte[] signalling = packet(0);
        signalling[5] |= (byte) 0x80;
        assertThat(PacketKey.gap(key(7), key(0))).isEqualTo(8);
        assertThat(PacketKey.gap(key(7), PacketKey.of(signalling, 0))).isZero();
    }

    @Test
    void aPacketWithoutPayloadRepeatsTheCounter() {
        byte[] bare = packet(0);
        bare[3] = 0x27;
        assertThat(PacketKey.gap(key(7), PacketKey.of(bare, 0))).isZero();
    }

    @Test
    void stuffingIsNotDistinctiveUnlessItHasAPcr() {
        Repeats repeats = new Repeats();
        assertThat(repeats.isDistinctive(stuffed(1))).isFalse();
        assertThat(repeats.isDistinctive(stuffed(0))).isTrue();
    }

    @Test
    void contentRepeatsOnlyIfOneReceiverSeesItTwice() {
        Repeats repeats = new Repeats();
        Repeats.Watcher watcher = repeats.newWatcher();
        watcher.see(key(1));
        repeats.newWatcher().see(key(1));
        assertThat(repeats.isDistinctive(key(1))).isTrue();
        watcher.see(key(1));
        assertThat(repeats.isDistinctive(key(1))).isFalse();
    }

    private static long stuffed(int index) {
        byte[] packet = packet(index);
        Arrays.fill(packet, 100, TsPacket.SIZE, (byte) 0xFF);
        return PacketKey.of(packet, 0);
    }

    private static byte[] packet(int index) {
        return VIDEO.packets().get(index).clone();
    }

    private static long key(int index) {
        return PacketKey.of(packet(index), 0);
    }
}
