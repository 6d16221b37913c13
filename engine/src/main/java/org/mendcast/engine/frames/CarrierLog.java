package org.mendcast.engine.frames;

import java.util.Arrays;

/** Which packet brought which bytes of a track, oldest first. Kept in arrays, as it grows with every packet. */
final class CarrierLog {
    private static final Carrier.Link[] LINKS = Carrier.Link.values();

    private long[] sequences = new long[256];
    private long[] ends = new long[256];

    /** From the top: PES payload length 32, unused 17, PES start 1, link 2, counter 4, bytes 8. */
    private long[] details = new long[256];

    private int size;

    CarrierLog() {}

    int size() {
        return size;
    }

    Carrier get(int index) {
        long detail = details[index];
        int bytes = (int) detail & 0xFF;
        return new Carrier(
                sequences[index],
                ends[index] - bytes,
                bytes,
                (int) detail >> 8 & 0x0F,
                LINKS[(int) detail >> 12 & 3],
                (detail >> 14 & 1) != 0,
                (int) (detail >> 32));
    }

    /** The first packet with a byte at or after this position; {@link #size} if there is none. */
    int indexOfByte(long position) {
        return firstAbove(ends, position);
    }

    /** The first packet with this sequence number or a later one; {@link #size} if there is none. */
    int indexOfSequence(long sequence) {
        return firstAbove(sequences, sequence - 1);
    }

    void add(long sequence, long end, int bytes, int counter, Carrier.Link link, boolean beginsPes, int pesBytes) {
        if (size == ends.length) {
            sequences = Arrays.copyOf(sequences, 2 * size);
            ends = Arrays.copyOf(ends, 2 * size);
            details = Arrays.copyOf(details, 2 * size);
        }
        int linkIndex = link == Carrier.Link.UNBROKEN ? 0 : link == Carrier.Link.LOSS ? 1 : 2;
        sequences[size] = sequence;
        ends[size] = end;
        details[size++] = (long) pesBytes << 32 | (beginsPes ? 1 << 14 : 0) | linkIndex << 12 | counter << 8 | bytes;
    }

    void dropFirst(int count) {
        size -= count;
        System.arraycopy(sequences, count, sequences, 0, size);
        System.arraycopy(ends, count, ends, 0, size);
        System.arraycopy(details, count, details, 0, size);
    }

    private int firstAbove(long[] rising, long value) {
        int low = 0;
        int high = size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (rising[middle] > value) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
