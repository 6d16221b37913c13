package org.mendcast.bridge.live;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.pool.Lease;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.pool.Tuning;
import org.mendcast.engine.failover.internal.ChannelSources;
import org.mendcast.engine.failover.internal.Feed;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;

/** One source of a channel that is in use: its lease on a tuner, and the engine's feed that the packets go to. */
final class Supply implements Receiver {
    /** A source is sound again, or a spell of damage not yet over, by this much time. */
    static final long PROVEN_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final long SLOW_TUNE_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

    private final BiConsumer<Supply, TunerException> onEnded;
    private final long askedNanos;
    private Source source;
    private int rank;
    private boolean listed = true;
    private Priority priority;
    private @Nullable Lease lease;
    private @Nullable Feed feed;
    private PacketSink tap = (bytes, offset) -> {};

    private Supply(Source source, Priority priority, BiConsumer<Supply, TunerException> onEnded, long nowNanos) {
        this.source = source;
        this.priority = priority;
        this.onEnded = onEnded;
        askedNanos = nowNanos;
    }

    /** Leases the best of some sources. Call {@link #connect} next. */
    static Optional<Supply> lease(
            TunerPool pool,
            List<Source> candidates,
            Priority priority,
            BiConsumer<Supply, TunerException> onEnded,
            long nowNanos) {
        Supply supply = new Supply(candidates.get(0), priority, onEnded, nowNanos);
        return pool.lease(candidates, priority, supply, nowNanos).map(granted -> {
            supply.lease = granted;
            supply.source = candidates.stream()
                    .filter(granted.tuning()::carries)
                    .findFirst()
                    .orElseThrow();
            return supply;
        });
    }

    static Feed.Origin originOf(Source source) {
        TunerChannel channel = source.channel();
        return new Feed.Origin(
                source.tunerUrl() + " " + channel.multiplex(), channel.programNumber(), channel.asBroadcast());
    }

    /** @param tap also gets every packet, before repair does */
    void connect(ChannelSources channel, PacketSink tap, SourceOrder order, long nowNanos) {
        this.tap = tap;
        rank = order.rank(source);
        feed = channel.add(originOf(source), rank, nowNanos);
    }

    /** Finds itself in the lineup as that is now. */
    void follow(SourceOrder order, long nowNanos) {
        Optional<Source> present = order.sources().stream()
                .filter(other -> originOf(other).equals(originOf(source)))
                .findFirst();
        source = present.orElse(source);
        listed = present.isPresent();
        rank = order.sources().stream()
                .filter(other -> covers(other, nowNanos))
                .mapToInt(order::rank)
                .min()
                .orElse(SourceOrder.UNLISTED);
        feed().setRank(rank);
    }

    /** A device may list a channel elsewhere while its present stream still has it. */
    boolean covers(Source other, long nowNanos) {
        return listed
                ? other.equals(source)
                : isServing(nowNanos)
                        && other.tunerUrl().equals(source.tunerUrl())
                        && other.channel().number().equals(source.channel().number());
    }

    Source source() {
        return source;
    }

    int rank() {
        return rank;
    }

    boolean isListed() {
        return listed;
    }

    Priority priority() {
        return priority;
    }

    Tuning tuning() {
        return Objects.requireNonNull(lease).tuning();
    }

    Feed feed() {
        return Objects.requireNonNull(feed);
    }

    boolean isServing(long nowNanos) {
        return feed().isServing(nowNanos);
    }

    /** Whether the service is not coming, and should be by now. */
    boolean isOut(long nowNanos) {
        return !isServing(nowNanos) && (feed().hasServed() || nowNanos - askedNanos > SLOW_TUNE_NANOS);
    }

    /** Whether the multiplex comes in without the service. */
    boolean isOffAir(long nowNanos) {
        return feed().silenceNanos(nowNanos) > SLOW_TUNE_NANOS
                && tuning().isDelivering(nowNanos)
                && tuning().quietNanos(nowNanos) > SLOW_TUNE_NANOS;
    }

    /** Whether it is out, or was damaged within a span. Damage anywhere in the multiplex foretells the service's. */
    boolean wasTroubled(long spanNanos, long nowNanos) {
        return isOut(nowNanos) || tuning().wasTroubled(spanNanos, nowNanos);
    }

    boolean isSteady(long nowNanos) {
        return isServing(nowNanos) && nowNanos - askedNanos > PROVEN_NANOS;
    }

    void setPriority(Priority next, long nowNanos) {
        priority = next;
        Objects.requireNonNull(lease).setPriority(next, nowNanos);
    }

    void close(long nowNanos) {
        Objects.requireNonNull(lease).close(nowNanos);
        feed().close();
    }

    @Override
    public void onPacket(byte[] bytes, int offset, long nowNanos) {
        tap.onPacket(bytes, offset);
        feed().onPacket(bytes, offset, nowNanos);
    }

    @Override
    public void onEnded(TunerException reason, long nowNanos) {
        onEnded.accept(this, reason);
    }
}
