package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** A recording as the full merge needs it: the packets of its spool with keys and dates, which are made on demand. */
final class Reel {
    /** A course may put a packet this far off before the place of the hole is looked for. */
    static final int TOLERATED_ERROR_PACKETS = 400;

    /** A packet's date needs the PCR after it. */
    private static final int LOOKAHEAD_PACKETS = 256;

    private static final int MOST_SEARCHED_PACKETS = 1 << 15;
    private static final long LONGEST_PCR_STEP_TICKS = 60 * Clock90kHz.TICKS_PER_SECOND;

    final Spool spool;
    final Course course;
    final long packets;
    final int witness;

    private final int clockPid;
    private final Repeats repeats;
    private final Repeats.Watcher watcher;
    private final List<Reel> reels;
    private final Keyer keyer = new Keyer();
    private final Strip loaded = new Strip(1024);
    private long firstIndex;
    private long lastPcr90kHz = -1;
    private long lastPcrIndex;
    private long searchedLeapIndex = -1;
    private long holeIndex;

    Reel(Spool spool, Course course, long packets, int witness, Shared shared) {
        this.spool = spool;
        this.course = course;
        this.packets = packets;
        this.witness = witness;
        clockPid = shared.clockPid();
        repeats = shared.repeats();
        watcher = repeats.newWatcher();
        reels = shared.reels();
    }

    /** What all reels of one merge have in common. */
    record Shared(int clockPid, Repeats repeats, List<Reel> reels) {}

    private void load(long toIndex) throws IOException {
        long end = spool.load(toIndex + LOOKAHEAD_PACKETS);
        for (long index = firstIndex + loaded.size(); index < end; index++) {
            add(spool.buffer(index), Spool.offset(index));
        }
    }

    private void add(byte[] bytes, int offset) {
        long key = keyer.key(bytes, offset);
        int index = loaded.add(key, witness, 0);
        loaded.setBytes(index, bytes, offset);
        watcher.see(key);
        if (bearsClock(key)) {
            onPcr(index, TsPacket.pcr90kHz(bytes, offset));
        }
    }

    boolean bearsClock(long key) {
        return PacketKey.hasPcr(key) && PacketKey.pid(key) == clockPid;
    }

    /** @param lastPcr90kHz negative if there was none */
    static long stamp(long lastPcr90kHz, long pcr90kHz) {
        long step = pcr90kHz - lastPcr90kHz;
        return Stamp.of(pcr90kHz, lastPcr90kHz < 0 || (step > 0 && step < LONGEST_PCR_STEP_TICKS));
    }

    private void onPcr(int index, long pcr) {
        loaded.setStamp(index, stamp(lastPcr90kHz, pcr));
        Dating.date(loaded, (int) Math.max(0, lastPcrIndex - firstIndex), index + 1);
        lastPcr90kHz = pcr;
        lastPcrIndex = firstIndex + index;
    }

    /** The index of the first packet at or after a position. */
    long indexAt(double position) throws IOException {
        Course.Leap leap = course.around(position);
        long index = (long) Math.ceil(course.index(position));
        if (leap.missingPackets() > TOLERATED_ERROR_PACKETS
                && leap.toIndex() - leap.fromIndex() < MOST_SEARCHED_PACKETS) {
            if (searchedLeapIndex != leap.fromIndex()) {
                searchedLeapIndex = leap.fromIndex();
                holeIndex = findHole(leap);
            }
            long ifBefore = leap.fromIndex() + (long) (position - leap.fromPosition());
            long ifAfter = leap.toIndex() - (long) (leap.toPosition() - position);
            index = Math.max(Math.min(ifBefore, holeIndex), ifAfter);
        }
        return Math.max(firstIndex, Math.min(index, packets));
    }

    /**
     * The hole follows the last PCR before the clock's longest step, and the last packet that others have at its near
     * end. It is where the counters or the other recordings first show a break after those.
     */
    private long findHole(Course.Leap leap) throws IOException {
        load(leap.toIndex() + 1);
        int from = (int) Math.max(0, leap.fromIndex() - firstIndex);
        int to = (int) Math.min(loaded.size(), leap.toIndex() + 1 - firstIndex);
        int searchFrom = from;
        long longestStep = 0;
        for (int i = 0, previous = -1; i < loaded.size() && previous < to; i++) {
            if (loaded.stamp(i) != Stamp.NONE) {
                long step = previous < 0 || i <= from ? 0 : Math.abs(loaded.stamp(i) - loaded.stamp(previous));
                searchFrom = step > longestStep ? Math.max(from, previous) : searchFrom;
                longestStep = Math.max(longestStep, step);
                previous = i;
            }
        }
        Map<Long, Long> successors = new HashMap<>();
        for (Reel reel : reels) {
            if (reel != this) {
                double reach = Math.min(to - from + TOLERATED_ERROR_PACKETS, leap.missingPackets());
                reel.noteSuccessors(leap.fromPosition(), reach, successors);
            }
        }
        int lastShared = searchFrom;
        for (int i = searchFrom; i < to; i++) {
            lastShared = repeats.isDistinctive(loaded.key(i)) && successors.containsKey(loaded.key(i)) ? i : lastShared;
        }
        long[] lastKeys = noKeys();
        for (int i = 0; i < to; i++) {
            long key = loaded.key(i);
            int pid = PacketKey.pid(key);
            if (i > lastShared && pid != TsPacket.NULL_PID && lastKeys[pid] != PacketKey.FENCE) {
                long expected = successors.getOrDefault(lastKeys[pid], PacketKey.FENCE);
                if (PacketKey.gap(lastKeys[pid], key) != 0 || (expected != PacketKey.FENCE && expected != key)) {
                    return firstIndex + i;
                }
            }
            lastKeys[pid] = key;
        }
        return firstIndex + lastShared + 1;
    }

    /** Notes the packets from a position on, each with the next of its PID or else with a fence. */
    private void noteSuccessors(double position, double reachPackets, Map<Long, Long> successors) throws IOException {
        long fromIndex = (long) course.index(position) - TOLERATED_ERROR_PACKETS;
        long toIndex = (long) course.index(position + reachPackets);
        load(toIndex);
        long[] lastKeys = noKeys();
        for (long i = Math.max(0, fromIndex - firstIndex); i < Math.min(loaded.size(), toIndex - firstIndex); i++) {
            long key = loaded.key((int) i);
            long last = lastKeys[PacketKey.pid(key)];
            if (repeats.isDistinctive(last) && PacketKey.gap(last, key) == 0) {
                successors.put(last, key);
            }
            successors.putIfAbsent(key, PacketKey.FENCE);
            lastKeys[PacketKey.pid(key)] = key;
        }
    }

    /** A table for the latest key of each PID. */
    static long[] noKeys() {
        long[] byPid = new long[TsPacket.PID_COUNT];
        Arrays.fill(byPid, PacketKey.FENCE);
        return byPid;
    }

    /** Appends the packets between two indexes. */
    void copyTo(Strip target, long fromIndex, long toIndex) throws IOException {
        load(toIndex);
        int to = (int) Math.min(loaded.size(), toIndex - firstIndex);
        if (fromIndex - firstIndex < to) {
            target.addAll(loaded, (int) (fromIndex - firstIndex), to);
        }
    }

    void forgetBefore(long index) {
        spool.forgetBefore(index);
        long count = spool.firstIndex() - firstIndex;
        if (count > loaded.size()) {
            lastPcr90kHz = -1; // later ones have passed unseen
        }
        loaded.removeFirst((int) Math.min(count, loaded.size()));
        firstIndex += count;
    }
}
