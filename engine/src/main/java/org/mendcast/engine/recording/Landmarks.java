package org.mendcast.engine.recording;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * A sample of a recording's packets with their indexes. Packets are picked by their content, so that all recordings
 * pick the same ones. A sparser sample is part of a closer one. When the sample is full it is thinned to half, and so
 * is the picking.
 */
final class Landmarks {
    static final Landmarks NONE = new Landmarks(0, 0);

    /** For a landmark that no two close PCRs enclose. */
    static final long UNDATED = Long.MIN_VALUE;

    /** ISO/IEC 13818-1, 2.7.2 allows 100 ms. */
    static final long LONGEST_PCR_STEP_TICKS = 150 * Clock90kHz.TICKS_PER_MILLI;

    /** Windows are lined up by landmarks, and go wrong about as often as those are far apart. */
    private static final int MOST = 1 << 17;

    private static final int MOST_OF_SHORT_RECORDING = 1 << 15;

    /** Closer landmarks would cost more time than they add precision. */
    private static final int AMPLE_SPACING_PACKETS = 256;

    /** One byte of coded data is as good as a hash, and turns nearly all packets away. */
    private static final int SIEVE_OFFSET = 60;

    /** A PCR never repeats, even where all else does, so those packets are picked 2^n times as often. */
    private static final int PCR_FAVOUR_BITS = 2;

    /** Odd, and large enough to spread the laps of one packet over a hash table. */
    private static final int LAP_STEP = 0x9E3779B1;

    /** In a recording that is no loop, at least one landmark in this many occurs once. */
    private static final int MOST_PER_UNIQUE = 256;

    final long[] keys;
    final long[] indexes;
    final boolean[] havePcr;

    /** The time since the recording's first PCR. It never goes back. */
    final long[] ticks;

    int size;

    private final Keyer keyer = new Keyer();
    private final int[] probes;

    /** How often the clock had gone back. */
    private final int[] laps;

    private int lap;
    private int mask;
    private long nowTicks;
    private long lastPcrIndex;

    static Landmarks forRecording(long expectedPackets) {
        int mask = 0;
        while (expectedPackets / (mask + 1L)
                > (mask + 1 < AMPLE_SPACING_PACKETS ? MOST_OF_SHORT_RECORDING / 2 : roomyIn(MOST))) {
            mask = mask << 1 | 1;
        }
        int capacity = MOST_OF_SHORT_RECORDING;
        while (expectedPackets / (mask + 1L) > roomyIn(capacity)) {
            capacity *= 2;
        }
        return new Landmarks(mask, capacity);
    }

    private Landmarks(int mask, int capacity) {
        this.mask = mask;
        keys = new long[capacity];
        indexes = new long[capacity];
        havePcr = new boolean[capacity];
        ticks = new long[capacity];
        probes = new int[capacity];
        laps = new int[capacity];
    }

    private static int roomyIn(int capacity) {
        return capacity / 4 * 3;
    }

    /** Dates the landmarks since the last PCR, unless a hole or a jump of the clock lies among them. */
    void onPcr(long stepTicks, long index) {
        boolean runsOn = stepTicks > 0 && stepTicks <= LONGEST_PCR_STEP_TICKS;
        for (int n = size - 1; runsOn && n >= 0 && indexes[n] >= lastPcrIndex; n--) {
            ticks[n] = nowTicks + stepTicks * (indexes[n] - lastPcrIndex) / (index - lastPcrIndex);
        }
        lap += stepTicks < 0 ? 1 : 0;
        nowTicks += Math.max(0, stepTicks);
        lastPcrIndex = index;
    }

    /** For a clock whose jumps have been counted as time that passed. */
    void forgetDates() {
        Arrays.fill(ticks, UNDATED);
    }

    /** Whether a packet with no adaptation field and no unit start is worth {@linkplain #offer offering}. */
    boolean mayPick(byte[] packet, int offset) {
        return (sieve(packet, offset) & mask) == 0;
    }

    /** Shifted, since zeros and the usual bytes of stuffing would be picked far too often. */
    private static int sieve(byte[] packet, int offset) {
        return (packet[offset + SIEVE_OFFSET] + 3) & 0xFF;
    }

    void offer(byte[] packet, int offset, long index) {
        int probe = Glance.probe(packet, offset);
        boolean plain = !TsPacket.hasAdaptationField(packet, offset) && !TsPacket.startsPayloadUnit(packet, offset);
        probes[size] = plain ? probe << 8 | sieve(packet, offset) : probe;
        havePcr[size] = TsPacket.hasPcr(packet, offset);
        if (!isPicked(size)) {
            return;
        }
        keys[size] = keyer.key(packet, offset);
        indexes[size] = index;
        ticks[size] = UNDATED;
        laps[size] = lap;
        size += PacketKey.isFiller(keys[size]) ? 0 : 1;
        if (size == keys.length) {
            thin();
        }
    }

    private boolean isPicked(int n) {
        return (probes[n] & (havePcr[n] ? mask >>> PCR_FAVOUR_BITS : mask)) == 0;
    }

    private void thin() {
        drop(findRepeats());
        while (size > roomyIn(keys.length)) {
            mask = mask << 1 | 1;
            boolean[] unpicked = new boolean[size];
            for (int n = 0; n < size; n++) {
                unpicked[n] = !isPicked(n);
            }
            drop(unpicked);
        }
    }

    /**
     * Keeps the landmarks whose content is sampled once. In a loop, clock and all, that is once a lap.
     *
     * @param pids the only ones to keep, or null for all
     */
    void finish(@Nullable BitSet pids) {
        boolean[] unwanted = findRepeats();
        int unique = 0;
        for (int n = 0; n < size; n++) {
            unique += unwanted[n] ? 0 : 1;
        }
        if (lap > 0 && unique < size / MOST_PER_UNIQUE) {
            for (int n = 0; n < size; n++) {
                keys[n] = PacketKey.of(
                        PacketKey.fingerprint(keys[n]) + laps[n] * LAP_STEP, PacketKey.descriptor(keys[n]));
            }
            unwanted = findRepeats();
        }
        for (int n = 0; pids != null && n < size; n++) {
            unwanted[n] |= !pids.get(PacketKey.pid(keys[n]));
        }
        drop(unwanted);
    }

    private boolean[] findRepeats() {
        int[] firstInSlot = new int[2 * keys.length];
        Arrays.fill(firstInSlot, -1);
        boolean[] repeated = new boolean[size];
        for (int n = 0; n < size; n++) {
            int fingerprint = PacketKey.fingerprint(keys[n]);
            int slot = fingerprint & (firstInSlot.length - 1);
            while (firstInSlot[slot] >= 0 && PacketKey.fingerprint(keys[firstInSlot[slot]]) != fingerprint) {
                slot = (slot + 1) & (firstInSlot.length - 1);
            }
            if (firstInSlot[slot] < 0) {
                firstInSlot[slot] = n;
            } else {
                repeated[firstInSlot[slot]] = true;
                repeated[n] = true;
            }
        }
        return repeated;
    }

    private void drop(boolean[] unwanted) {
        int kept = 0;
        for (int n = 0; n < size; n++) {
            if (!unwanted[n]) {
                keys[kept] = keys[n];
                indexes[kept] = indexes[n];
                havePcr[kept] = havePcr[n];
                ticks[kept] = ticks[n];
                laps[kept] = laps[n];
                probes[kept++] = probes[n];
            }
        }
        size = kept;
    }
}
