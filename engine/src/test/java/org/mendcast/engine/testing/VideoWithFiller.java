package org.mendcast.engine.testing;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mendcast.engine.ts.TsPacket;

/** A broadcast of one PID, so that a packet's index is its counter too. Filler has no room for a number. */
public final class VideoWithFiller {
    private static final int PACKETS_PER_PCR = 100;

    private final byte[][] packets;

    public VideoWithFiller(int count, IntPredicate filler) {
        SplittableRandom random = new SplittableRandom(count);
        packets = new byte[count][TsPacket.SIZE];
        for (int n = 0; n < count; n++) {
            boolean hasPcr = n % PACKETS_PER_PCR == 0;
            random.nextBytes(packets[n]);
            ByteBuffer fields = ByteBuffer.wrap(packets[n]);
            fields.putInt(TsPacket.SYNC_BYTE << 24 | Take.VIDEO_PID << 8 | (hasPcr ? 0x30 : 0x10) | n & 0xF);
            if (hasPcr) {
                fields.putLong(0x0710L << 48 | ticksAt(n) << 15);
            } else if (filler.test(n)) {
                Arrays.fill(packets[n], TsPacket.HEADER_SIZE, TsPacket.SIZE, (byte) 0xFF);
            }
        }
    }

    public static long ticksAt(int index) {
        return (long) index * Take.TICKS_PER_PACKET;
    }

    public Take at(IntPredicate indexes) {
        return new Take(IntStream.range(0, packets.length)
                .filter(indexes)
                .mapToObj(n -> packets[n])
                .toList());
    }

    public Take without(int from, int to) {
        return at(n -> n < from || n >= to);
    }

    public Take whole() {
        return at(n -> true);
    }
}
