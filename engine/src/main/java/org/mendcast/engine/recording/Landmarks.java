package org.mendcast.engine.recording;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * A sample of a recording's packets with their indexes. Packets are picked by their content, so that all recordings
 * pick the same ones. When the sample is full it is thinned to half, and so is the picking.
 */
final class Landmarks {
    /** For a landmark that no two close PCRs enclose. */
    static final long UNDATED = Long.MIN_VALUE;

    /** ISO/IEC 13818-1, 2.7.2 allows 100 ms. */
    private static final long LONGEST_PCR_STEP_TICKS = 150 * Clock90kHz.TICKS_PER_MILLI;

    private static final int MOST = 1 << 15;

    final long[] keys = new long[MOST];
    final long[] indexes = new long[MOST];
    final boolean[] havePcr = new boolean[MOST];

    /** The time since the recording's first PCR. It never goes back. */
    final long[] ticks = new long[MOST];

    int size;

    private final int[] probes = new int[MOST];
    private int mask;
    private long nowTicks;
    private long lastPcrIndex;

    /** Dates the landmarks since the last PCR, unless a hole or a jump of the clock lies among them. */
    void onPcr(long stepTicks, long index) {
        boolean runsOn = stepTicks > 0 && stepTicks <= LONGEST_PCR_STEP_TICKS;
        for (int n = size - 1; runsOn && n >= 0 && indexes[n] >= lastPcrIndex; n--) {
            ticks[n] = nowTicks + stepTicks * (indexes[n] - lastPcrIndex) / (index - lastPcrIndex);
        }
        nowTicks += Math.max(0, stepTicks);
        lastPcrIndex = index;
    }

    boolean picks(byte[] packet, int offset) {
        return (Glance.probe(packet, offset) & mask) == 0;
    }

    /** Takes a packet that it {@link #picks}. */
    void add(byte[] packet, int offset, long index) {
        long key = PacketKey.of(packet, offset);
        if (PacketKey.isFiller(key)) {
            return;
        }
        keys[size] = key;
        indexes[size] = index;
        havePcr[size] = TsPacket.hasPcr(packet, offset);
        ticks[size] = UNDATED;
        probes[size++] = Glance.probe(packet, offset);
        if (size == MOST) {
            dropRepeats(keep -> true);
            while (size > MOST * 3 / 4) {
                mask = mask << 1 | 1;
                retain(n -> (probes[n] & mask) == 0);
            }
        }
    }

    /** Keeps the landmarks whose content is sampled once, and whose key passes a test. */
    void dropRepeats(LongPredicate wantedKeys) {
        int[] firstInSlot = new int[2 * MOST];
        Arrays.fill(firstInSlot, -1);
        boolean[] repeated = new boolean[size];
        for (int n = 0; n < size; n++) {
            int fingerprint = PacketKey.fingerprint(keys[n]);
            int slot = fingerprint & (2 * MOST - 1);
            while (firstInSlot[slot] >= 0 && PacketKey.fingerprint(keys[firstInSlot[slot]]) != fingerprint) {
                slot = (slot + 1) & (2 * MOST - 1);
            }
            if (firstInSlot[slot] < 0) {
                firstInSlot[slot] = n;
            } else {
                repeated[firstInSlot[slot]] = true;
                repeated[n] = true;
            }
        }
        retain(n -> !repeated[n] && wantedKeys.test(keys[n]));
    }

    private void retain(IntPredicate byNumber) {
        int kept = 0;
        for (int n = 0; n < size; n++) {
            if (byNumber.test(n)) {
                keys[kept] = keys[n];
                indexes[kept] = indexes[n];
                havePcr[kept] = havePcr[n];
                ticks[kept] = ticks[n];
                probes[kept++] = probes[n];
            }
        }
        size = kept;
    }
}
