package org.mendcast.engine.repair;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;

/** Packet repair for one household. One thread at a time may call it and its channels. */
public final class Household implements LinkListener {
    public Household(RepairSettings settings, Links links, Lender lender, long seed) {}

    public Channel open(ChannelOutput output) {
        return new Channel(output);
    }

    public void configure(RepairSettings settings) {}

    public void setRedundancy(Redundancy redundancy) {}

    /** Does what is due. Spare calls are harmless. */
    public void onTimer(long nowNanos) {}

    /** When {@link #onTimer} is next due. Any other call may bring that forward. */
    public long nextTimerNanos(long nowNanos) {
        return nowNanos + 1_000_000_000L;
    }

    public List<PeerReport> peers() {
        return List.of();
    }

    /** How often each bound was reached, by name. */
    public Map<String, Long> overflows() {
        return Map.of();
    }

    @Override
    public void onLinkUp(PeerId peer, long nowNanos) {}

    @Override
    public void onLinkDown(PeerId peer, long nowNanos) {}

    @Override
    public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {}
}
