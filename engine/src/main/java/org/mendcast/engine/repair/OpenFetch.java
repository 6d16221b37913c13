package org.mendcast.engine.repair;

import org.jspecify.annotations.Nullable;

/** A fetch on its way, and how much of its answer is still to come. */
final class OpenFetch {
    final int id;
    final Partner helper;
    final Wants wants;

    /** Set if it asks for a group's shares, or for some of its packets. */
    final @Nullable CodedGroup group;

    final int askedCount;
    final long sentNanos;
    int outstandingCount;
    long dueNanos;
    boolean heard;

    /** It is no longer counted on, but what still comes is taken. */
    boolean ended;

    OpenFetch(int id, Partner helper, Wants wants, @Nullable CodedGroup group, int askedCount, long nowNanos) {
        this.id = id;
        this.helper = helper;
        this.wants = wants;
        this.group = group;
        this.askedCount = askedCount;
        sentNanos = nowNanos;
        outstandingCount = askedCount;
        helper.peer.outstandingPackets += askedCount;
    }

    void onDelivered(int count) {
        int counted = ended ? 0 : Math.min(count, outstandingCount);
        outstandingCount -= counted;
        helper.peer.outstandingPackets -= counted;
    }

    void end() {
        helper.peer.outstandingPackets -= ended ? 0 : outstandingCount;
        ended = true;
    }
}
