package org.mendcast.bridge.live;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.pool.Lease;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.pool.Tuning;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.repair.Channel;
import org.mendcast.engine.tuner.TunerException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one channel supplied from the household's tuners.
 *
 * <p>One rule covers a second aerial, a slow tune and a dead tuner: while every aerial in use is in trouble, add
 * another. One that fails is dropped and tried again after a pause, and the repair engine bridges the gap if it can.
 * Only the aerial that delivers is held at the viewer's rank, so the others go to any other viewer who needs them. They
 * are given back once one aerial has been clean for some time, whichever that is.
 */
final class Aerials {
    private static final Logger LOG = LoggerFactory.getLogger(Aerials.class);
    private static final int MAX_AERIALS = 3;
    private static final long SLOW_TUNE_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

    /** Fades come in spells, and a second aerial cannot mend the fade that called for it. */
    static final long SPELL_NANOS = TimeUnit.MINUTES.toNanos(5);

    private static final long PROVEN_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final long QUICK_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(300);
    private static final long SLOW_RETRY_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final long SPARE_RETRY_NANOS = TimeUnit.SECONDS.toNanos(20);
    private static final int QUICK_RETRIES = 100;

    private final TunerPool pool;
    private final Channel channel;
    private final List<Feed> feeds = new ArrayList<>();

    /** By tuner URL, until that tuner has delivered steadily again. */
    private final Map<String, Failure> failures = new HashMap<>();

    private Priority claim = Priority.PASSENGER;
    private String channelName = "";
    private @Nullable TunerException lastFailure;

    private record Failure(int count, long atNanos) {}

    Aerials(TunerPool pool, Channel channel) {
        this.pool = pool;
        this.channel = channel;
    }

    /** Takes, ranks and frees tuners. Call a few times a second, and whenever the claim changes. */
    void tend(LineupEntry entry, Priority nextClaim, long nowNanos) {
        claim = nextClaim;
        channelName = entry.number() + " " + entry.name();
        List<Source> sources = entry.playableSources();
        Optional<Feed> leader = leader(nowNanos);
        for (Feed feed : List.copyOf(feeds)) {
            feed.source =
                    sources.stream().filter(feed.tuning()::carries).findFirst().orElse(feed.source);
            feed.forgiveIfSteady(nowNanos);
        }
        leader.filter(feed -> feed.tuning().isDelivering(nowNanos)).ifPresent(feed -> dropNeedless(feed, nowNanos));
        if (wantsAnother(nowNanos)) {
            addOne(sources, nowNanos);
        }
        rank(nowNanos);
    }

    boolean isEmpty() {
        return feeds.isEmpty();
    }

    boolean isDelivering(long nowNanos) {
        for (Feed feed : feeds) {
            if (feed.tuning().isDelivering(nowNanos)) {
                return true;
            }
        }
        return false;
    }

    /** Whether none of the present aerials has handed over a packet yet. */
    boolean isStarting() {
        return feeds.stream().allMatch(feed -> feed.aerial == null);
    }

    /** Whether there is no tuner to be had, or only such as keep failing. */
    boolean isStuck() {
        return feeds.stream().allMatch(feed -> feed.aerial == null && failureCount(feed.source) > 1);
    }

    TunerException whyNoPicture() {
        if (lastFailure != null && isStarting()) {
            return lastFailure;
        }
        return feeds.isEmpty()
                ? new TunerException(TunerException.Kind.BUSY, "All tuners are in use. Stop another stream first.")
                : new TunerException(
                        TunerException.Kind.NO_SIGNAL,
                        "The tuner does not find the channel on the air. Check the aerial, or scan again.");
    }

    List<TuningView> views(long nowNanos) {
        return feeds.stream().map(feed -> feed.tuning().view(nowNanos)).toList();
    }

    void close(long nowNanos) {
        List.copyOf(feeds).forEach(feed -> feed.close(nowNanos));
    }

    /** The first aerial that delivers, or else the latest attempt. */
    private Optional<Feed> leader(long nowNanos) {
        for (Feed feed : feeds) {
            if (feed.tuning().isDelivering(nowNanos)) {
                return Optional.of(feed);
            }
        }
        return feeds.isEmpty() ? Optional.empty() : Optional.of(feeds.get(feeds.size() - 1));
    }

    private void rank(long nowNanos) {
        Feed leader = leader(nowNanos).orElse(null);
        for (Feed feed : List.copyOf(feeds)) {
            boolean spare = claim == Priority.VIEWER && !feed.equals(leader);
            feed.lease().setPriority(spare ? Priority.SECOND_AERIAL : claim, nowNanos);
        }
    }

    private void dropNeedless(Feed leader, long nowNanos) {
        if (feeds.size() < 2) {
            return;
        }
        boolean inSpell = feeds.stream().anyMatch(feed -> feed.tuning().wasDamaged());
        Optional<Feed> enough = feeds.stream()
                .filter(feed -> feed.tuning().isDelivering(nowNanos)
                        && feed.tuning().quietNanos(nowNanos) > (inSpell ? SPELL_NANOS : PROVEN_NANOS))
                .findFirst();
        Feed kept = enough.orElse(leader);
        for (Feed feed : List.copyOf(feeds)) {
            if (!feed.equals(kept) && (enough.isPresent() || !mergeable(kept.source, feed.source))) {
                feed.close(nowNanos);
            }
        }
    }

    private boolean wantsAnother(long nowNanos) {
        if (feeds.isEmpty()) {
            return claim != Priority.LINGERING;
        }
        return claim == Priority.VIEWER
                && feeds.size() < MAX_AERIALS
                && feeds.stream().allMatch(feed -> feed.isInTrouble(nowNanos));
    }

    private void addOne(List<Source> sources, long nowNanos) {
        Optional<Feed> working = leader(nowNanos).filter(feed -> feed.tuning().isDelivering(nowNanos));
        List<Source> candidates = sources.stream()
                .filter(source -> feeds.stream().noneMatch(feed -> feed.comesFrom(source)))
                .filter(source -> working.isEmpty() || mergeable(working.get().source, source))
                .filter(source -> isRested(source, working.isPresent(), nowNanos))
                .toList();
        // A tuner that has just failed must not be chosen over and over while another has not been tried.
        int fewestFailures =
                candidates.stream().mapToInt(this::failureCount).min().orElse(0);
        Priority priority = working.isPresent() ? Priority.SECOND_AERIAL : claim;
        List<Source> freshest = candidates.stream()
                .filter(it -> failureCount(it) == fewestFailures)
                .toList();
        if (!lease(freshest, priority, nowNanos)) {
            lease(candidates, priority, nowNanos);
        }
    }

    private boolean lease(List<Source> candidates, Priority priority, long nowNanos) {
        if (candidates.isEmpty()) {
            return false;
        }
        Feed feed = new Feed(candidates.get(0));
        Optional<Lease> lease = pool.lease(candidates, priority, feed, nowNanos);
        lease.ifPresent(granted -> {
            feed.lease = granted;
            feed.source = candidates.stream()
                    .filter(granted.tuning()::carries)
                    .findFirst()
                    .orElseThrow();
            feeds.add(feed);
        });
        return lease.isPresent();
    }

    private int failureCount(Source source) {
        Failure failure = failures.get(source.tunerUrl());
        return failure == null ? 0 : failure.count();
    }

    private boolean isRested(Source source, boolean spare, long nowNanos) {
        Failure failure = failures.get(source.tunerUrl());
        if (failure == null) {
            return true;
        }
        long urgentNanos = failure.count() <= QUICK_RETRIES ? QUICK_RETRY_NANOS : SLOW_RETRY_NANOS;
        long spareNanos = Math.min(SPARE_RETRY_NANOS, failure.count() * QUICK_RETRY_NANOS);
        return nowNanos - failure.atNanos() >= (spare || claim != Priority.VIEWER ? spareNanos : urgentNanos);
    }

    private static boolean mergeable(Source one, Source other) {
        return one.channel().asBroadcast() && other.channel().asBroadcast() && !one.contradicts(other);
    }

    /**
     * One lease, and the engine's aerial that it feeds from its first packet on, so that repair never waits for a tune.
     */
    private final class Feed implements Receiver {
        Source source;

        @Nullable
        Lease lease;

        @Nullable
        Aerial aerial;

        long joinedNanos;

        Feed(Source source) {
            this.source = source;
        }

        Lease lease() {
            return Objects.requireNonNull(lease);
        }

        Tuning tuning() {
            return lease().tuning();
        }

        boolean comesFrom(Source other) {
            return source.tunerUrl().equals(other.tunerUrl());
        }

        /** A tuner that fails again after a few packets has not recovered, and must not fill the log. */
        void forgiveIfSteady(long nowNanos) {
            if (tuning().isDelivering(nowNanos)
                    && aerial != null
                    && nowNanos - joinedNanos > PROVEN_NANOS
                    && failures.remove(source.tunerUrl()) != null) {
                LOG.info("{} is received through {} again.", channelName, source.tunerUrl());
            }
        }

        boolean isInTrouble(long nowNanos) {
            Tuning tuning = tuning();
            if (tuning.isStarting()) {
                return tuning.quietNanos(nowNanos) > SLOW_TUNE_NANOS;
            }
            return !tuning.isDelivering(nowNanos)
                    || (tuning.wasDamaged() && tuning.quietNanos(nowNanos) < PROVEN_NANOS);
        }

        @Override
        public void onPacket(byte[] bytes, int offset, long nowNanos) {
            if (aerial == null) {
                aerial = join(nowNanos);
            }
            aerial.onPacket(bytes, offset, nowNanos);
        }

        @Override
        public void onEnded(TunerException reason, long nowNanos) {
            boolean outranked = aerial != null && reason.kind() == TunerException.Kind.BUSY;
            close(nowNanos);
            if (outranked) {
                return;
            }
            lastFailure = reason;
            failures.put(source.tunerUrl(), new Failure(failureCount(source) + 1, nowNanos));
            if (aerial != null && claim == Priority.VIEWER && failureCount(source) == 1) {
                LOG.warn("{}: {} Tuning again; its viewers stay connected.", channelName, reason.getMessage());
            }
        }

        void close(long nowNanos) {
            feeds.remove(this);
            lease().close(nowNanos);
            if (aerial != null) {
                aerial.close();
            }
        }

        private Aerial join(long nowNanos) {
            joinedNanos = nowNanos;
            if (isStarting()) {
                channel.setShared(source.channel().asBroadcast());
            } else if (failureCount(source) == 0) {
                LOG.info("{} is also received through {}.", channelName, source.tunerUrl());
            }
            return channel.addAerial(source.channel().programNumber());
        }
    }
}
