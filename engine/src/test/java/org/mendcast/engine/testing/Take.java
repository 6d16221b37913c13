package org.mendcast.engine.testing;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** What one receiver has of a made-up broadcast. Each packet ends in its number, so any output can be judged. */
public record Take(List<byte[]> packets) {
    public static final int VIDEO_PID = 0x100;
    public static final int AUDIO_PID = 0x101;
    public static final int TEXT_PID = 0x102;
    public static final int TICKS_PER_PACKET = 30;

    private static final int PACKETS_PER_PCR = 100;
    private static final int NUMBER_OFFSET = TsPacket.SIZE - Integer.BYTES;

    public static Take broadcast(long seed, int count) {
        return broadcast(seed, count, number -> (seed << 24) + (long) number * TICKS_PER_PACKET);
    }

    /** @param clock the time of a packet, by its number */
    public static Take broadcast(long seed, int count, IntToLongFunction clock) {
        SplittableRandom random = new SplittableRandom(seed);
        int[] counters = new int[TsPacket.PID_COUNT];
        List<byte[]> packets = new ArrayList<>();
        for (int number = 0; number < count; number++) {
            boolean hasPcr = number % PACKETS_PER_PCR == 0;
            int draw = random.nextInt(20);
            int pid = hasPcr || draw > 3 ? VIDEO_PID : draw > 0 ? AUDIO_PID : TEXT_PID;
            int counter = counters[pid]++;
            byte[] packet = new byte[TsPacket.SIZE];
            random.nextBytes(packet);
            ByteBuffer fields = ByteBuffer.wrap(packet).putInt(NUMBER_OFFSET, number);
            fields.putInt(TsPacket.SYNC_BYTE << 24 | pid << 8 | (hasPcr ? 0x30 : 0x10) | counter & 0xF);
            if (hasPcr) {
                fields.putLong(0x0710L << 48 | Clock90kHz.wrap(clock.applyAsLong(number)) << 15);
            } else if (counter % 40 == 0) {
                packet[1] |= 0x40;
                fields.putInt(0x1C0); // a PES start code
            }
            packets.add(packet);
        }
        return new Take(packets);
    }

    /** The packets of a file of whole 188-byte packets. */
    public static Take of(byte[] bytes) {
        return new Take(IntStream.range(0, bytes.length / TsPacket.SIZE)
                .mapToObj(n -> Arrays.copyOfRange(bytes, n * TsPacket.SIZE, (n + 1) * TsPacket.SIZE))
                .toList());
    }

    public static int number(byte[] packet) {
        return ByteBuffer.wrap(packet).getInt(NUMBER_OFFSET);
    }

    public int size() {
        return packets.size();
    }

    public Take keeping(IntPredicate numbers) {
        return new Take(
                packets.stream().filter(packet -> numbers.test(number(packet))).toList());
    }

    public Take between(int from, int to) {
        return keeping(number -> number >= from && number < to);
    }

    public Take without(int from, int to) {
        return keeping(number -> number < from || number >= to);
    }

    public Take withPids(IntPredicate pids) {
        return new Take(packets.stream()
                .filter(packet -> pids.test(TsPacket.pid(packet, 0)))
                .toList());
    }

    /** Loses about this share of the packets, in bursts of 1 to 40. */
    public Take losing(double share, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<byte[]> kept = new ArrayList<>();
        for (int n = 0; n < size(); n++) {
            if (random.nextDouble() < share / 20) {
                n += random.nextInt(40);
            } else {
                kept.add(packets.get(n));
            }
        }
        return new Take(kept);
    }

    /** Flips bits of one byte in some packets. */
    public Take spoiling(IntPredicate numbers, int offset, int bits) {
        List<byte[]> spoilt = new ArrayList<>();
        for (byte[] packet : packets) {
            byte[] copy = packet;
            if (numbers.test(number(packet))) {
                copy = packet.clone();
                copy[offset] ^= (byte) bits;
            }
            spoilt.add(copy);
        }
        return new Take(spoilt);
    }

    public Take flagging(IntPredicate numbers) {
        return spoiling(numbers, 1, 0x80);
    }

    /** The packets that any of the takes has, in broadcast order. */
    public static Take union(Take... takes) {
        Map<Integer, byte[]> byNumber = new TreeMap<>();
        for (Take take : takes) {
            take.packets.forEach(packet -> byNumber.put(number(packet), packet));
        }
        return new Take(List.copyOf(byNumber.values()));
    }

    public int[] numbers() {
        return packets.stream().mapToInt(Take::number).toArray();
    }

    /** The numbers PID after PID, since only the order within a PID can always be known. */
    public int[] numbersByPid() {
        return IntStream.of(VIDEO_PID, AUDIO_PID, TEXT_PID)
                .flatMap(pid -> Arrays.stream(withPids(other -> other == pid).numbers()))
                .toArray();
    }

    public byte[] bytes() {
        return bytes(TsPacket.SIZE);
    }

    /** @param stride 188, 192 for a time stamp before each packet, or 204 for parity after it */
    public byte[] bytes(int stride) {
        byte[] bytes = new byte[size() * stride];
        for (int n = 0; n < size(); n++) {
            System.arraycopy(packets.get(n), 0, bytes, n * stride + (stride == 192 ? 4 : 0), TsPacket.SIZE);
        }
        return bytes;
    }
}
