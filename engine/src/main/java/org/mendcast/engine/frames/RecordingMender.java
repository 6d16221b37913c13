package org.mendcast.engine.frames;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * Mends a recording, which streams through it, from recordings of the same frames in other multiplexes. It holds a few
 * seconds of each, whatever their length. Every packet that goes in comes out, in order.
 */
public final class RecordingMender implements PacketSink, Closeable {
    private static final long SECOND_NANOS = 1_000_000_000;
    private static final long MAX_DELAY_NANOS = 8 * SECOND_NANOS;
    private static final long MAX_HELD_BYTES = 48 << 20;
    private static final Intake.Limits LIMITS = new Intake.Limits(2 * SECOND_NANOS, 10 * SECOND_NANOS, 64 << 20);

    /** Until the PMTs have come it is not known which packets could be mended, so all of them wait. */
    private static final long TABLES_NANOS = SECOND_NANOS;

    private final Overflows overflows = new Overflows();
    private final Tally tally = new Tally();
    private final List<RecordedHelper> recordings = new ArrayList<>();
    private final List<Helper> helpers = new ArrayList<>();
    private final Playback playback;
    private final HoldQueue queue;
    private final Mender mender;
    private int lastId;

    /** Reads each of the other recordings once through before it returns. */
    public RecordingMender(List<Recording> others, PacketSink output) throws IOException {
        Intake intake = new Intake(LIMITS, overflows);
        HoldQueue.Exit exit = (packets, arrivalNanos, nowNanos) -> {
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                output.onPacket(packets, at);
            }
        };
        queue = new HoldQueue(new Weaver(intake.jumps()), exit, MAX_HELD_BYTES, overflows);
        queue.setMaxDelayNanos(MAX_DELAY_NANOS);
        mender = new Mender(intake, queue, tally, overflows);
        playback = new Playback(intake, this::onBlock);
        try {
            for (Recording other : others) {
                RecordedHelper recording = new RecordedHelper(other, () -> ++lastId, overflows);
                recordings.add(recording);
                helpers.add(recording.helper);
            }
        } catch (IOException failure) {
            close();
            throw failure;
        }
    }

    /** @throws UncheckedIOException if one of the other recordings cannot be read */
    @Override
    public void onPacket(byte[] bytes, int offset) {
        playback.onPacket(bytes, offset);
    }

    /** Mends and passes on what is still held. */
    public void finish() {
        playback.finish();
        advance(true);
        mender.flush(playback.elapsedNanos());
    }

    /** Whether the recording at this place in the list was found to have frames in common with the mended one. */
    public boolean sharesFrames(int other) {
        return recordings.get(other).wasEverProven();
    }

    public FrameReport report() {
        return tally.report(
                (int) recordings.stream().filter(RecordedHelper::wasEverProven).count());
    }

    @Override
    public void close() throws IOException {
        for (RecordedHelper recording : recordings) {
            recording.close();
        }
    }

    private void onBlock(Block block) {
        queue.add(block);
        if (playback.elapsedNanos() < TABLES_NANOS) {
            queue.release(0, playback.elapsedNanos());
        } else {
            advance(false);
        }
    }

    private void advance(boolean ended) {
        long nowNanos = playback.elapsedNanos();
        playback.visitNewChunks(chunk -> recordings.forEach(recording -> recording.onOwnChunk(chunk, nowNanos)));
        try {
            for (RecordedHelper recording : recordings) {
                recording.follow(playback.intake.tracks(), ended, nowNanos);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        for (boolean answered = true; answered; ) {
            mender.advance(Mender.Mode.MEND_PATIENTLY, helpers, nowNanos);
            answered = false;
            for (RecordedHelper recording : recordings) {
                answered |= recording.answer(mender, nowNanos);
            }
        }
    }
}
