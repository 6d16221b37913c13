package org.mendcast.engine.sim.air;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.mendcast.engine.ts.TsPacket;

/** The broadcast so far: a ring of its latest packets, numbered from 0, which can be looked up by content. */
public final class Air {
    public static final long NOT_FOUND = -1;

    private static final Hasher64 HASHER = Hashing.komihash5_0();

    private final Multiplexer multiplexer;
    private final long packetNanos;
    private final int capacity;
    private final byte[] bytes;
    private final long[] latestInBucket;
    private final long[] earlierInBucket;
    private final long[] earlierTwin;
    private long count;

    public Air(Broadcast broadcast, long rememberedNanos, long seed) {
        multiplexer = new Multiplexer(broadcast, new SplittableRandom(seed));
        packetNanos = broadcast.packetNanos();
        capacity = Integer.highestOneBit(Math.toIntExact(rememberedNanos / packetNanos + 64)) * 2;
        bytes = new byte[Math.multiplyExact(capacity, TsPacket.SIZE)];
        latestInBucket = new long[capacity];
        earlierInBucket = new long[capacity];
        earlierTwin = new long[capacity];
        Arrays.fill(latestInBucket, NOT_FOUND);
    }

    /** Sends every packet that is due before this time. */
    public void transmitUntil(long nanos) {
        while (timeNanos(count) < nanos) {
            int offset = offset(count);
            multiplexer.writeNext(bytes, offset);
            int bucket = bucket(bytes, offset);
            earlierTwin[slot(count)] = search(latestInBucket[bucket], bytes, offset);
            earlierInBucket[slot(count)] = latestInBucket[bucket];
            latestInBucket[bucket] = count++;
        }
    }

    public long count() {
        return count;
    }

    public long timeNanos(long index) {
        return index * packetNanos;
    }

    /** The first packet sent at or after this time. */
    public long indexAt(long nanos) {
        return Math.max(0, (nanos + packetNanos - 1) / packetNanos);
    }

    /** How many packets the ring holds. */
    public int capacity() {
        return capacity;
    }

    /** Where a packet's entry is in any ring of {@link #capacity} entries. */
    public int slot(long index) {
        return (int) index & capacity - 1;
    }

    /** The ring itself, for reading. */
    public byte[] bytes() {
        return bytes;
    }

    public int offset(long index) {
        return slot(index) * TsPacket.SIZE;
    }

    public int pid(long index) {
        return TsPacket.pid(bytes, offset(index));
    }

    /** Whether this is a PAT or PMT packet, which the bridge writes anew and nobody repairs. */
    public static boolean isTable(int pid) {
        return pid == TsPacket.PAT_PID || pid == Multiplexer.PMT_PID;
    }

    /** The latest remembered packet with exactly these bytes, or {@link #NOT_FOUND}. */
    public long find(byte[] packet, int offset) {
        return search(latestInBucket[bucket(packet, offset)], packet, offset);
    }

    /** The remembered packet before this one with the same bytes, or {@link #NOT_FOUND}. */
    public long earlierTwin(long index) {
        long twin = earlierTwin[slot(index)];
        return isRemembered(twin) ? twin : NOT_FOUND;
    }

    private long search(long latest, byte[] packet, int offset) {
        for (long index = latest; isRemembered(index); index = earlierInBucket[slot(index)]) {
            int at = offset(index);
            if (Arrays.equals(bytes, at, at + TsPacket.SIZE, packet, offset, offset + TsPacket.SIZE)) {
                return index;
            }
        }
        return NOT_FOUND;
    }

    private boolean isRemembered(long index) {
        return index >= 0 && index > count - capacity;
    }

    private int bucket(byte[] packet, int offset) {
        return slot(HASHER.hashBytesToLong(packet, offset, TsPacket.SIZE));
    }
}
