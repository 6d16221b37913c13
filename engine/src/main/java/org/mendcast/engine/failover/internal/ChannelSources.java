package org.mendcast.engine.failover.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.RepairSettings;

/**
 * Makes one stream of all the tuners that deliver a channel. One thread at a time may call it and its feeds.
 *
 * <p>What a device lists cannot tell whether two sources carry the same bytes, so content decides. Each feed starts in
 * a {@link RepairPath} of its own. It joins another when the two deliver the same packets at about the same time, and
 * leaves again when it falls out of step. Paths that stay apart lend each other frames, and the {@link
 * SourceSelector} shows one of them.
 */
public final class ChannelSources {
    /** Repair places a late PCR up to 4 s back, and an early one up to 2 s ahead. */
    private static final long MOST_TOLERATED_LAG_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long MOST_LAG_TO_MERGE_NANOS = TimeUnit.MILLISECONDS.toNanos(1_500);
    private static final long LEAST_TOLERATED_LAG_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private final String serviceName;
    private final Household household;
    private final FrameRepair frameRepair;
    private final SourceSelector selector;
    private final List<Feed> feeds = new ArrayList<>();
    private final Overflows overflows = new Overflows();
    private long toleratedLagNanos;
    private boolean watched = true;

    /** @param serviceName as it is broadcast, not as the household renamed it */
    public ChannelSources(String serviceName, Household household, FrameRepair frameRepair, ChannelOutput output) {
        this.serviceName = serviceName;
        this.household = household;
        this.frameRepair = frameRepair;
        selector = new SourceSelector(output, feeds, overflows);
        setMaxDelay(RepairSettings.DEFAULT.maxDelay());
    }

    /** The counters of {@link #overflows}, before any channel has been opened. */
    public static Map<String, Long> noOverflows() {
        return new Overflows().byName();
    }

    public void setMaxDelay(Duration maxDelay) {
        toleratedLagNanos = Math.max(LEAST_TOLERATED_LAG_NANOS, Math.min(maxDelay.toNanos(), MOST_TOLERATED_LAG_NANOS));
        selector.setMaxDelayNanos(maxDelay.toNanos());
    }

    /** A channel that nobody watches only serves other members. */
    public void setWatched(boolean watched) {
        this.watched = watched;
        selector.paths().forEach(this::configure);
    }

    /** Call it when the tuner is asked, so that the channel can wait a moment for its best source. */
    public Feed add(Feed.Origin origin, int rank, long nowNanos) {
        Feed feed = new Feed(this, origin, rank, overflows, nowNanos);
        feeds.add(feed);
        return feed;
    }

    /** Call a few times a second. */
    public void onTimer(long nowNanos) {
        feeds.forEach(feed -> detachIfLeftBehind(feed, nowNanos));
        selector.review(nowNanos);
        for (RepairPath path : selector.paths()) {
            if (!path.equals(selector.leader()) && path.isAbandoned(nowNanos)) {
                close(path);
            } else {
                configure(path);
            }
        }
        selector.indexAhead();
    }

    /** Whether picture or sound has gone to the output lately. */
    public boolean isPlaying(long nowNanos) {
        return selector.isPlaying(nowNanos);
    }

    /** The service that is being shown. */
    public Optional<ServiceKey> service() {
        return Optional.ofNullable(selector.leader()).flatMap(leader -> leader.channel.service());
    }

    /** Whether the leading source has lost packets lately, or is silent. */
    public boolean isDamaged(long nowNanos) {
        RepairPath leader = selector.leader();
        return leader != null && leader.channel.isDamaged(nowNanos);
    }

    /** Each source counts for the time in which it led. */
    public ChannelReport report() {
        return selector.report();
    }

    /** How often another source has taken over. */
    public long takeovers() {
        return selector.takeovers();
    }

    /** How often each bound was reached, by name. */
    public Map<String, Long> overflows() {
        return overflows.byName();
    }

    public void close() {
        selector.stop();
        List.copyOf(feeds).forEach(Feed::close);
        selector.paths().forEach(this::close);
    }

    boolean leads(RepairPath path) {
        return path.equals(selector.leader());
    }

    void remove(Feed feed) {
        feeds.remove(feed);
    }

    /** A source that was tuned again goes on in its path, which members may have kept supplied meanwhile. */
    RepairPath pathFor(Feed feed) {
        for (RepairPath path : selector.paths()) {
            if (path.awaits(feed.origin)) {
                return path;
            }
        }
        RepairPath path = new RepairPath(serviceName, feed.origin, household, frameRepair, selector, overflows);
        selector.paths().forEach(other -> other.frames.shareFramesWith(path.frames));
        selector.add(path);
        configure(path);
        return path;
    }

    /**
     * When a silent feed returns, it may bring what the others have long delivered. Repair would take that for new, so
     * the feed must prove again that it is in step.
     */
    void detachIfLeftBehind(Feed feed, long nowNanos) {
        RepairPath path = feed.path();
        if (path != null && nowNanos - feed.servedNanos() > toleratedLagNanos && path.hasOutlasted(feed)) {
            feed.leavePath();
        }
    }

    /** A feed has delivered a packet that marks one moment of the broadcast. */
    void onSample(Feed feed, RepairPath own, long key, long nowNanos) {
        RepairPath.Sighting earlier = own.sighting(key);
        boolean byOther = earlier != null && !earlier.feed().equals(feed);
        if (earlier != null && byOther && nowNanos - earlier.nanos() <= toleratedLagNanos) {
            feed.onInStep(nowNanos);
            earlier.feed().onInStep(nowNanos);
        } else if (byOther && feed.hasLostStep(nowNanos) && own.feeds.size() > 1) {
            feed.leavePath();
            return;
        } else {
            own.noteSighting(key, feed, nowNanos);
        }
        for (RepairPath other : selector.paths()) {
            if (!other.equals(own) && mergeIfInStep(feed, own, other, key, nowNanos)) {
                return;
            }
        }
    }

    /** The leading path is kept, or else the one that is ahead. */
    private boolean mergeIfInStep(Feed feed, RepairPath own, RepairPath other, long key, long nowNanos) {
        RepairPath.Sighting earlier = other.sighting(key);
        if (earlier == null
                || !other.feeds.contains(earlier.feed())
                || !earlier.feed().isServing(nowNanos)) {
            return false;
        }
        long lagNanos = nowNanos - earlier.nanos();
        if (lagNanos > Math.min(toleratedLagNanos * 3 / 4, MOST_LAG_TO_MERGE_NANOS)) {
            return false;
        }
        if (!feed.lagBehind(earlier.feed()).onMatch(lagNanos, nowNanos)) {
            return false;
        }
        if (leads(own)) {
            move(earlier.feed(), other, own, key, -lagNanos, nowNanos);
        } else {
            move(feed, own, other, key, lagNanos, nowNanos);
        }
        return true;
    }

    private void move(Feed feed, RepairPath from, RepairPath to, long sinceKey, long behindNanos, long nowNanos) {
        feed.leavePath();
        if (from.feeds.isEmpty() && !leads(from)) {
            close(from);
        }
        feed.join(to, sinceKey, behindNanos, nowNanos);
    }

    private void close(RepairPath path) {
        selector.remove(path);
        path.close();
    }

    /** Members are asked only for what the viewers are shown. */
    private void configure(RepairPath path) {
        path.setWatched(watched && (selector.leader() == null || leads(path)));
    }
}
