package org.mendcast.engine.transport;

import java.nio.ByteBuffer;
import java.util.List;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.Address;

/** What the layer above hears from {@link Transport}, and the one thing that it is asked. */
public interface TransportListener {
    void onLinked(Link link, long nowNanos);

    void onUnlinked(Link link, Ending ending, long nowNanos);

    void onCallFailed(PeerId peer, long nowNanos);

    /** The buffer is valid until the call returns. */
    void onMessage(Link link, int kind, ByteBuffer body, long nowNanos);

    void onRouteChanged(Link link, long nowNanos);

    /**
     * Some link's {@link Link#seenAs} is new.
     *
     * @param moved the same member saw another address before
     */
    void onSeenElsewhere(boolean moved, long nowNanos);

    /** A member got through from a place that this household had not sent to, so its port is open. */
    void onCalledUnprompted(Address from, long nowNanos);

    /** The linked members most likely to have a direct link to this one, best first. */
    List<PeerId> relaysFor(PeerId peer);
}
