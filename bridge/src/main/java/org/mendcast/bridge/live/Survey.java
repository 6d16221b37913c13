package org.mendcast.bridge.live;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.pool.Lease;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;

/**
 * Finds out which services lie behind the channels of a device that does not tell, by tuning them one at a time with
 * an idle tuner. The lineup keeps what their PATs say, so each channel is visited once. Call it under the engine lock.
 */
final class Survey implements Receiver {
    private static final long VISIT_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final long REVISIT_NANOS = TimeUnit.HOURS.toNanos(1);

    private final TunerPool pool;
    private final Lineup lineup;

    /** Visits that taught nothing; they expire, so it holds no more than an hour's worth. */
    private final Map<Source, Long> fruitless = new HashMap<>();

    private @Nullable Visit visit;

    private record Visit(Source source, Lease lease, long startNanos) {}

    Survey(TunerPool pool, Lineup lineup) {
        this.pool = pool;
        this.lineup = lineup;
    }

    /** Goes on looking for these services; with none, it frees its tuner. */
    void lookFor(List<ServiceKey> services, long nowNanos) {
        if (services.isEmpty()) {
            leave(nowNanos);
            return;
        }
        fruitless.values().removeIf(visitedNanos -> nowNanos - visitedNanos > REVISIT_NANOS);
        List<Source> unknown = lineup.entries().stream()
                .flatMap(entry -> entry.playableSources().stream())
                .filter(source -> mayCarry(source, services) && !fruitless.containsKey(source))
                .toList();
        if (visit != null && unknown.contains(visit.source())) {
            if (nowNanos - visit.startNanos() > VISIT_NANOS) {
                fruitless.put(visit.source(), nowNanos);
                leave(nowNanos);
            }
            return;
        }
        leave(nowNanos);
        Set<String> busyDevices = new HashSet<>();
        for (Source source : unknown) {
            if (visit == null && busyDevices.add(source.tunerUrl())) {
                visit = pool.lease(List.of(source), Priority.BACKGROUND, this, nowNanos)
                        .map(lease -> new Visit(source, lease, nowNanos))
                        .orElse(null);
            }
        }
    }

    @Override
    public void onPacket(byte[] bytes, int offset, long nowNanos) {
        // The pool reads the PAT of whatever is tuned.
    }

    @Override
    public void onEnded(TunerException reason, long nowNanos) {
        if (visit != null) {
            // A busy device says nothing about the channel, which gets another turn soon.
            boolean busy = reason.kind() == TunerException.Kind.BUSY;
            fruitless.put(visit.source(), busy ? nowNanos - REVISIT_NANOS + VISIT_NANOS : nowNanos);
            visit = null;
        }
    }

    private void leave(long nowNanos) {
        if (visit != null) {
            visit.lease().close(nowNanos);
            visit = null;
        }
    }

    private static boolean mayCarry(Source source, List<ServiceKey> services) {
        int program = source.channel().programNumber();
        return source.service().isEmpty()
                && source.channel().asBroadcast()
                && (program == TunerChannel.UNKNOWN || services.stream().anyMatch(it -> it.programNumber() == program));
    }
}
