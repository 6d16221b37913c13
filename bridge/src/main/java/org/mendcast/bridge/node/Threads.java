package org.mendcast.bridge.node;

import java.util.concurrent.ThreadFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Named daemon threads, whose failures reach the log. */
public final class Threads {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);

    private Threads() {}

    public static ThreadFactory named(String name) {
        return task -> {
            Thread thread = new Thread(task, "mendcast-" + name);
            thread.setDaemon(true);
            thread.setUncaughtExceptionHandler((failed, failure) -> LOG.error("{} failed", failed.getName(), failure));
            return thread;
        };
    }

    public static Thread start(String name, Runnable task) {
        Thread thread = named(name).newThread(task);
        thread.start();
        return thread;
    }
}
