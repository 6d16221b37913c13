package org.mendcast.engine.merge;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.TsPacket;

/**
 * A stretch of one broadcast as some receivers know it: packets in broadcast order, with the lost ones left out. An
 * entry may be known by its key alone, until one of its holders sends the bytes.
 *
 * <p>The fields are parallel arrays, so that no packet costs an object. Bytes are referred to and never changed.
 */
public final class Strip {
    private static final int LINK_REACH = 16;

    int size;
    long[] keys;
    long[] stamps;

    /** The span in which the packet was broadcast; see {@link Dating}. */
    long[] earliest;

    long[] latest;
    int[] witnesses;
    int[] holders;
    byte[] @Nullable [] buffers;
    int[] offsets;

    @Nullable
    Rival[] rivals;

    public Strip(int capacity) {
        keys = new long[capacity];
        stamps = new long[capacity];
        earliest = new long[capacity];
        latest = new long[capacity];
        witnesses = new int[capacity];
        holders = new int[capacity];
        buffers = new byte[capacity][];
        offsets = new int[capacity];
        rivals = new Rival[capacity];
    }

    public int size() {
        return size;
    }

    public long key(int index) {
        return keys[index];
    }

    public long stamp(int index) {
        return stamps[index];
    }

    public int witnesses(int index) {
        return witnesses[index];
    }

    /**
     * The witnesses of a packet that also had the one before it of its PID, if that is near. Packets can vanish between
     * the two with the counters in step, but hardly at two receivers.
     */
    public int witnessesOfLink(int index) {
        for (int before = index - 1; before >= Math.max(0, index - LINK_REACH); before--) {
            if (PacketKey.pid(keys[before]) == PacketKey.pid(keys[index])) {
                return Witnesses.ofLink(witnesses[before], witnesses[index]);
            }
        }
        return witnesses[index];
    }

    /** The helpers that have said they can send this packet. */
    public int holders(int index) {
        return holders[index];
    }

    public @Nullable Rival rivals(int index) {
        return rivals[index];
    }

    public boolean isFence(int index) {
        return keys[index] == PacketKey.FENCE;
    }

    public boolean isHeld(int index) {
        return buffers[index] != null;
    }

    /** The array that has the bytes of a {@linkplain #isHeld held} packet. */
    public byte[] buffer(int index) {
        return Objects.requireNonNull(buffers[index]);
    }

    public int offset(int index) {
        return offsets[index];
    }

    public void copyBytes(int index, byte[] target, int targetOffset) {
        System.arraycopy(buffer(index), offsets[index], target, targetOffset, TsPacket.SIZE);
    }

    /** Appends a packet by its key, and returns its index. */
    public int add(long key, int itsWitnesses, int itsHolders) {
        reserve(size + 1);
        keys[size] = key;
        stamps[size] = Stamp.NONE;
        earliest[size] = Dating.DAWN;
        latest[size] = Dating.DUSK;
        witnesses[size] = itsWitnesses;
        holders[size] = itsHolders;
        buffers[size] = null;
        rivals[size] = null;
        return size++;
    }

    public void addFence(long stamp) {
        setStamp(add(PacketKey.FENCE, 0, 0), stamp);
    }

    public void insertFence(int index, long stamp) {
        int oldSize = size;
        reserve(oldSize + 1);
        copy(this, index, index + 1, oldSize - index);
        size = index;
        addFence(stamp);
        size = oldSize + 1;
    }

    public void addAll(Strip source, int from, int to) {
        reserve(size + to - from);
        copy(source, from, size, to - from);
        size += to - from;
    }

    public void setStamp(int index, long stamp) {
        stamps[index] = stamp;
    }

    public void setBytes(int index, byte[] buffer, int offset) {
        buffers[index] = buffer;
        offsets[index] = offset;
    }

    /** Adds witnesses and holders to every packet. */
    public void witnessAll(int moreWitnesses, int moreHolders) {
        for (int i = 0; i < size; i++) {
            witnesses[i] |= moreWitnesses;
            holders[i] |= moreHolders;
        }
    }

    public void removeFirst(int count) {
        copy(this, count, 0, size - count);
        truncate(size - count);
    }

    public void truncate(int newSize) {
        Arrays.fill(buffers, newSize, size, null);
        Arrays.fill(rivals, newSize, size, null);
        size = newSize;
    }

    public void clear() {
        truncate(0);
    }

    void reserve(int capacity) {
        if (capacity > keys.length) {
            int grown = Math.max(capacity, keys.length + keys.length / 2);
            keys = Arrays.copyOf(keys, grown);
            stamps = Arrays.copyOf(stamps, grown);
            earliest = Arrays.copyOf(earliest, grown);
            latest = Arrays.copyOf(latest, grown);
            witnesses = Arrays.copyOf(witnesses, grown);
            holders = Arrays.copyOf(holders, grown);
            buffers = Arrays.copyOf(buffers, grown);
            offsets = Arrays.copyOf(offsets, grown);
            rivals = Arrays.copyOf(rivals, grown);
        }
    }

    void copy(Strip source, int from, int to, int count) {
        System.arraycopy(source.keys, from, keys, to, count);
        System.arraycopy(source.stamps, from, stamps, to, count);
        System.arraycopy(source.earliest, from, earliest, to, count);
        System.arraycopy(source.latest, from, latest, to, count);
        System.arraycopy(source.witnesses, from, witnesses, to, count);
        System.arraycopy(source.holders, from, holders, to, count);
        System.arraycopy(source.buffers, from, buffers, to, count);
        System.arraycopy(source.offsets, from, offsets, to, count);
        System.arraycopy(source.rivals, from, rivals, to, count);
    }
}
