package org.mendcast.engine.testing;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.mendcast.engine.recording.RecordingMerge.Job;
import org.mendcast.engine.recording.RecordingMerge.Worker;

/** The two extremes of when a merge's jobs may run, with no thread. */
public final class Workers {
    private Workers() {}

    public static Worker atOnce() {
        return job -> {
            try {
                job.run();
                return () -> {};
            } catch (IOException e) {
                return () -> {
                    throw e;
                };
            }
        };
    }

    /** Runs a job, and those before it, only when it is waited for. */
    public static Worker late() {
        Queue<Job> jobs = new ArrayDeque<>();
        return job -> {
            boolean[] done = {false};
            jobs.add(() -> {
                done[0] = true;
                job.run();
            });
            return () -> {
                while (!done[0]) {
                    jobs.remove().run();
                }
            };
        };
    }
}
