package org.mendcast.bridge.recording;

import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

/** Waits for reading and writing that other threads do. */
final class Tasks {
    private Tasks() {}

    /** @throws IOException the task's own, if it failed with one */
    static <T> T await(Future<T> task) throws IOException {
        try {
            return task.get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof IOException failure) {
                throw failure;
            }
            throw new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("The merge was interrupted.", e);
        }
    }
}
