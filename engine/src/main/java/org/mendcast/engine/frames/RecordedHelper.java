package org.mendcast.engine.frames;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.IntSupplier;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Pair;
import org.mendcast.engine.frames.Message.Query;

/**
 * A recording from another transmitter, acting as a helper. It may begin hours before or after the household's and
 * have other gaps, so its index says which moment of it the household's has reached, and it is played a little ahead
 * of that.
 */
final class RecordedHelper implements Closeable {
    private static final long SECOND_NANOS = 1_000_000_000;
    private static final long HISTORY_NANOS = 14 * SECOND_NANOS;
    private static final Intake.Limits LIMITS = new Intake.Limits(SECOND_NANOS, HISTORY_NANOS, 64 << 20);

    /** More than multiplexers differ in how early they send a frame. */
    private static final long LEAD_NANOS = 2 * SECOND_NANOS;

    /** Going back means reading from the start. It takes a repeated programme or a spliced file to need it. */
    private static final int MAX_REWINDS = 8;

    final Helper helper;
    private final Recording recording;
    private final Overflows overflows;
    private final ChunkIndex index;
    private final ArrayDeque<Query> queries = new ArrayDeque<>();
    private final Backoff probes = new Backoff();
    private RecordingReader reader;
    private int rewinds;
    private boolean located;
    private boolean everProven;
    private long offsetNanos;
    private long confirmedNanos;
    private long rivalOffsetNanos;

    RecordedHelper(Recording recording, IntSupplier ids, Overflows overflows) throws IOException {
        this.recording = recording;
        this.overflows = overflows;
        helper = new Helper((query, nowNanos) -> queries.addLast(query), ids);
        index = new ChunkIndex(recording, overflows);
        reader = new RecordingReader(recording, LIMITS, overflows);
    }

    boolean wasEverProven() {
        return everProven;
    }

    /** Takes a new place only from two chunks in a row, and only when the old one has stopped being confirmed. */
    void onOwnChunk(Chunk chunk, long nowNanos) {
        index.nanosOf(chunk.hash()).ifPresent(nanos -> {
            long seenNanos = nanos - nowNanos;
            if (located && Math.abs(seenNanos - offsetNanos) < SECOND_NANOS) {
                confirmedNanos = nowNanos;
            } else if (!located
                    || (Math.abs(seenNanos - rivalOffsetNanos) < SECOND_NANOS
                            && nowNanos - confirmedNanos > SECOND_NANOS)) {
                located = true;
                offsetNanos = seenNanos;
                confirmedNanos = nowNanos;
                helper.forget();
                probes.reset();
            }
            rivalOffsetNanos = seenNanos;
        });
    }

    /** Plays on to where the household's recording is, and renews the proof if that is due. */
    void follow(List<Track> ownTracks, boolean lastChance, long nowNanos) throws IOException {
        if (!located) {
            return;
        }
        playTo(nowNanos + offsetNanos + LEAD_NANOS);
        if (helper.takeWishForProof()) {
            probes.hurry();
        }
        if (lastChance || probes.take(SECOND_NANOS / 8, 2 * SECOND_NANOS, nowNanos)) {
            List<Pair> pairs = Proof.match(Proof.sample(ownTracks), reader.playback.intake.tracks());
            helper.onOffer(new Offer(0, 0, pairs), nowNanos);
            everProven |= !pairs.isEmpty();
        }
    }

    /** Whether there was anything to answer. */
    boolean answer(Mender mender, long nowNanos) {
        boolean asked = !queries.isEmpty();
        Responder responder = new Responder(reader.playback.intake, overflows);
        while (!queries.isEmpty()) {
            responder.answer(queries.removeFirst()).forEach(reply -> mender.onReply(helper, reply, nowNanos));
        }
        return asked;
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }

    private void playTo(long targetNanos) throws IOException {
        if (reader.playback.elapsedNanos() - targetNanos > HISTORY_NANOS / 2 && rewinds < MAX_REWINDS) {
            rewinds++;
            reader.close();
            reader = new RecordingReader(recording, LIMITS, overflows);
        }
        Intake intake = reader.playback.intake;
        while (reader.playback.elapsedNanos() < targetNanos && !intake.hasEnded()) {
            if (targetNanos - reader.playback.elapsedNanos() > HISTORY_NANOS) {
                intake.sleep();
            } else {
                intake.wake();
            }
            reader.readMore();
        }
    }
}
