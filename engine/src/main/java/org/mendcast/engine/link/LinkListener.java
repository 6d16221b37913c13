package org.mendcast.engine.link;

import java.nio.ByteBuffer;

/** Hears of links coming and going, and takes the messages of one {@link Lane}. */
public interface LinkListener {
    void onLinkUp(PeerId peer, long nowNanos);

    void onLinkDown(PeerId peer, long nowNanos);

    /** The buffer has an array, and belongs to the caller again when the call returns. */
    void onMessage(PeerId from, ByteBuffer message, long nowNanos);
}
