package org.mendcast.bridge.peer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;

/** Slow work that is done when something has happened, and now and then besides. Each has a thread of its own. */
@SuppressWarnings("FutureReturnValueIgnored") // The work catches its own failures.
final class Chore implements AutoCloseable {
    private final Node node;
    private final Runnable work;
    private final ScheduledExecutorService thread = new ScheduledThreadPoolExecutor(1, Threads.named("group"));
    private final AtomicBoolean prompted = new AtomicBoolean(true);

    Chore(Node node, Runnable work) {
        this.node = node;
        this.work = work;
    }

    void start(Duration interval) {
        thread.scheduleWithFixedDelay(this::run, 0, interval.toMillis(), MILLISECONDS);
    }

    /** Looks at a cheap condition more often than the work is worth doing. */
    void promptWhen(BooleanSupplier condition, Duration interval) {
        Runnable look = () -> guard(() -> {
            if (condition.getAsBoolean()) {
                prompt();
            }
        });
        thread.scheduleWithFixedDelay(look, interval.toMillis(), interval.toMillis(), MILLISECONDS);
    }

    /** Has the work done soon, once for any number of calls. It does not block, and does nothing before the start. */
    void prompt() {
        try {
            if (!prompted.getAndSet(true)) {
                thread.execute(this::run);
            }
        } catch (RejectedExecutionException closed) {
            // The bridge is stopping.
        }
    }

    private void run() {
        prompted.set(false);
        guard(work);
    }

    private void guard(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException bug) {
            node.problems().report("group upkeep", "Looking after the group failed, which is a bug: " + bug);
        }
    }

    @Override
    public void close() {
        thread.shutdown();
    }
}
