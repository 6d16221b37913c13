package org.mendcast.engine.recording;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.LongConsumer;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.TsPacket;

/** The part of a recording that is being merged: its unflagged packets between two indexes that only move on. */
final class Reel implements Closeable {
    static final int READ_BYTES = 1 << 16;

    /** A course may put a packet this far off before the place of the hole is looked for. */
    static final int TOLERATED_ERROR_PACKETS = 400;

    private static final int CHUNK_PACKETS = 256;
    private static final int MOST_SEARCHED_PACKETS = 1 << 15;
    private static final long LONGEST_PCR_STEP_TICKS = 60 * Clock90kHz.TICKS_PER_SECOND;

    final Course course;
    final long packets;

    private final InputStream input;
    private final int witness;
    private final int clockPid;
    private final Repeats repeats;
    private final Repeats.Watcher watcher;
    private final LongConsumer onBytesRead;
    private final PacketFramer framer = new PacketFramer(this::onPacket);
    private final byte[] readBuffer = new byte[READ_BYTES];
    private final Strip loaded = new Strip(1024);
    private final Queue<byte[]> chunks = new ArrayDeque<>();
    private final Queue<byte[]> spareChunks = new ArrayDeque<>();
    private long firstIndex;
    private boolean ended;
    private byte[] chunk = new byte[0];
    private int chunkUsed;
    private long lastPcr90kHz = -1;
    private long lastPcrIndex;
    private final List<Reel> reels;
    private long searchedLeapIndex = -1;
    private long holeIndex;

    Reel(InputStream input, Course course, long packets, int witness, Shared shared) {
        this.input = input;
        this.course = course;
        this.packets = packets;
        this.witness = witness;
        clockPid = shared.clockPid();
        repeats = shared.repeats();
        watcher = repeats.newWatcher();
        onBytesRead = shared.onBytesRead();
        reels = shared.reels();
    }

    /** What all reels of one merge have in common. */
    record Shared(int clockPid, Repeats repeats, LongConsumer onBytesRead, List<Reel> reels) {}

    private void onPacket(byte[] bytes, int offset) {
        if (TsPacket.isFlagged(bytes, offset)) {
            return;
        }
        if (chunkUsed == chunk.length) {
            chunk = spareChunks.isEmpty() ? new byte[CHUNK_PACKETS * TsPacket.SIZE] : spareChunks.remove();
            chunks.add(chunk);
            chunkUsed = 0;
        }
        System.arraycopy(bytes, offset, chunk, chunkUsed, TsPacket.SIZE);
        long key = PacketKey.of(bytes, offset);
        int index = loaded.add(key, witness, 0);
        loaded.setBytes(index, chunk, chunkUsed);
        chunkUsed += TsPacket.SIZE;
        watcher.see(key);
        if (PacketKey.hasPcr(key) && PacketKey.pid(key) == clockPid) {
            long pcr = TsPacket.pcr90kHz(bytes, offset);
            boolean runsOn = lastPcr90kHz < 0 || (pcr > lastPcr90kHz && pcr - lastPcr90kHz < LONGEST_PCR_STEP_TICKS);
            loaded.setStamp(index, Stamp.of(pcr, runsOn));
            Dating.date(loaded, (int) Math.max(0, lastPcrIndex - firstIndex), index + 1);
            lastPcr90kHz = pcr;
            lastPcrIndex = firstIndex + index;
        }
    }

    private void load(long toIndex) throws IOException {
        while (!ended && firstIndex + loaded.size() < toIndex) {
            int count = input.read(readBuffer);
            ended = count < 0;
            if (ended) {
                framer.finish();
            } else {
                framer.accept(readBuffer, 0, count);
                onBytesRead.accept(count);
            }
        }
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

    /** The bytes of forgotten packets will be overwritten, also where other strips still refer to them. */
    void forgetBefore(long index) {
        int count = (int) Math.max(0, Math.min(loaded.size(), index - firstIndex));
        loaded.removeFirst(count);
        for (long n = firstIndex / CHUNK_PACKETS; n < (firstIndex + count) / CHUNK_PACKETS; n++) {
            spareChunks.add(chunks.remove());
        }
        firstIndex += count;
    }

    @Override
    public void close() throws IOException {
        input.close();
    }
}
