package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.List;
import org.mendcast.engine.frames.Message.Reply;
import org.mendcast.engine.ts.Clock90kHz;

/** Has one track examined, several windows at a time, and splices the results in order. */
final class TrackMender {
    /** With this many under way no more are begun, and the stream leaves unexamined when it is due. */
    private static final int MAX_EXAMINATIONS = 32;

    private static final long AMPLE_DELAY_NANOS = 5_000_000_000L;
    private static final long SLOWEST_PACE_TICKS = Clock90kHz.fromMillis(400);
    private static final long FASTEST_PACE_TICKS = Clock90kHz.fromMillis(80);

    private final Track track;
    private final HoldQueue queue;
    private final Tally tally;
    private final Overflows overflows;
    private final WindowCutter cutter;
    private final Splicer splicer;
    private final ArrayDeque<Examination> examinations = new ArrayDeque<>();
    private long seenPosition;

    TrackMender(Track track, int clockPid, HoldQueue queue, Tally tally, Overflows overflows) {
        this.track = track;
        this.queue = queue;
        this.tally = tally;
        this.overflows = overflows;
        this.cutter = new WindowCutter(track, clockPid, queue.maxDelayNanos() >= AMPLE_DELAY_NANOS);
        this.splicer = new Splicer(track, clockPid, queue, tally);
    }

    /** Begins to examine what has come since the last call. */
    void examine(List<Helper.Source> sources, boolean ended) {
        if (track.position() == seenPosition && !ended) {
            return;
        }
        seenPosition = track.position();
        CarrierLog carriers = track.carriers();
        int held = carriers.indexOfSequence(queue.releasedSequence());
        if (held == carriers.size() || queue.isEmpty()) {
            return;
        }
        cutter.skipTo(carriers.get(held).position());
        long paceTicks = Math.max(
                FASTEST_PACE_TICKS, Math.min(SLOWEST_PACE_TICKS, Clock90kHz.fromNanos(queue.maxDelayNanos() / 6)));
        while (examinations.size() < MAX_EXAMINATIONS) {
            Window window = cutter.next(paceTicks, ended);
            if (window == null) {
                return;
            }
            long deadlineNanos = queue.deadlineNanos(sequenceOfByte(window.coreTo));
            examinations.addLast(new Examination(window, sources, deadlineNanos, tally, overflows));
        }
        overflows.count(Overflows.Limit.EXAMINATIONS);
    }

    void advance(long nowNanos) {
        examinations.forEach(examination -> examination.advance(nowNanos));
        while (!examinations.isEmpty()) {
            Examination oldest = examinations.getFirst();
            splicer.splice(oldest.window, oldest.takeFinished(!track.codec().isVideo()));
            if (!oldest.isOver()) {
                return;
            }
            examinations.removeFirst();
        }
    }

    void onReply(Helper from, Reply reply, long nowNanos) {
        examinations.forEach(examination -> examination.onReply(from, reply, nowNanos));
    }

    boolean isBusy() {
        return !examinations.isEmpty();
    }

    /** The first packet before which something may still be put in. */
    long settledSequence(boolean moreWillBeExamined) {
        if (isBusy()) {
            return sequenceOfByte(examinations.getFirst().window.coreFrom);
        }
        return moreWillBeExamined ? sequenceOfByte(cutter.cutPosition()) : Long.MAX_VALUE;
    }

    private long sequenceOfByte(long position) {
        int index = track.carriers().indexOfByte(position);
        return index < track.carriers().size() ? track.carriers().get(index).sequence() : Long.MAX_VALUE;
    }
}
