package org.mendcast.engine.repair;

import org.mendcast.engine.repair.wire.Message.Beacon;

/** How well one aerial receives, by its error flags and counter gaps. */
final class Reception {
    private static final long DAMAGE_REMEMBERED_NANOS = Spans.nanos(30_000);
    private static final int PACKETS_REMEMBERED = 1 << 14;

    private boolean delivered;
    private long deliveredNanos;
    private boolean damaged;
    private long damagedNanos;
    private int packets;
    private int gaps;

    void onFlagged(long nowNanos) {
        damaged = true;
        damagedNanos = nowNanos;
    }

    void onPacket(boolean afterGap, long nowNanos) {
        delivered = true;
        deliveredNanos = nowNanos;
        if (afterGap) {
            gaps++;
            onFlagged(nowNanos);
        }
        if (++packets == PACKETS_REMEMBERED) {
            packets /= 2;
            gaps /= 2;
        }
    }

    boolean hasDeliveredWithin(long spanNanos, long nowNanos) {
        return delivered && nowNanos - deliveredNanos <= spanNanos;
    }

    boolean wasDamagedLately(long nowNanos) {
        return damaged && nowNanos - damagedNanos < DAMAGE_REMEMBERED_NANOS;
    }

    int gapsPer4096() {
        return Math.min(Beacon.MOST_GAPS, gaps * 4096 / Math.max(packets, 1024));
    }
}
