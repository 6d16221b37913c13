package org.mendcast.engine.recording;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import org.mendcast.engine.recording.RecordingMerge.Worker;
import org.mendcast.engine.testing.Take;
import org.mendcast.engine.testing.Workers;

/** The outcome of merging recordings in memory, which are named 0.ts, 1.ts and so on. */
@SuppressWarnings("ArrayRecordComponent")
record Merged(byte[] bytes, MergeReport report) {
    static Merged of(Take... takes) throws IOException {
        return of(Arrays.stream(takes).map(Take::bytes).toArray(byte[][]::new));
    }

    static Merged of(byte[]... recordings) throws IOException {
        return of(Workers.late(), recordings);
    }

    static Merged of(Worker worker, byte[]... recordings) throws IOException {
        List<RecordingMerge.Scanned> inputs = new ArrayList<>();
        for (byte[] recording : recordings) {
            inputs.add(new RecordingMerge.Input(
                            inputs.size() + ".ts", recording.length, () -> new ByteArrayInputStream(recording))
                    .scan(count -> {}));
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        MergeReport report = RecordingMerge.run(inputs, out::write, worker, count -> {});
        return new Merged(out.toByteArray(), report);
    }

    Take take() {
        return Take.of(bytes);
    }

    long sum(ToLongFunction<MergeReport.Pid> figure) {
        return report.pids().stream().mapToLong(figure).sum();
    }

    /** How many of a take's packets remain when the output has been searched for them one after another. */
    int lacksInOrder(Take wanted) {
        int found = 0;
        for (byte[] packet : take().packets()) {
            found += found < wanted.size()
                            && Arrays.equals(packet, wanted.packets().get(found))
                    ? 1
                    : 0;
        }
        return wanted.size() - found;
    }
}
