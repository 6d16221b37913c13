package org.mendcast.bridge.peer;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.transport.Network;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The household's links as repair sees them, through joining and leaving groups. Only under the engine's lock. */
public final class PeerLinks implements Links {
    private static final Logger LOG = LoggerFactory.getLogger(PeerLinks.class);
    private static final PeerId NOBODY = new PeerId(0);

    private final Map<Lane, LinkListener> lanes = new EnumMap<>(Lane.class);
    private final Drops drops = new Drops();
    private @Nullable GroupNode group;

    PeerLinks() {}

    /** To be called before {@link Group#start}. */
    public void listen(Lane lane, LinkListener listener) {
        lanes.put(lane, listener);
    }

    public boolean isInGroup() {
        return group != null;
    }

    /** It changes when a group is joined, so it must not be kept. */
    @Override
    public PeerId self() {
        return group == null ? NOBODY : group.self();
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return group != null && group.maySend(messageBytes, nowNanos);
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
        if (group == null) {
            drops.count(Drops.Cause.NO_LINK);
        } else {
            group.send(to, lane, message, length, nowNanos);
        }
    }

    @Nullable
    GroupNode group() {
        return group;
    }

    Drops drops() {
        return drops;
    }

    GroupNode enter(Membership membership, GroupSettings settings, Network network, long nowNanos) {
        leave(nowNanos);
        group = new GroupNode(membership, settings, new GroupNode.Host(network, Instant::now, lanes, drops), nowNanos);
        LOG.debug("This household is member {}", membership.self());
        return group;
    }

    void leave(long nowNanos) {
        if (group != null) {
            group.leave(nowNanos);
            group = null;
        }
    }

    void onDatagram(Address from, ByteBuffer datagram, long nowNanos) {
        if (group == null) {
            drops.count(Drops.Cause.STRANGER);
        } else {
            group.onDatagram(from, datagram, nowNanos);
        }
    }

    long nextTimerNanos(long nowNanos) {
        return group == null ? Long.MAX_VALUE : group.nextTimerNanos();
    }

    void onTimer(long nowNanos) {
        if (group != null) {
            group.onTimer(nowNanos);
        }
    }
}
