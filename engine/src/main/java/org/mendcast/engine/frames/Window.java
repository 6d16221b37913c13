package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.es.internal.Timestamps;

/**
 * Some frames of one of the household's streams, to be held against helpers' copies. Only what follows a chunk of its
 * core is mended. The frames around the core give anchors, and belong to the cores of the neighbouring windows.
 */
final class Window {
    final int clockPid;
    final long fromTicks;
    final long toTicks;
    final long coreFrom;
    final long coreTo;
    final List<Entry> entries;

    /** How many holes follow a chunk of the core. */
    final long holes;

    /** The undamaged frames by their digests, as many as a survey can name. */
    final Map<Integer, List<Chunk>> knownFrames = new LinkedHashMap<>();

    private final List<FrameStart> frameStarts = new ArrayList<>();

    private record FrameStart(long position, long ticks) {}

    /** {@code coreFrom} and {@code coreTo} are positions in the stream. */
    Window(List<Chunk> chunks, int clockPid, long fromTicks, long toTicks, long coreFrom, long coreTo) {
        this.clockPid = clockPid;
        this.fromTicks = fromTicks;
        this.toTicks = toTicks;
        this.coreFrom = coreFrom;
        this.coreTo = coreTo;
        Entry.Builder builder = new Entry.Builder();
        for (Chunk chunk : chunks) {
            Timestamps stamp = chunk.stamp();
            builder.addOwn(chunk, stamp);
            if (stamp != null) {
                frameStarts.add(new FrameStart(chunk.position(), stamp.decodeTicks()));
            }
        }
        entries = builder.build();
        if (!entries.isEmpty() && isCutFirstFrame(entries.get(0))) {
            entries.add(0, entries.get(0).edge());
        }
        holes = entries.stream()
                .filter(entry -> entry.isHole() && entry.position > coreFrom && entry.position <= coreTo)
                .count();
        for (int from = 0; from < chunks.size() && knownFrames.size() < Wire.MAX_KNOWN_FRAMES; ) {
            List<Chunk> frame = List.copyOf(chunks.subList(from, FrameDigest.endOfFrame(chunks, from)));
            FrameDigest.of(frame).ifPresent(digest -> knownFrames.put(digest, frame));
            from += frame.size();
        }
    }

    private boolean isCutFirstFrame(Entry first) {
        return first.kind == Chunk.Kind.FRAGMENT && first.stamp != null && first.position == coreFrom;
    }

    boolean isInCore(int index) {
        long position = entries.get(index).position;
        return position >= coreFrom && position < coreTo;
    }

    /** Whether a frame with this time can come after all of the household's before a position, and before the rest. */
    boolean fits(Timestamps stamp, long position) {
        return frameStarts.stream()
                .allMatch(start -> start.position() < position
                        ? Ticks.isBefore(start.ticks(), stamp.decodeTicks())
                        : Ticks.isBefore(stamp.decodeTicks(), start.ticks()));
    }
}
