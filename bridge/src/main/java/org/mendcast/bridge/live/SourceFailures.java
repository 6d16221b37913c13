package org.mendcast.bridge.live;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.engine.failover.internal.Feed;

/** How often each source has failed since it last delivered steadily, and when it may be tried again. */
final class SourceFailures {
    private static final long QUICK_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(300);
    private static final long SLOW_RETRY_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final long SPARE_RETRY_NANOS = TimeUnit.SECONDS.toNanos(20);
    private static final int QUICK_RETRIES = 100;

    private record Failure(int count, long atNanos) {}

    private final Map<Feed.Origin, Failure> failures = new HashMap<>();

    int count(Source source) {
        Failure failure = failures.get(Supply.originOf(source));
        return failure == null ? 0 : failure.count();
    }

    void onFailure(Source source, long nowNanos) {
        failures.put(Supply.originOf(source), new Failure(count(source) + 1, nowNanos));
    }

    /** Returns whether it had failed. */
    boolean forgive(Source source) {
        return failures.remove(Supply.originOf(source)) != null;
    }

    /** @param urgent a viewer has no picture */
    boolean isRested(Source source, boolean urgent, long nowNanos) {
        Failure failure = failures.get(Supply.originOf(source));
        if (failure == null) {
            return true;
        }
        long urgentNanos = failure.count() <= QUICK_RETRIES ? QUICK_RETRY_NANOS : SLOW_RETRY_NANOS;
        long spareNanos = Math.min(SPARE_RETRY_NANOS, failure.count() * QUICK_RETRY_NANOS);
        return nowNanos - failure.atNanos() >= (urgent ? urgentNanos : spareNanos);
    }
}
