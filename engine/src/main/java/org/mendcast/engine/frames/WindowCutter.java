package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.ts.Clock90kHz;

/** Divides a track into windows: as soon as it can after a hole, and otherwise at a steady pace. */
final class WindowCutter {
    private static final long LONGEST_CORE_TICKS = Clock90kHz.fromMillis(1000);

    /** How far the last window before a jump of the clock, or before the end, reaches past its last known time. */
    private static final long LAST_REACH_TICKS = Clock90kHz.fromMillis(500);

    private static final int MAX_CONTEXT_FRAMES = 4;

    /** With time to spare, sound is anchored this many frames away, beyond a PES packet that the helper may lack. */
    private static final int WIDE_MARGIN_FRAMES = 12;

    /** The first chunk of a frame. */
    private record Start(int index, long ticks) {}

    private final Track track;
    private final int clockPid;

    /** A frame of audio is a single chunk, so there is a second in case the helper's copy of the first is damaged. */
    private final int framesAfterCore;

    private final int framesBeforeCore;

    private long cutPosition;

    WindowCutter(Track track, int clockPid, boolean timeToSpare) {
        this.track = track;
        this.clockPid = clockPid;
        boolean wide = timeToSpare && !track.codec().isVideo();
        framesAfterCore = wide ? WIDE_MARGIN_FRAMES : track.codec().isVideo() ? 1 : 2;
        framesBeforeCore = wide ? WIDE_MARGIN_FRAMES : 1;
    }

    /** Everything before this position has been in the core of a window, or never will be. */
    long cutPosition() {
        return cutPosition;
    }

    /** Passes over what cannot be mended any more, but for the frames that hold the anchor of a hole there. */
    void skipTo(long position) {
        if (position > cutPosition) {
            List<Chunk> chunks = track.chunks();
            int index = contextStart(chunks, track.indexOfByte(position - 1));
            cutPosition = Math.max(
                    cutPosition, index < chunks.size() ? chunks.get(index).position() : 0);
        }
    }

    /** The next window, if the track has come far enough. A core without holes is {@code paceTicks} long or more. */
    @Nullable
    Window next(long paceTicks, boolean ended) {
        List<Chunk> chunks = track.chunks();
        List<Start> starts = new ArrayList<>();
        int end = track.indexOfByte(cutPosition);
        for (; end < chunks.size(); end++) {
            Timestamps stamp = chunks.get(end).stamp();
            if (stamp != null) {
                if (!starts.isEmpty() && isJump(starts.get(starts.size() - 1).ticks(), stamp.decodeTicks())) {
                    break;
                }
                starts.add(new Start(end, stamp.decodeTicks()));
                int last = starts.size() - 1 - framesAfterCore;
                if (last > 0 && span(starts, last) >= LONGEST_CORE_TICKS && canAnchor(chunks, starts, last)) {
                    return windowUpTo(chunks, starts, last);
                }
            }
        }
        if (!starts.isEmpty() && (ended || end < chunks.size())) {
            long toTicks = Clock90kHz.wrap(starts.get(starts.size() - 1).ticks() + LAST_REACH_TICKS);
            return cut(chunks, starts.get(0), chunks.get(end - 1).end(), end, toTicks);
        }
        int last = starts.size() - 1 - framesAfterCore;
        while (last > 0 && !canAnchor(chunks, starts, last)) {
            last--;
        }
        boolean due = last > 0
                && (span(starts, last) >= paceTicks
                        || has(
                                Chunk.Kind.HOLE,
                                chunks,
                                starts.get(0).index(),
                                starts.get(last).index()));
        return due ? windowUpTo(chunks, starts, last) : null;
    }

    private Window windowUpTo(List<Chunk> chunks, List<Start> starts, int lastFrame) {
        Start after = starts.get(lastFrame + framesAfterCore);
        long coreTo = chunks.get(starts.get(lastFrame).index()).position();
        return cut(chunks, starts.get(0), coreTo, after.index(), after.ticks());
    }

    private Window cut(List<Chunk> chunks, Start first, long coreTo, int end, long toTicks) {
        int from = contextStart(chunks, first.index());
        Timestamps context = chunks.get(from).stamp();
        boolean hasContext = context != null && !isJump(context.decodeTicks(), first.ticks());
        cutPosition = coreTo;
        return new Window(
                chunks.subList(hasContext ? from : first.index(), end),
                clockPid,
                context != null && hasContext ? context.decodeTicks() : first.ticks(),
                toTicks,
                chunks.get(first.index()).position(),
                coreTo);
    }

    /** The start of the nearest frames before {@code index} that have some payload. */
    private int contextStart(List<Chunk> chunks, int index) {
        int start = index;
        int frames = 0;
        boolean payload = false;
        boolean enough = false;
        for (int i = index - 1; i >= 0 && !enough; i--) {
            payload |= chunks.get(i).kind() == Chunk.Kind.PAYLOAD;
            if (chunks.get(i).stamp() != null) {
                start = i;
                frames++;
                enough = frames >= framesBeforeCore && (payload || frames >= MAX_CONTEXT_FRAMES);
            }
        }
        return start;
    }

    private static boolean isJump(long fromTicks, long toTicks) {
        long step = Clock90kHz.between(fromTicks, toTicks);
        return step < -Ticks.LONGEST_GAP / 8 || step > Ticks.LONGEST_GAP;
    }

    private static long span(List<Start> starts, int last) {
        return Clock90kHz.between(starts.get(0).ticks(), starts.get(last).ticks());
    }

    private static boolean canAnchor(List<Chunk> chunks, List<Start> starts, int frame) {
        return has(
                Chunk.Kind.PAYLOAD,
                chunks,
                starts.get(frame).index(),
                starts.get(frame + 1).index());
    }

    private static boolean has(Chunk.Kind kind, List<Chunk> chunks, int from, int to) {
        return chunks.subList(from, to).stream().anyMatch(chunk -> chunk.kind() == kind);
    }
}
