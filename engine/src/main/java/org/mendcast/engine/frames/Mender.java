package org.mendcast.engine.frames;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mendcast.engine.frames.Message.Reply;

/** The asker's side, the same for a live channel and a recording: mends the tracks of an intake from helpers. */
final class Mender {
    /** What is done with the blocks that come now. */
    enum Mode {
        /** They leave as soon as the examinations under way allow. */
        PASS,
        /** Tracks that have a helper are examined. */
        MEND,
        /** As {@link #MEND}, and the other tracks wait for a helper until they are due. */
        MEND_PATIENTLY
    }

    private final Intake intake;
    private final HoldQueue queue;
    private final Tally tally;
    private final Overflows overflows;
    private final Map<Track, TrackMender> tracks = new LinkedHashMap<>();

    Mender(Intake intake, HoldQueue queue, Tally tally, Overflows overflows) {
        this.intake = intake;
        this.queue = queue;
        this.tally = tally;
        this.overflows = overflows;
    }

    /** Asks, splices and releases whatever can be by now. */
    void advance(Mode mode, List<Helper> helpers, long nowNanos) {
        if (mode == Mode.PASS && !isBusy()) {
            flush(nowNanos);
            return;
        }
        tracks.keySet().retainAll(intake.tracks());
        long settledSequence = Long.MAX_VALUE;
        for (Track track : intake.tracks()) {
            TrackMender mender = tracks.computeIfAbsent(
                    track, each -> new TrackMender(each, intake.clockPid(each), queue, tally, overflows));
            List<Helper.Source> sources = mode == Mode.PASS ? List.of() : sources(track, helpers, nowNanos);
            if (!sources.isEmpty()) {
                mender.examine(sources, intake.hasEnded());
            }
            mender.advance(nowNanos);
            boolean more = !sources.isEmpty() || mode == Mode.MEND_PATIENTLY;
            settledSequence = Math.min(settledSequence, mender.settledSequence(more));
        }
        queue.release(settledSequence, nowNanos);
    }

    /** Call {@link #advance} afterwards. */
    void onReply(Helper from, Reply reply, long nowNanos) {
        tracks.values().forEach(track -> track.onReply(from, reply, nowNanos));
    }

    boolean isBusy() {
        return !tracks.isEmpty() && tracks.values().stream().anyMatch(TrackMender::isBusy);
    }

    /** Gives up what is under way, and releases everything. */
    void flush(long nowNanos) {
        tracks.clear();
        queue.release(Long.MAX_VALUE, nowNanos);
    }

    private static List<Helper.Source> sources(Track track, List<Helper> helpers, long nowNanos) {
        return helpers.stream()
                .map(helper -> helper.source(track.pid(), nowNanos))
                .filter(Objects::nonNull)
                .sorted(Comparator.comparingInt(Helper.Source::strikes)
                        .thenComparingLong(source -> source.helper.roundTripNanos()))
                .toList();
    }
}
