package org.mendcast.engine.recording;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.mendcast.engine.recording.RecordingMerge.Job;
import org.mendcast.engine.recording.RecordingMerge.Output;
import org.mendcast.engine.recording.RecordingMerge.Worker;

/**
 * Leaves the copying of merged packets to the worker, and notes only where they lie in the spools. Only a reading
 * overwrites a spool's bytes, so all that has been noted is sent off before each. That also bounds what is noted.
 */
final class Outbox {
    /** With this many on their way, the merge waits. */
    private static final int MOST_PARCELS = 32;

    private final class Parcel implements Job {
        final List<byte[]> buffers = new ArrayList<>();

        /** For each buffer, where its packets begin and end. */
        int[] bounds = new int[256];

        @Override
        public void run() throws IOException {
            try {
                for (int n = 0; n < buffers.size(); n++) {
                    output.write(buffers.get(n), bounds[2 * n], bounds[2 * n + 1] - bounds[2 * n]);
                }
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
        }
    }

    private final Output output;
    private final Worker worker;
    private final Queue<Job> deliveries = new ArrayDeque<>();
    private Parcel parcel = new Parcel();

    Outbox(Output output, Worker worker) {
        this.output = output;
        this.worker = worker;
    }

    /** Takes packets that lie in a spool. It may throw {@link UncheckedIOException} for earlier ones. */
    void add(byte[] bytes, int offset, int length) {
        int at = 2 * parcel.buffers.size();
        if (at > 0 && parcel.bounds[at - 1] == offset && parcel.buffers.get(at / 2 - 1) == bytes) {
            parcel.bounds[at - 1] += length;
            return;
        }
        parcel.bounds = at < parcel.bounds.length ? parcel.bounds : Arrays.copyOf(parcel.bounds, 2 * at);
        parcel.buffers.add(bytes);
        parcel.bounds[at] = offset;
        parcel.bounds[at + 1] = offset + length;
        awaitAllBut(MOST_PARCELS);
    }

    /** Starts a job that may overwrite packets which have been added. */
    Job startReading(Job reading) {
        send();
        return worker.start(reading);
    }

    /** Returns when the output has all. */
    void finish() {
        send();
        awaitAllBut(0);
    }

    private void send() {
        if (!parcel.buffers.isEmpty()) {
            deliveries.add(worker.start(parcel));
            parcel = new Parcel();
        }
    }

    private void awaitAllBut(int parcels) {
        try {
            while (deliveries.size() > parcels) {
                deliveries.remove().run();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
