package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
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
    final HoleSearch holeSearch;

    private final int clockPid;
    private final RecordingClock clock;
    private final Repeats.Watcher watcher;
    private final Keyer keyer = new Keyer();
    private final Strip loaded;
    private long firstIndex;
    private long lastTicks = -1;
    private long lastPcrIndex;

    Reel(Spool spool, Course course, long packets, int witness, Shared shared) {
        this.spool = spool;
        loaded = new Strip(spool.reservedPackets);
        this.course = course;
        this.packets = packets;
        this.witness = witness;
        clockPid = shared.clockPid();
        clock = shared.clock();
        watcher = shared.repeats().newWatcher();
        holeSearch = new HoleSearch(this, shared.reels(), shared.repeats());
    }

    /** What all reels of one merge have in common. */
    record Shared(int clockPid, RecordingClock clock, Repeats repeats, List<Reel> reels) {}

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
            onPcr(index, clock.ticks(TsPacket.pcr90kHz(bytes, offset)));
        }
    }

    boolean bearsClock(long key) {
        return PacketKey.hasPcr(key) && PacketKey.pid(key) == clockPid;
    }

    /** The time of a spooled packet that {@linkplain #bearsClock bears the clock}. */
    long ticksAt(long index) {
        return clock.ticks(spool.pcr90kHz(index));
    }

    /** @param lastTicks negative if there was none */
    static long stamp(long lastTicks, long ticks) {
        long step = ticks - lastTicks;
        return Stamp.of(ticks, lastTicks < 0 || (step > 0 && step < LONGEST_PCR_STEP_TICKS));
    }

    private void onPcr(int index, long ticks) {
        loaded.setStamp(index, stamp(lastTicks, ticks));
        Dating.date(loaded, (int) Math.max(0, lastPcrIndex - firstIndex), index + 1);
        lastTicks = ticks;
        lastPcrIndex = firstIndex + index;
    }

    /** The index of the first packet at or after a position. */
    long indexAt(double position) throws IOException {
        Course.Leap leap = course.around(position);
        long index = (long) Math.ceil(course.index(position));
        if (leap.missingPackets() > TOLERATED_ERROR_PACKETS && leap.packets() < MOST_SEARCHED_PACKETS) {
            long ifBefore = leap.fromIndex() + (long) (position - leap.fromPosition());
            long ifAfter = leap.toIndex() - (long) (leap.toPosition() - position);
            index = Math.max(Math.min(ifBefore, holeSearch.find(leap, position)), ifAfter);
        }
        return Math.max(firstIndex, Math.min(index, packets));
    }

    /** Whether it has no packet within a margin of a position: it has not begun, has ended, or is in a long hole. */
    boolean isAbsent(double position) throws IOException {
        return indexAt(position - Splicer.MARGIN_PACKETS) == indexAt(position + Splicer.MARGIN_PACKETS);
    }

    /** Its packets from {@link Spool#firstIndex} on, up to an index and perhaps further. */
    Strip upTo(long toIndex) throws IOException {
        load(toIndex);
        return loaded;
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
            lastTicks = -1; // later ones have passed unseen
        }
        loaded.removeFirst((int) Math.min(count, loaded.size()));
        firstIndex += count;
    }
}
