package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.ts.TsPacket;

/** Finds which of a reel's packets come before a position, where it lacks too many for its course to tell. */
final class HoleSearch {
    /*
     * Another reel tells the time at the position, and this one has a PCR on either side of that time. If the two are
     * far apart, a hole lies between them. It follows the last packet that others have before the position, and is
     * where the counters or the other recordings first show a break after that.
     */

    /** The packets after one PCR and up to the next, as indexes of the reel's strip. */
    private record Step(int from, int to, long ticks) {}

    private final Reel reel;
    private final List<Reel> reels;
    private final Repeats repeats;
    private long writtenIndex;

    /** The last hole found, and the end of its step. What showed it may have been forgotten since. */
    private long holeIndex = Spool.NOWHERE;

    private long stepEndIndex = Spool.NOWHERE;

    HoleSearch(Reel reel, List<Reel> reels, Repeats repeats) {
        this.reel = reel;
        this.reels = reels;
        this.repeats = repeats;
    }

    /** Takes it as known that no hole which is still open lies before an index. */
    void noteWritten(long index) {
        writtenIndex = index;
    }

    /** Returns the index of the first packet that comes after a position in a leap. */
    long find(Course.Leap leap, double position) throws IOException {
        Strip strip = reel.upTo(leap.toIndex() + 1);
        long first = reel.spool.firstIndex();
        int from = (int) Math.max(0, leap.fromIndex() - first);
        int to = (int) Math.min(strip.size(), leap.toIndex() + 1 - first);
        Step step = findStep(strip, from, to, ticksAt(position));
        if (step.ticks <= Landmarks.LONGEST_PCR_STEP_TICKS || step.from >= step.to) {
            return first + step.to;
        }
        double reach = Math.min(position + step.to - step.from, leap.fromPosition() + leap.missingPackets());
        Map<Long, Long> successors = findSuccessors(strip, step, reach);
        int lastBefore = (int) Math.max(step.from, Math.min(writtenIndex - first, step.to)) - 1;
        for (int i = lastBefore + 1; i < step.to; i++) {
            lastBefore = repeats.isDistinctive(strip.key(i)) && successors.containsKey(strip.key(i)) ? i : lastBefore;
        }
        if (stepEndIndex != first + step.to || holeIndex <= first + lastBefore) {
            stepEndIndex = first + step.to;
            holeIndex = first + findBreak(strip, lastBefore + 1, step.to, successors);
        }
        return holeIndex;
    }

    /** The last PCR before a position, in the reel that lacks least there; or {@link Stamp#NONE}. */
    private long ticksAt(double position) throws IOException {
        Reel best = reel;
        for (Reel other : reels) {
            double index = other.course.index(position);
            if (index > (double) other.spool.firstIndex()
                    && index < (double) other.packets
                    && other.course.around(position).missingPackets()
                            < best.course.around(position).missingPackets()) {
                best = other;
            }
        }
        long index = (long) best.course.index(position);
        Strip strip = best.upTo(index);
        for (int i = (int) Math.min(strip.size(), index - best.spool.firstIndex()) - 1; best != reel && i >= 0; i--) {
            if (strip.stamp(i) != Stamp.NONE) {
                return Stamp.ticks(strip.stamp(i));
            }
        }
        return Stamp.NONE;
    }

    /** The part of a range in which the clock passes a time. If it never does, as when it jumps, its longest step. */
    private static Step findStep(Strip strip, int from, int to, long ticks) {
        Step longest = new Step(from, to, Long.MAX_VALUE);
        long longestTicks = Landmarks.LONGEST_PCR_STEP_TICKS;
        for (int i = 0, previous = -1; i < strip.size() && previous < to; i++) {
            if (strip.stamp(i) == Stamp.NONE) {
                continue;
            }
            long stepFromTicks = previous < 0 ? Long.MIN_VALUE / 2 : Stamp.ticks(strip.stamp(previous));
            long stepTicks = Stamp.ticks(strip.stamp(i)) - stepFromTicks;
            Step step = new Step(Math.max(from, previous + 1), Math.min(to, i), Math.abs(stepTicks));
            if (i >= from && stepFromTicks <= ticks && ticks < stepFromTicks + stepTicks) {
                return step;
            }
            if (i >= from && previous >= 0 && step.ticks > longestTicks) {
                longest = step;
                longestTicks = step.ticks;
            }
            previous = i;
        }
        return longest;
    }

    /** The step's packets that others have before a position, each with the next of its PID there or with a fence. */
    private Map<Long, Long> findSuccessors(Strip strip, Step step, double position) throws IOException {
        Map<Long, Long> successors = new HashMap<>();
        Set<Long> keys = new HashSet<>();
        for (int i = Math.max(0, step.from - 1); i < step.to; i++) {
            keys.add(strip.key(i));
        }
        for (Reel other : reels) {
            if (other == reel) {
                continue;
            }
            long toIndex = (long) other.course.index(position);
            Strip others = other.upTo(toIndex);
            Map<Integer, Long> lastShared = new HashMap<>();
            for (int i = 0; i < Math.min(others.size(), toIndex - other.spool.firstIndex()); i++) {
                long key = others.key(i);
                Long last = lastShared.remove(PacketKey.pid(key));
                if (last != null && repeats.isDistinctive(last) && PacketKey.gap(last, key) == 0) {
                    successors.put(last, key);
                }
                if (keys.contains(key)) {
                    successors.putIfAbsent(key, PacketKey.FENCE);
                    lastShared.put(PacketKey.pid(key), key);
                }
            }
        }
        return successors;
    }

    /** The first packet of a range that does not follow the last of its PID; failing that, the range's first. */
    private static int findBreak(Strip strip, int from, int to, Map<Long, Long> successors) {
        long[] lastKeys = Reel.noKeys();
        for (int i = 0; i <= to && i < strip.size(); i++) {
            long key = strip.key(i);
            int pid = PacketKey.pid(key);
            if (i >= from && pid != TsPacket.NULL_PID && lastKeys[pid] != PacketKey.FENCE) {
                long expected = successors.getOrDefault(lastKeys[pid], PacketKey.FENCE);
                if (PacketKey.gap(lastKeys[pid], key) != 0 || (expected != PacketKey.FENCE && expected != key)) {
                    return i;
                }
            }
            lastKeys[pid] = key;
        }
        return from;
    }
}
