package org.mendcast.engine.repair.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.merge.PacketKey;

/** The packets that a helper can send of a stretch of time: their keys in order, how it came by them, and when. */
public final class Listing {
    /** Keeps a listing within {@link Message.Sketch#MOST_PARTS}, however badly it packs. */
    public static final int MOST_ENTRIES = 3500;

    public static final int MOST_TIMES = 256;

    /** The helper took the packet off the air itself. */
    public static final int FIRST_HAND = 1;

    /** The helper knows of two receivers that have these bytes. */
    public static final int CONFIRMED = 2;

    /** The packet is known to lie between the two times around it, and was not merely put there. */
    public static final int DATED = 4;

    /**
     * The time at an entry.
     *
     * @param pcr90kHz the entry's PCR, or {@link #NO_PCR} for a guess at the time just before the entry
     * @param exact the PCR ran on from earlier ones
     */
    public record Time(int index, int ticks, long pcr90kHz, boolean exact) {
        public static final long NO_PCR = -1;
    }

    long[] keys = new long[256];
    byte[] grades = new byte[256];
    int size;
    final List<Time> times = new ArrayList<>();

    public void add(long key, int grade) {
        if (size == keys.length) {
            keys = Arrays.copyOf(keys, 2 * size);
            grades = Arrays.copyOf(grades, 2 * size);
        }
        keys[size] = key;
        grades[size++] = (byte) grade;
    }

    /** Gives the time of the entry that is added next. */
    public void addTime(int ticks, long pcr90kHz, boolean exact) {
        if (times.size() < MOST_TIMES) {
            times.add(new Time(size, ticks, pcr90kHz, exact));
        }
    }

    public int size() {
        return size;
    }

    public long key(int index) {
        return keys[index];
    }

    public int grade(int index) {
        return grades[index];
    }

    public List<Time> times() {
        return times;
    }

    int check() {
        long digest = 0;
        for (int i = 0; i < size; i++) {
            digest = PacketKey.fold(digest, keys[i]);
        }
        return (int) digest;
    }
}
