package org.mendcast.engine.recording;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.mendcast.engine.frames.FrameReport;
import org.mendcast.engine.frames.Recording;
import org.mendcast.engine.frames.RecordingMender;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.recording.MergeReport.Use;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * Merges recordings of one broadcast into the first of them. Each is read twice: once for landmarks that line them up,
 * and once to merge. Those that share no packet with the rest are tried frame by frame, as another transmitter's.
 */
public final class RecordingMerge {
    static final int MOST_INPUTS = Witnesses.MOST;

    /** Of all recordings together. A search for the end of a long hole takes several at once. */
    private static final int BATCHES_AHEAD = 16;

    /**
     * Takes whole packets, in a job of the {@link Worker}'s, and may throw {@link UncheckedIOException}. The bytes are
     * the caller's again after.
     */
    @FunctionalInterface
    public interface Output {
        void write(byte[] bytes, int offset, int length);
    }

    /** Some reading of a recording or writing to the output, or the wait for that. */
    @FunctionalInterface
    public interface Job {
        void run() throws IOException;
    }

    /** Runs jobs one at a time and in the order of their start, perhaps beside the merge. When makes no difference. */
    @FunctionalInterface
    public interface Worker {
        /** Returns what waits until the job has run, and throws what it threw. */
        Job start(Job job);
    }

    /**
     * @param name what to call it in messages
     * @param expectedBytes tells how closely to sample it, and need not be exact; 0 if it is not known
     */
    public record Input(String name, long expectedBytes, Recording recording) {
        /** The first reading, which may run beside those of other recordings. */
        public Scanned scan(LongConsumer onBytesRead) throws IOException {
            return new Scanned(this, Census.take(this, onBytesRead));
        }
    }

    /** A recording that has been read once. It serves one merge. */
    public static final class Scanned {
        private final Input input;
        private final Census census;

        private Scanned(Input input, Census census) {
            this.input = input;
            this.census = census;
        }
    }

    private final List<Input> inputs;
    private final Worker worker;
    private final LongConsumer onBytesRead;
    private final List<Census> censuses;
    private final Use[] uses;
    private final Tally tally = new Tally();

    private RecordingMerge(List<Scanned> recordings, Worker worker, LongConsumer onBytesRead) {
        inputs = recordings.stream().map(scanned -> scanned.input).toList();
        censuses = recordings.stream().map(scanned -> scanned.census).toList();
        this.worker = worker;
        this.onBytesRead = onBytesRead;
        uses = new Use[inputs.size()];
        Arrays.fill(uses, Use.NOTHING_IN_COMMON);
        uses[0] = Use.OWN;
    }

    /**
     * @param onBytesRead hears of progress, in the second reading
     * @throws RecordingException perhaps after packets were written
     */
    public static MergeReport run(List<Scanned> recordings, Output output, Worker worker, LongConsumer onBytesRead)
            throws IOException {
        checkCount(recordings.size());
        try {
            return new RecordingMerge(recordings, worker, onBytesRead).run(output);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private static Output oneByOne(PacketSink sink) {
        return (bytes, offset, length) -> {
            for (int at = offset; at < offset + length; at += TsPacket.SIZE) {
                sink.onPacket(bytes, at);
            }
        };
    }

    public static void checkCount(int recordings) throws RecordingException {
        if (recordings < 2 || recordings > MOST_INPUTS) {
            throw new RecordingException("Name from 2 to " + MOST_INPUTS + " recordings of the broadcast, not "
                    + recordings + ". Your own comes first.");
        }
    }

    private MergeReport run(Output output) throws IOException {
        List<Course> courses = lineUp();
        List<Integer> strangers = IntStream.range(0, uses.length)
                .filter(n -> uses[n] == Use.NOTHING_IN_COMMON)
                .boxed()
                .toList();
        FrameReport frames = FrameReport.NONE;
        if (strangers.isEmpty()) {
            splice(courses, output);
        } else {
            List<Recording> far =
                    strangers.stream().map(n -> inputs.get(n).recording()).toList();
            try (RecordingMender mender =
                    new RecordingMender(far, (packet, at) -> output.write(packet, at, TsPacket.SIZE))) {
                splice(courses, oneByOne(mender));
                mender.finish();
                for (int n = 0; n < far.size(); n++) {
                    uses[strangers.get(n)] = mender.sharesFrames(n) ? Use.FRAMES : Use.NOTHING_IN_COMMON;
                }
                frames = mender.report();
            }
        }
        if (Arrays.stream(uses).skip(1).allMatch(use -> use == Use.NOTHING_IN_COMMON)) {
            throw new RecordingException(inputs.get(0).name() + " has nothing in common with "
                    + (inputs.size() == 2 ? inputs.get(1).name() : "the other recordings")
                    + ". Use recordings of the same channel that overlap in time and were not converted.");
        }
        return report(frames);
    }

    /** A recording may overlap the first only by way of another, so they are tried until none more joins. */
    private List<Course> lineUp() {
        BitSet mediaPids = censuses.get(0).mediaPids;
        List<Landmarks> landmarks = censuses.stream().map(Census::takeLandmarks).toList();
        for (int n = 0; n < uses.length; n++) {
            if (censuses.get(n).clock().timeLinesApartTicks() > 0) {
                landmarks.get(n).forgetDates();
            }
            landmarks.get(n).finish(mediaPids.isEmpty() ? null : censuses.get(n).mediaPids);
        }
        Atlas atlas = new Atlas(landmarks.get(0));
        for (boolean joined = true; joined; ) {
            joined = false;
            for (int n = 1; n < uses.length; n++) {
                if (uses[n] == Use.NOTHING_IN_COMMON && atlas.join(landmarks.get(n))) {
                    uses[n] = Use.PACKETS;
                    joined = true;
                }
            }
        }
        return landmarks.stream().map(atlas::course).toList();
    }

    private void splice(List<Course> courses, Output output) throws IOException {
        List<Reel> reels = new ArrayList<>();
        RecordingClock clock = censuses.get(0).clock();
        int clockPid = clock.isTrusted() ? censuses.get(0).clockPid() : TsPacket.NULL_PID;
        Reel.Shared shared = new Reel.Shared(clockPid, clock, new Repeats(), reels);
        int[] suppliersByPid = new int[TsPacket.PID_COUNT];
        Arrays.fill(suppliersByPid, Witnesses.OWN);
        Outbox outbox = new Outbox(output, worker);
        int batchesAhead = Math.max(1, BATCHES_AHEAD / uses.length);
        try {
            for (int n = 0; n < uses.length; n++) {
                if (uses[n] != Use.NOTHING_IN_COMMON) {
                    long packets = censuses.get(n).packets;
                    Feed feed =
                            new Feed(inputs.get(n).recording().open(), outbox::startReading, batchesAhead, onBytesRead);
                    Spool spool = new Spool(feed, packets);
                    reels.add(new Reel(spool, courses.get(n), packets, 1 << n, shared));
                    BitSet wanted = censuses.get(0).wantedOf(censuses.get(n));
                    for (int pid = wanted.nextSetBit(0); pid >= 0; pid = wanted.nextSetBit(pid + 1)) {
                        suppliersByPid[pid] |= 1 << n;
                    }
                }
            }
            Window window = new Window(reels, suppliersByPid, shared.repeats());
            Lockstep lockstep = new Lockstep(reels, suppliersByPid, window, tally, outbox::add);
            new Splicer(shared, window, lockstep, tally, outbox::add).run();
            outbox.finish();
        } finally {
            for (Reel reel : reels) {
                reel.spool.close();
            }
        }
    }

    private MergeReport report(FrameReport frames) {
        List<MergeReport.Input> rows = new ArrayList<>();
        for (int n = 0; n < uses.length; n++) {
            Census census = censuses.get(n);
            rows.add(new MergeReport.Input(
                    inputs.get(n).name(), uses[n], census.packets, census.flaggedPackets, census.skippedBytes));
        }
        return new MergeReport(rows, tally.byPid(), frames.mendedHoles(), frames.rebuiltPackets());
    }
}
