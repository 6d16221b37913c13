package org.mendcast.engine.repair;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Messages;

/** Packet repair for one household. One thread at a time may call it and its channels. */
public final class Household implements LinkListener {
    private static final int MOST_PEERS = 2048;
    private static final long IDLE_NANOS = Spans.nanos(1_000);

    private static final long VOICE_INTERVAL_NANOS = Spans.nanos(250);

    private final Context context;
    private final Lender lender;

    /** Replaced and never changed, since an output may close a channel while they are being gone through. */
    private List<Channel> channels = List.of();

    private long voicesNanos;

    public Household(RepairSettings settings, Links links, Lender lender, long seed) {
        this.lender = lender;
        context = new Context(links, seed);
        configure(settings);
    }

    public Channel open(ChannelOutput output) {
        Channel channel = new Channel(context, output, this::forget);
        channels = new ArrayList<>(channels);
        channels.add(channel);
        return channel;
    }

    private void forget(Channel closed) {
        channels = new ArrayList<>(channels);
        channels.remove(closed);
    }

    public void configure(RepairSettings settings) {
        context.maxDelayNanos = Math.max(1, settings.maxDelay().toNanos());
        context.outageLimitNanos = settings.outageLimit().toNanos();
    }

    /** Whether a watched channel that no member receives asks one of them to stand by. It does not by default. */
    public void setAsksForStandby(boolean asks) {
        context.asksForStandby = asks;
    }

    public void setRedundancy(Redundancy redundancy) {
        context.redundancy = redundancy;
    }

    /**
     * A channel whose repair throws passes its first aerial's packets through for a while, and then starts afresh. The
     * failure goes to this listener, so that it disturbs no other channel; without one it is thrown on to the caller.
     */
    public void onFault(Consumer<Throwable> listener) {
        context.faultListener = listener;
    }

    /** Does what is due. Spare calls are harmless. */
    public void onTimer(long nowNanos) {
        context.nowNanos = nowNanos;
        context.uplink.drain(nowNanos);
        boolean voicesDue = voiceWaitNanos(nowNanos) == 0;
        // On a grid, so that it shares a wake-up with the caller's own timers.
        voicesNanos = voicesDue ? nowNanos - Math.floorMod(nowNanos, VOICE_INTERVAL_NANOS) : voicesNanos;
        for (Channel channel : channels) {
            if (voicesDue) {
                giveOrTakeVoice(channel);
            }
            if (channel.nextTimerNanos(nowNanos) == nowNanos) {
                channel.work(nowNanos);
            }
        }
    }

    private long voiceWaitNanos(long nowNanos) {
        long waitNanos = voicesNanos + VOICE_INTERVAL_NANOS - nowNanos;
        return waitNanos < 0 || waitNanos > VOICE_INTERVAL_NANOS ? 0 : waitNanos;
    }

    /** Members know a service by its key alone, so one channel speaks for each: the first that is watched, if any. */
    private void giveOrTakeVoice(Channel channel) {
        ServiceKey service = channel.service().orElse(null);
        Channel speaker = null;
        for (Channel other : channels) {
            boolean better = speaker == null || (other.isWatched() && !speaker.isWatched());
            if (better
                    && other.maySpeak()
                    && service != null
                    && service.equals(other.service().orElse(null))) {
                speaker = other;
            }
        }
        if (service == null || speaker != channel) {
            if (channel.exchange.isOpen()) {
                channel.closeExchange();
            }
        } else if (!channel.exchange.speaksFor(service)) {
            Channel previous = speakerFor(service);
            if (previous != null) {
                previous.closeExchange();
            }
            channel.closeExchange();
            channel.exchange.open(service);
        }
    }

    private @Nullable Channel speakerFor(ServiceKey service) {
        for (Channel channel : channels) {
            if (channel.exchange.speaksFor(service)) {
                return channel;
            }
        }
        return null;
    }

    /** When {@link #onTimer} is next due. Any other call may bring that forward. */
    public long nextTimerNanos(long nowNanos) {
        long waitNanos = Math.min(IDLE_NANOS, context.uplink.waitNanos(nowNanos));
        for (Channel channel : channels) {
            waitNanos = Math.min(
                    waitNanos, Math.min(voiceWaitNanos(nowNanos), channel.nextTimerNanos(nowNanos) - nowNanos));
        }
        return nowNanos + waitNanos;
    }

    public List<PeerReport> peers() {
        return context.peers.values().stream()
                .map(peer -> peer.report(context.nowNanos))
                .toList();
    }

    /** How often each bound was reached, by name. */
    public Map<String, Long> overflows() {
        return context.overflows();
    }

    @Override
    public void onLinkUp(PeerId peer, long nowNanos) {
        onLinkDown(peer, nowNanos);
        if (context.peers.size() < MOST_PEERS) {
            context.peers.put(peer, new Peer(peer, nowNanos));
        } else {
            context.count(Overflow.PEERS, 1);
        }
    }

    @Override
    public void onLinkDown(PeerId peer, long nowNanos) {
        context.nowNanos = nowNanos;
        context.peers.remove(peer);
        channels.forEach(channel -> channel.exchange.onLinkDown(peer));
    }

    @Override
    public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {
        context.nowNanos = nowNanos;
        context.uplink.drain(nowNanos);
        Peer peer = context.peers.get(from);
        if (peer == null) {
            return;
        }
        try {
            Envelope envelope = Messages.read(message);
            peer.onHeard(nowNanos);
            if (envelope.message() instanceof Message.Beacon beacon && beacon.watching()) {
                lender.onWanted(envelope.service(), beacon.needy());
                lender.onStandbyWanted(envelope.service(), from, beacon.wantsStandby());
            } else if (envelope.message() instanceof Message.Bye) {
                lender.onStandbyWanted(envelope.service(), from, false);
            }
            Channel channel = speakerFor(envelope.service());
            if (channel != null) {
                channel.onMessage(peer, envelope, nowNanos);
            }
        } catch (MalformedMessageException e) {
            context.count(Overflow.MALFORMED_MESSAGES, 1);
        }
    }
}
