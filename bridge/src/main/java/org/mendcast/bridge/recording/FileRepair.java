package org.mendcast.bridge.recording;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.conceal.internal.RecordingConcealer;
import org.mendcast.engine.recording.MergeReport;
import org.mendcast.engine.recording.RecordingMerge;
import org.mendcast.engine.ts.TsPacket;

/** Merges recordings on disk into a new file. */
public final class FileRepair {
    private final IntConsumer onPercent;
    private long totalBytes;
    private long readBytes;
    private int percent = -1;

    private FileRepair(IntConsumer onPercent) {
        this.onPercent = onPercent;
    }

    public static MergeReport run(List<Path> inputs, Path output, IntConsumer onPercent) throws IOException {
        RecordingMerge.checkCount(inputs.size());
        FileRepair repair = new FileRepair(onPercent);
        List<RecordingMerge.Input> recordings = repair.open(inputs, output);
        try (OutputFile file = new OutputFile(checkedOutput(output))) {
            MergeReport report = repair.merge(repair.scan(recordings), file);
            file.complete();
            return report;
        }
    }

    /**
     * The same, and conceals the damage that is left. One recording is enough.
     *
     * @param onConcealed hears for how long the picture was a repeat, and for how long the sound was silence
     */
    public static MergeReport runAndConceal(
            List<Path> inputs, Path output, IntConsumer onPercent, BiConsumer<Duration, Duration> onConcealed)
            throws IOException {
        if (inputs.size() != 1) {
            RecordingMerge.checkCount(inputs.size());
        }
        FileRepair repair = new FileRepair(onPercent);
        List<RecordingMerge.Input> recordings = repair.open(inputs, output);
        try (OutputFile file = new OutputFile(checkedOutput(output))) {
            RecordingConcealer concealer =
                    new RecordingConcealer((bytes, offset) -> file.write(bytes, offset, TsPacket.SIZE));
            MergeReport report = inputs.size() == 1
                    ? SingleRecording.read(inputs.get(0), concealer, repair::onBytesRead)
                    : repair.merge(repair.scan(recordings), (bytes, offset, length) -> {
                        for (int at = offset; at < offset + length; at += TsPacket.SIZE) {
                            concealer.onPacket(bytes, at);
                        }
                    });
            concealer.finish();
            file.complete();
            onConcealed.accept(concealer.counts().picture(), concealer.counts().sound());
            return report;
        } catch (UncheckedIOException writing) {
            throw writing.getCause();
        }
    }

    private List<RecordingMerge.Input> open(List<Path> inputs, Path output) throws IOException {
        List<RecordingMerge.Input> recordings = new ArrayList<>();
        for (Path input : inputs) {
            checkInput(input, output);
            long bytes = Files.size(input);
            totalBytes += inputs.size() == 1 ? bytes : 2 * bytes; // a merge reads each twice
            recordings.add(new RecordingMerge.Input(input.toString(), bytes, () -> Files.newInputStream(input)));
        }
        return recordings;
    }

    /** Two at a time, or three so that none is left over. More would make a disk seek between them. */
    private List<RecordingMerge.Scanned> scan(List<RecordingMerge.Input> recordings) throws IOException {
        ExecutorService readers = Executors.newFixedThreadPool(2 + recordings.size() % 2);
        try {
            List<Future<RecordingMerge.Scanned>> readings = new ArrayList<>();
            for (RecordingMerge.Input recording : recordings) {
                readings.add(readers.submit(() -> recording.scan(this::onBytesRead)));
            }
            List<RecordingMerge.Scanned> scanned = new ArrayList<>();
            for (Future<RecordingMerge.Scanned> reading : readings) {
                scanned.add(Tasks.await(reading));
            }
            return scanned;
        } finally {
            readers.shutdownNow();
        }
    }

    /** Moving the packets in and out costs about as much as merging them, so it has a thread of its own. */
    private MergeReport merge(List<RecordingMerge.Scanned> recordings, RecordingMerge.Output file) throws IOException {
        ExecutorService worker = Executors.newSingleThreadExecutor();
        try {
            return RecordingMerge.run(recordings, file, job -> start(job, worker), this::onBytesRead);
        } finally {
            worker.shutdownNow();
        }
    }

    private static RecordingMerge.Job start(RecordingMerge.Job job, ExecutorService worker) {
        Future<Boolean> done = worker.submit(() -> {
            job.run();
            return true;
        });
        return () -> Tasks.await(done);
    }

    private static void checkInput(Path input, Path output) throws IOException {
        if (!Files.exists(input)) {
            throw new Refusal("There is no file " + input + ". Check the name and the folder.");
        }
        if (!Files.isRegularFile(input)) {
            throw new Refusal(input + " is not a file. Name a recording on disk; a pipe cannot be read twice.");
        }
        if (Files.exists(output) && Files.isSameFile(input, output)) {
            throw new Refusal(output + " is one of the recordings, and they are never overwritten."
                    + " Choose another name for --output.");
        }
    }

    /** A link is followed, so that the file it leads to is replaced and not the link. */
    private static Path checkedOutput(Path output) throws IOException {
        if (Files.exists(output) && !Files.isRegularFile(output)) {
            throw new Refusal(output + " is not a file. Give --output a file name, such as mended.ts.");
        }
        Path target = Files.exists(output) ? output.toRealPath() : output.toAbsolutePath();
        Path folder = target.getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new Refusal("There is no folder " + folder + ". Make it, or choose another --output.");
        }
        if (!Files.isWritable(folder)) {
            throw new Refusal("Cannot write in " + folder + ". Choose another --output.");
        }
        return target;
    }

    private synchronized void onBytesRead(long count) {
        readBytes += count;
        int now = (int) Math.min(100, readBytes * 100 / Math.max(1, totalBytes));
        if (now != percent) {
            percent = now;
            onPercent.accept(now);
        }
    }
}
