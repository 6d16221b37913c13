package org.mendcast.engine.merge;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.Arrays;
import org.mendcast.engine.ts.TsPacket;

/**
 * A packet's identity in one {@code long}: a 32-bit fingerprint of everything but the continuity counter, above a
 * 22-bit descriptor of PID (13 bits), traits (5) and counter (4). Two packets are the same if their keys are.
 */
public final class PacketKey {
    /** Stands for no packet. It only carries a time stamp, and shares the PID of null packets, which never merge. */
    public static final long FENCE = (long) TsPacket.NULL_PID << 9;

    /** ISO/IEC 13818-1, 2.4.3.3: the continuity counter has four bits. */
    public static final int COUNTER_PERIOD = 16;

    static final int DESCRIPTOR_MASK = (1 << 22) - 1;

    private static final int COUNTER = 0xF;
    private static final int PAYLOAD = 1 << 4;
    private static final int FILLER = 1 << 5;
    private static final int UNIT_START = 1 << 6;
    private static final int PCR = 1 << 7;
    private static final int DISCONTINUITY = 1 << 8;
    private static final int PID_SHIFT = 9;

    /** After the sync byte: unit start, adaptation field and payload. Mostly only the last is set. */
    private static final int TRAIT_BITS = 0x400030;

    /** Coded data never ends in so many equal bytes; stuffing and digital silence do. */
    private static final int FILLER_TAIL_BYTES = 16;

    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final Hasher64 HASHER = Hashing.xxh3_64();

    private PacketKey() {}

    public static long of(byte[] bytes, int offset) {
        int header = (bytes[offset + 1] & 0xFF) << 16 | (bytes[offset + 2] & 0xFF) << 8 | bytes[offset + 3] & 0xF0;
        long body = HASHER.hashBytesToLong(bytes, offset + TsPacket.HEADER_SIZE, TsPacket.SIZE - TsPacket.HEADER_SIZE);
        return of((int) ((body + header * GOLDEN_RATIO) >>> 32), describe(bytes, offset));
    }

    /** A packet's descriptor, which costs far less than its fingerprint. */
    public static int describe(byte[] bytes, int offset) {
        int header = bytes[offset + 1] << 16 | (bytes[offset + 2] & 0xFF) << 8 | bytes[offset + 3] & 0xFF;
        int end = offset + TsPacket.SIZE;
        if ((header & TRAIT_BITS) == PAYLOAD && bytes[end - 1] != bytes[end - FILLER_TAIL_BYTES]) {
            return (header >> 8 & TsPacket.NULL_PID) << PID_SHIFT | header & (PAYLOAD | COUNTER);
        }
        return describeRemarkable(bytes, offset);
    }

    private static int describeRemarkable(byte[] bytes, int offset) {
        int traits = (TsPacket.hasPayload(bytes, offset) ? PAYLOAD : 0)
                | (TsPacket.startsPayloadUnit(bytes, offset) ? UNIT_START : 0)
                | (TsPacket.hasPcr(bytes, offset) ? PCR : 0)
                | (TsPacket.signalsDiscontinuity(bytes, offset) ? DISCONTINUITY : 0);
        if ((traits & (UNIT_START | PCR)) == 0 && endsInOneValue(bytes, offset + TsPacket.SIZE)) {
            traits |= FILLER;
        }
        return TsPacket.pid(bytes, offset) << PID_SHIFT | traits | TsPacket.counter(bytes, offset);
    }

    public static long of(int fingerprint, int descriptor) {
        return (long) fingerprint << 32 | descriptor & DESCRIPTOR_MASK;
    }

    private static boolean endsInOneValue(byte[] bytes, int end) {
        int from = end - FILLER_TAIL_BYTES;
        return bytes[from] == bytes[end - 1] && Arrays.equals(bytes, from, end - 1, bytes, from + 1, end);
    }

    public static int fingerprint(long key) {
        return (int) (key >>> 32);
    }

    public static int descriptor(long key) {
        return (int) key;
    }

    public static int pid(long key) {
        return (int) key >>> PID_SHIFT;
    }

    /** Whether the packet looks like padding, which says nothing of where in the broadcast it stood. */
    public static boolean isFiller(long key) {
        return (key & FILLER) != 0;
    }

    public static long withoutFiller(long key) {
        return key & ~FILLER;
    }

    /** The key as if its packet signalled a discontinuity, so that it follows any other with no gap. */
    public static long withDiscontinuity(long key) {
        return key | DISCONTINUITY;
    }

    public static boolean hasPayload(long key) {
        return (key & PAYLOAD) != 0;
    }

    /** Whether it is pure stuffing, which not even a counter tells from the next. */
    static boolean isUncounted(long key) {
        return (key & (PAYLOAD | PCR)) == 0;
    }

    public static boolean hasPcr(long key) {
        return (key & PCR) != 0;
    }

    static boolean startsUnit(long key) {
        return (key & UNIT_START) != 0;
    }

    /** The key without its counter: equal for a packet and its repeats. */
    public static long content(long key) {
        return key & ~COUNTER;
    }

    /** 32 bits that tell the key from its neighbours', repeats under another counter included. */
    public static int name(long key) {
        return fingerprint(key) + descriptor(key) * 0x9E3779B1;
    }

    /** Folds a key into the digest of those before it. */
    public static long fold(long digest, long key) {
        long mixed = (digest + key) * GOLDEN_RATIO;
        return mixed ^ mixed >>> 32;
    }

    /** The descriptor that an unremarkable next packet of this PID would have. */
    public static int nextDescriptor(long key) {
        int lasting = descriptor(key) & ~(COUNTER | UNIT_START | PCR | DISCONTINUITY);
        return lasting | PAYLOAD | (descriptor(key) + 1) & COUNTER;
    }

    /** Where a range of keys first has one that is not the last's {@link #nextDescriptor}, or the range's end. */
    public static int endOfSequence(long[] keys, int from, int to) {
        int next = nextDescriptor(keys[from]);
        int lasting = next & ~COUNTER;
        int at = from + 1;
        while (at < to && (int) keys[at] == (lasting | next++ & COUNTER)) {
            at++;
        }
        return at;
    }

    /**
     * How many packets the counters show to be missing between two of one PID, which they tell only modulo 16.
     * Packets without payload, legal duplicates and signalled discontinuities are no gap (ISO/IEC 13818-1, 2.4.3.3).
     */
    public static int gap(long before, long after) {
        boolean duplicate =
                !isFiller(after) && (before == after || (hasPcr(after) && descriptor(before) == descriptor(after)));
        return duplicate ? 0 : counterGap(before, after);
    }

    /** As {@link #gap}, for packets from different copies, where an equal pair is no sign of a legal duplicate. */
    static int counterGap(long before, long after) {
        if ((after & DISCONTINUITY) != 0) {
            return 0;
        }
        return ((int) after - (int) before - ((after & PAYLOAD) != 0 ? 1 : 0)) & COUNTER;
    }

    /** Whether two packets of a PID differ at most in their payload. */
    static boolean sameHeader(long one, long other) {
        return ((one ^ other) & DESCRIPTOR_MASK & ~FILLER) == 0;
    }

    static boolean sameCounter(long one, long other) {
        return ((one ^ other) & (COUNTER | PAYLOAD)) == 0;
    }
}
