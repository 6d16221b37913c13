package org.mendcast.engine.conceal.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * Keeps every whole audio frame at its time, and puts silence between them.
 *
 * <p>A PES packet that is whole and runs on goes out as it came. Any other is taken apart, and each frame gets a PES
 * packet of its own. Only the first frame of a PES packet has a stamp. Those before its first hole are counted on from
 * that, those after its last hole are counted back from the next stamp, and any between go by the bytes that are lost.
 */
final class AudioTrack extends PesTrack {
    /** With more PES packets or bytes waiting, the first is dealt with as if nothing followed. */
    private static final int MAX_WAITING = 64;

    private static final int MAX_WAITING_BYTES = 128 << 10;

    /** Stamps may be this far out without anything being lost. */
    private static final long JITTER_TICKS = Clock90kHz.fromMillis(35);

    /** A stream in which no frame is found for this long has a format that is not known. */
    private static final long PATIENCE_TICKS = Clock90kHz.fromMillis(2000);

    private static final int AUDIO_STREAM_ID = 0xC0;

    private final AudioFramer framer;
    private final boolean counted;
    private final List<PesUnit> waiting = new ArrayList<>();
    private int streamId = AUDIO_STREAM_ID;
    private long firstStampTicks = Long.MAX_VALUE;
    private long latestStampTicks;
    private long stampStepTicks;

    /** Where the next frame would run on; meaningless while {@link #frameTicks} is 0. */
    private double nextTicks;

    private double frameTicks;

    /** Silence comes in whole frames, and the rest of one gap is carried to the next. */
    private double owedTicks;

    /** The bytes at the start of the first waiting packet that end a frame from the packet before. */
    private int carriedBytes;

    private boolean carriedIsSent;
    private boolean inStep;
    private boolean disturbed;

    /** @param counted its silence is the one that is reported */
    AudioTrack(int pid, Codec codec, boolean counted, TrackContext context, PacketOutput packets) {
        super(pid, false, context, packets);
        this.counted = counted;
        framer = new AudioFramer(codec);
    }

    @Override
    public long offsetFor(Timestamps stamp, boolean afterLoss) {
        long freeTicks = frameTicks > 0 && waiting.isEmpty()
                ? Math.round(nextTicks)
                : Math.max(latestStampTicks + stampStepTicks, frameTicks > 0 ? Math.round(nextTicks) : Long.MIN_VALUE);
        long ticks = context.clock()
                .onStamp(
                        cursor,
                        stamp.decodeTicks(),
                        new ProgramClock.Next(freeTicks, freeTicks, OVERLAP_TICKS),
                        afterLoss);
        if (!afterLoss && !hasJumped() && ticks > latestStampTicks) {
            stampStepTicks = Math.min(OVERLAP_TICKS, ticks - latestStampTicks);
        }
        latestStampTicks = ticks;
        firstStampTicks = Math.min(firstStampTicks, ticks);
        return ticks - stamp.decodeTicks();
    }

    @Override
    public void onUnit(PesUnit unit, @Nullable Timestamps next, boolean lossBeforeNext) {
        waiting.add(unit);
        boolean progressing = true;
        while (progressing && !waiting.isEmpty()) {
            int bytes = waiting.stream().mapToInt(each -> each.payload().length).sum();
            boolean full = waiting.size() > MAX_WAITING || bytes > MAX_WAITING_BYTES;
            if (full) {
                context.counts().count(ConcealmentCounts.Limit.LOOKAHEAD);
            }
            progressing = sendFirst(full);
        }
    }

    @Override
    public void onSourceChange() {
        super.onSourceChange();
        framer.onSourceChange();
    }

    @Override
    long firstWaitingPlace() {
        return waiting.isEmpty() ? Long.MAX_VALUE : waiting.get(0).places()[0];
    }

    @Override
    void flushWaiting() {
        while (!waiting.isEmpty()) {
            sendFirst(true);
        }
    }

    @Override
    void fillUntil(long ticks, long place) {
        if (frameTicks > 0 && ticks > Math.max(Math.round(nextTicks + frameTicks), latestStampTicks + stampStepTicks)) {
            flush();
            output.moveTo(place);
            writeSilence((long) ((ticks - nextTicks) / frameTicks));
        }
    }

    /** Returns false if more must come first. */
    private boolean sendFirst(boolean last) {
        PesUnit unit = waiting.get(0);
        AudioFramer.Window window = new AudioFramer.Window(waiting, last);
        boolean aligned = unit.streamId() != PesUnit.HEADLESS && framer.startsWithHeader(window);
        boolean dated = unit.isIntact() || waiting.stream().skip(1).anyMatch(each -> each.stamp() != null);
        List<AudioFramer.Frame> frames =
                dated || last ? framer.find(window, carriedBytes, aligned || (inStep && !unit.afterLoss())) : null;
        if (frames == null) {
            return false;
        }
        waiting.remove(0);
        streamId = unit.streamId() == PesUnit.HEADLESS ? streamId : unit.streamId();
        disturbed |= unit.afterLoss() || unit.afterJump() || !unit.isIntact();
        if (frames.isEmpty()
                && !framer.hasFoundAny()
                && unit.isIntact()
                && latestStampTicks - firstStampTicks > PATIENCE_TICKS) {
            output.pass(unit);
        } else {
            send(unit, window, frames, times(unit, window, frames, aligned));
        }
        return true;
    }

    /** The time of each frame; NaN where nothing tells it. */
    private double[] times(PesUnit unit, AudioFramer.Window window, List<AudioFramer.Frame> frames, boolean aligned) {
        double[] times = new double[frames.size()];
        Timestamps stamp = unit.stamp();
        double ticks = stamp != null ? stamp.presentTicks() : frameTicks > 0 ? nextTicks : Double.NaN;
        int lastRun = -1;
        for (int i = 0; i < times.length; i++) {
            AudioFramer.Frame frame = frames.get(i);
            double skipped = (double) frame.skippedBytes() / framer.usualBytes(frame);
            boolean midFrame = i == 0 && !aligned && carriedBytes == 0;
            long lost = midFrame ? (long) skipped : skipped == 0 ? 0 : Math.max(1, Math.round(skipped));
            boolean padding = unit.isIntact() && (midFrame || skipped < 0.5);
            times[i] = ticks + (padding ? 0 : lost) * frame.durationTicks();
            ticks = times[i] + frame.durationTicks();
            boolean unanchored = i == 0 && stamp == null && unit.afterLoss();
            lastRun = unanchored || (lost > 0 && !padding) ? i : lastRun;
        }
        Timestamps next = waiting.isEmpty() || waiting.get(0).afterJump()
                ? null
                : waiting.get(0).stamp();
        if (lastRun >= 0 && next != null) {
            int end = frames.get(times.length - 1).to();
            boolean adjoins = end >= window.firstEnd && window.runEnd(end - 1) > window.firstEnd;
            countBack(frames, times, adjoins ? lastRun : times.length, (double) next.presentTicks(), stamp == null);
        }
        return times;
    }

    /** The frames from {@code exactFrom} on end at the next stamp. Earlier guesses must fit before them. */
    private static void countBack(
            List<AudioFramer.Frame> frames, double[] times, int exactFrom, double endTicks, boolean headless) {
        double ticks = endTicks;
        double shift = 0;
        for (int i = times.length - 1; i >= 0; i--) {
            ticks -= frames.get(i).durationTicks();
            if (i >= exactFrom) {
                shift = ticks - times[i];
            } else {
                ticks = Math.min(ticks, times[i] + (headless ? shift : 0));
            }
            times[i] = ticks;
        }
    }

    private void send(PesUnit unit, AudioFramer.Window window, List<AudioFramer.Frame> frames, double[] times) {
        int end =
                frames.isEmpty() ? carriedBytes : frames.get(frames.size() - 1).to();
        boolean whole = unit.isIntact()
                && unit.lengthHolds()
                && end >= window.firstEnd
                && (carriedBytes == 0 || carriedIsSent)
                && frames.stream().allMatch(frame -> frame.skippedBytes() == 0);
        output.moveTo(unit);
        if (whole && (frames.isEmpty() || runsOn(times[0]) || (carriedBytes == 0 && bridgeTo(times[0])))) {
            output.pass(unit);
            if (!frames.isEmpty()) {
                onSent(window, frames.get(times.length - 1), times[times.length - 1]);
            }
        } else {
            write(window.bytes, 0, carriedIsSent ? Math.min(carriedBytes, window.firstEnd) : 0, null);
            for (int i = 0; i < times.length; i++) {
                AudioFramer.Frame frame = frames.get(i);
                carriedIsSent = false;
                disturbed |= frame.skippedBytes() > 0;
                if (bridgeTo(times[i])) {
                    write(window.bytes, frame.from(), Math.min(frame.to(), window.firstEnd), stampAt(times[i]));
                    onSent(window, frame, times[i]);
                }
            }
            disturbed |= end < window.firstEnd;
            output.keepClockOf(unit);
        }
        inStep = end >= window.firstEnd && !unit.shortened();
        carriedBytes = Math.max(0, end - window.firstEnd);
    }

    private boolean runsOn(double ticks) {
        double toleranceTicks = Math.max(frameTicks / 2, disturbed ? 0 : (double) JITTER_TICKS);
        return frameTicks == 0 ? !Double.isNaN(ticks) : Math.abs(ticks - nextTicks) <= toleranceTicks;
    }

    /** Writes silence up to a frame's time. Returns false if that time has passed, or is not known. */
    private boolean bridgeTo(double ticks) {
        if (runsOn(ticks)) {
            return true;
        }
        if (frameTicks == 0 || !(ticks > nextTicks)) {
            return false;
        }
        owedTicks += ticks - nextTicks;
        long frames = Math.round(owedTicks / frameTicks);
        owedTicks -= frames * frameTicks;
        writeSilence(frames);
        return true;
    }

    private void onSent(AudioFramer.Window window, AudioFramer.Frame frame, double ticks) {
        framer.onSent(window, frame);
        frameTicks = frame.durationTicks();
        nextTicks = ticks + frameTicks;
        carriedIsSent = true;
        disturbed = false;
    }

    private void writeSilence(long frames) {
        byte[] silence = frames > 0 ? framer.silence() : null;
        for (long i = 0; i < frames && silence != null; i++) {
            write(silence, 0, silence.length, stampAt(nextTicks));
            nextTicks += frameTicks;
            context.counts().addSound(counted ? frameTicks : 0);
        }
        disturbed = true;
    }

    private void write(byte[] bytes, int from, int to, @Nullable Timestamps stamp) {
        output.write(PesHeader.write(streamId, to - from, stamp), bytes, from, to, stamp != null);
    }

    private static Timestamps stampAt(double ticks) {
        return new Timestamps(Math.round(ticks), Math.round(ticks), true);
    }
}
