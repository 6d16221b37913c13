package org.mendcast.engine.failover.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.FrameChannel;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.Channel;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.wire.RecentMap;

/** The feeds that carry the same bytes in step, their repair by packets and by frames, and what came of that. */
final class RepairPath implements ChannelOutput {
    /** Ten seconds of PCRs. The oldest gives way, and would only have shown a lag far too long to merge. */
    private static final int SIGHTINGS_KEPT = 512;

    /** Another feed that delivered for this much longer has packets that a silent one may bring again. */
    private static final long OUTLASTED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Which feed first delivered a packet, and when. */
    record Sighting(Feed feed, long nanos) {}

    final Channel channel;
    final FrameChannel frames;
    final List<Feed> feeds = new ArrayList<>();
    final Backlog backlog;
    final ErrorHistory errors = new ErrorHistory();

    private final SourceSelector selector;
    private final RecentMap<Long, Sighting> sightings = new RecentMap<>(SIGHTINGS_KEPT, () -> {});
    private Feed.@Nullable Origin awaited;
    private @Nullable ServicePids pids;
    private int lastRank;
    private long lastServedNanos;

    RepairPath(
            String serviceName,
            Feed.Origin origin,
            Household household,
            FrameRepair frameRepair,
            SourceSelector selector,
            Overflows overflows) {
        this.selector = selector;
        backlog = new Backlog(overflows);
        frames = frameRepair.open(serviceName, this);
        channel = household.open(frames);
        channel.setShared(origin.asBroadcast());
        frames.setSameMultiplex(() -> channel.report().helpers());
    }

    @Override
    public void onProgram(ProgramMap program) {
        pids = new ServicePids(program);
    }

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
        if (pids != null) {
            ErrorHistory.Verdict verdict = errors.onBlock(packets, pids, arrivalNanos, nowNanos);
            backlog.add(packets, pids, arrivalNanos, verdict.hasGap());
            selector.onBlock(this, verdict, nowNanos);
        }
    }

    /** That of its best feed. */
    int rank() {
        int rank = feeds.isEmpty() ? lastRank : Integer.MAX_VALUE;
        for (Feed feed : feeds) {
            rank = Math.min(rank, feed.rank());
        }
        return rank;
    }

    /** How long none of the household's own tuners has supplied it. */
    long inputSilenceNanos(long nowNanos) {
        long servedNanos = lastServedNanos;
        for (Feed feed : feeds) {
            servedNanos = Math.max(servedNanos, feed.servedNanos());
        }
        return nowNanos - servedNanos;
    }

    boolean hasHelpers() {
        return !channel.report().helpers().isEmpty();
    }

    /** Whether another of its feeds went on when this one had fallen silent. */
    boolean hasOutlasted(Feed silent) {
        return -inputSilenceNanos(silent.servedNanos()) > OUTLASTED_NANOS;
    }

    boolean isAbandoned(long nowNanos) {
        return feeds.isEmpty() && !errors.isFlowing(nowNanos);
    }

    /** Whether its last feed came from there, and has been closed. */
    boolean awaits(Feed.Origin origin) {
        return feeds.isEmpty() && origin.equals(awaited);
    }

    void onLeft(Feed feed) {
        lastRank = rank();
        lastServedNanos = Math.max(lastServedNanos, feed.servedNanos());
        awaited = null;
        feeds.remove(feed);
    }

    void onClosed(Feed.Origin origin) {
        awaited = origin;
    }

    @Nullable
    Sighting sighting(long key) {
        return sightings.get(key);
    }

    void noteSighting(long key, Feed feed, long nowNanos) {
        sightings.put(key, new Sighting(feed, nowNanos));
    }

    void setWatched(boolean watched) {
        channel.setWatched(watched);
        frames.setWatched(watched);
        channel.reserveDelay(frames.wantedShareNanos());
    }

    ChannelReport report() {
        return frames.amend(channel.report());
    }

    void close() {
        frames.close();
        channel.close();
    }
}
