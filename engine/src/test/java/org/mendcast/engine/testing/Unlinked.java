package org.mendcast.engine.testing;

import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;

/** The links of a household that is in no group. */
public final class Unlinked implements Links {
    @Override
    public PeerId self() {
        return new PeerId(0);
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return false;
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {}
}
