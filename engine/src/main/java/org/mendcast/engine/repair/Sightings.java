package org.mendcast.engine.repair;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;

/**
 * When a channel's aerials delivered a sample of the packets. One that the first aerial and another both deliver shows
 * that they receive the same broadcast, and how far apart they run, with or without a PCR.
 */
final class Sightings {
    /** A newer packet takes the slot of an older one, so the table covers some seconds and never fills. */
    private static final int SLOTS = 1 << 11;

    private static final int SAMPLED_ONE_IN = 16;

    /** Hears of a packet that both delivered. */
    interface Listener {
        /** @param behindNanos how long after the first aerial the other had it; negative if it runs ahead */
        void onSeenByBoth(Aerial other, long behindNanos);
    }

    private final Listener listener;
    private final long[] keys = new long[SLOTS];
    private final long[] seenNanos = new long[SLOTS];
    private final @Nullable Aerial[] seenBy = new Aerial[SLOTS];

    Sightings(Listener listener) {
        this.listener = listener;
    }

    /** By content, so that all aerials sample the same packets. */
    static boolean isSample(long key) {
        return PacketKey.hasPcr(key) || PacketKey.fingerprint(key) % SAMPLED_ONE_IN == 0;
    }

    void add(Aerial aerial, Aerial first, long key, long nowNanos) {
        int slot = (PacketKey.fingerprint(key) / SAMPLED_ONE_IN) & (SLOTS - 1);
        Aerial earlier = keys[slot] == key ? seenBy[slot] : null;
        if (earlier == first && aerial != first) {
            listener.onSeenByBoth(aerial, nowNanos - seenNanos[slot]);
            return;
        }
        if (earlier != null && earlier != first && aerial == first) {
            listener.onSeenByBoth(earlier, seenNanos[slot] - nowNanos);
        }
        keys[slot] = key;
        seenNanos[slot] = nowNanos;
        seenBy[slot] = aerial;
    }
}
