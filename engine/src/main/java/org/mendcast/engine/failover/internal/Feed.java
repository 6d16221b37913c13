package org.mendcast.engine.failover.internal;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.psi.ProgramFollower;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.ts.TsPacket;

/** One tuner's packets on their way into a channel, and whether the service is among them. */
public final class Feed {
    /** Radio through a PID filter pauses for 100 ms, and sound comes in bunches up to 400 ms apart. */
    static final long SILENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private static final long LOST_STEP_NANOS = TimeUnit.SECONDS.toNanos(1);

    /**
     * What a feed is tuned to.
     *
     * @param id equal for feeds from one device and multiplex
     * @param programNumber -1 for the stream's first program
     * @param asBroadcast false if the device builds the stream, which then matches no other receiver's
     */
    public record Origin(String id, int programNumber, boolean asBroadcast) {}

    final Origin origin;
    final long addedNanos;

    private final ChannelSources sources;
    private final ProgramFollower follower;
    private final EarlyPackets early;
    private final Map<Origin, SteadyLag> lags = new HashMap<>();
    private @Nullable ServicePids pids;
    private @Nullable RepairPath path;
    private @Nullable Aerial aerial;
    private int rank;
    private boolean served;
    private boolean closed;
    private long servedNanos;
    private long inStepNanos;
    private long remembersUntilNanos;
    private long lastPcr90kHz = -1;
    private long lastPcrNanos;

    Feed(ChannelSources sources, Origin origin, int rank, Overflows overflows, long nowNanos) {
        this.sources = sources;
        this.origin = origin;
        this.rank = rank;
        addedNanos = nowNanos;
        servedNanos = nowNanos;
        lastPcrNanos = nowNanos;
        early = new EarlyPackets(overflows);
        follower = new ProgramFollower(origin.programNumber(), program -> pids = new ServicePids(program));
    }

    /** Takes every packet that the tuner delivers, flagged ones and other programs' too. */
    public void onPacket(byte[] bytes, int offset, long nowNanos) {
        if (closed) {
            return;
        }
        if (!TsPacket.isFlagged(bytes, offset)) {
            follower.onPacket(bytes, offset);
            judge(bytes, offset, nowNanos);
            remember(bytes, offset, nowNanos);
        }
        if (aerial != null) {
            aerial.onPacket(bytes, offset, nowNanos);
        }
    }

    /** Sources of a lower rank are preferred. Equal ranks are for those that are expected to be the same. */
    public void setRank(int rank) {
        this.rank = rank;
    }

    /** Whether the service's picture or sound has ever come. */
    public boolean hasServed() {
        return served;
    }

    /** Whether the service's picture or sound is coming now, whatever the rest of the multiplex does. */
    public boolean isServing(long nowNanos) {
        return served && nowNanos - servedNanos < SILENCE_NANOS;
    }

    /** The time since picture or sound last came, or since the tuner was asked. */
    public long silenceNanos(long nowNanos) {
        return nowNanos - servedNanos;
    }

    /** Whether it is, or is merged with, the source that viewers are shown. */
    public boolean isLeading() {
        return path != null && sources.leads(path);
    }

    /** Hands on what it still has, and leaves the channel. */
    public void close() {
        if (!closed) {
            closed = true;
            sources.remove(this);
            RepairPath left = path;
            leavePath();
            if (left != null) {
                left.onClosed(origin);
            }
        }
    }

    int rank() {
        return rank;
    }

    @Nullable
    RepairPath path() {
        return path;
    }

    long servedNanos() {
        return servedNanos;
    }

    SteadyLag lagBehind(Feed other) {
        return lags.computeIfAbsent(other.origin, unused -> new SteadyLag());
    }

    void onInStep(long nowNanos) {
        inStepNanos = nowNanos;
    }

    /** In a loop, the leader's packets all seem late copies of the last lap's. So one late packet proves nothing. */
    boolean hasLostStep(long nowNanos) {
        return nowNanos - inStepNanos > LOST_STEP_NANOS;
    }

    /** Moves to the path of a feed that has delivered the packet with this key, so much earlier or later. */
    void join(RepairPath next, long key, long behindNanos, long nowNanos) {
        Aerial entered = enter(next, nowNanos);
        entered.assumeInStep(behindNanos);
        early.replay(entered, first -> first == key, nowNanos);
        remembersUntilNanos = nowNanos;
    }

    private void start(long nowNanos) {
        Aerial entered = enter(sources.pathFor(this), nowNanos);
        early.replay(entered, first -> true, nowNanos);
        remembersUntilNanos = nowNanos + EarlyPackets.KEPT_NANOS;
    }

    private Aerial enter(RepairPath next, long nowNanos) {
        Aerial entered = next.channel.addAerial(origin.programNumber());
        next.feeds.add(this);
        path = next;
        aerial = entered;
        inStepNanos = nowNanos;
        entered.assume(Objects.requireNonNull(pids).program, nowNanos);
        lags.clear();
        return entered;
    }

    private void remember(byte[] bytes, int offset, long nowNanos) {
        ServicePids service = pids;
        int pid = TsPacket.pid(bytes, offset);
        if (served && nowNanos >= remembersUntilNanos) {
            early.clear();
        } else if (service == null || !served ? pid != TsPacket.NULL_PID : service.program.carries(pid)) {
            early.add(bytes, offset, nowNanos);
        }
    }

    void leavePath() {
        RepairPath left = path;
        Aerial former = aerial;
        path = null;
        aerial = null;
        if (left != null && former != null) {
            left.onLeft(this);
            former.close();
        }
    }

    private void judge(byte[] bytes, int offset, long nowNanos) {
        ServicePids service = pids;
        if (service == null) {
            return;
        }
        boolean essential = service.isEssential(bytes, offset);
        boolean clock = service.bearsClock(bytes, offset);
        if (essential || clock) {
            sources.detachIfLeftBehind(this, nowNanos);
        }
        if (essential) {
            served = true;
            servedNanos = nowNanos;
            if (path == null) {
                start(nowNanos);
            }
        }
        RepairPath own = path;
        if (own != null && origin.asBroadcast() && isSample(bytes, offset, essential, clock, nowNanos)) {
            sources.onSample(this, own, PacketKey.of(bytes, offset), nowNanos);
        }
    }

    /**
     * Another multiplex of the same frames may share other packets, but hardly a PCR. Where the clock stands still,
     * the starts of PES packets have to do.
     */
    private boolean isSample(byte[] bytes, int offset, boolean essential, boolean clock, long nowNanos) {
        if (clock && TsPacket.pcr90kHz(bytes, offset) != lastPcr90kHz) {
            lastPcr90kHz = TsPacket.pcr90kHz(bytes, offset);
            lastPcrNanos = nowNanos;
            return true;
        }
        return essential && TsPacket.startsPayloadUnit(bytes, offset) && nowNanos - lastPcrNanos > LOST_STEP_NANOS;
    }
}
