package org.mendcast.engine.repair;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message;

/** Sends a channel's messages, each with the channel's time and holdings. */
final class Voice {
    @Nullable
    ServiceKey service;

    private final Context context;
    private final BroadcastClock clock;
    private final Holdings holdings;

    Voice(Context context, BroadcastClock clock, Holdings holdings) {
        this.context = context;
        this.clock = clock;
        this.holdings = holdings;
    }

    void send(Partner to, Message message) {
        if (service != null) {
            long headTicks = clock.ticksAt(context.nowNanos);
            Envelope envelope = new Envelope(service, (int) headTicks, holdings.bitmap(headTicks), message);
            context.uplink.send(to.peer, envelope, context.nowNanos);
        }
    }
}
