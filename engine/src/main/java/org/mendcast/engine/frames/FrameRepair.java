package org.mendcast.engine.frames;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Probe;
import org.mendcast.engine.frames.Message.Query;
import org.mendcast.engine.frames.Message.Refusal;
import org.mendcast.engine.frames.Message.Reply;
import org.mendcast.engine.frames.Message.Request;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.RepairSettings;

/**
 * Repair from other transmitters for one household: the listener of {@link Lane#FRAMES}. One thread at a time may call
 * it and its channels.
 */
public final class FrameRepair implements LinkListener {
    /** A probe's samples are looked for in this many channels, those with the likeliest names. */
    private static final int MAX_CHANNELS_SEARCHED = 3;

    private final Overflows overflows = new Overflows();
    private final Members members = new Members(overflows);
    private final Post post;
    private final Consumer<String> lender;
    private final List<FrameChannel> channels = new ArrayList<>();
    private RepairSettings settings;
    private int lastChannelNumber;
    private @Nullable Consumer<Throwable> faultListener;

    /**
     * @param lender hears every few seconds the name of a service that a member receives damaged, and may open a
     *     channel for it later; must not block
     */
    public FrameRepair(RepairSettings settings, Links links, Consumer<String> lender) {
        this.settings = settings;
        this.post = new Post(links);
        this.lender = lender;
    }

    /** @param serviceName as it is broadcast, not as the household renamed it */
    public FrameChannel open(String serviceName, ChannelOutput output) {
        FrameChannel channel = new FrameChannel(++lastChannelNumber, serviceName, output, members, post, overflows);
        channel.configure(settings);
        channels.removeIf(FrameChannel::isClosed);
        channels.add(channel);
        return channel;
    }

    public void configure(RepairSettings next) {
        settings = next;
        channels.forEach(channel -> channel.configure(next));
    }

    /** Hears what one channel throws, so that it disturbs no other. Without a listener it is thrown on. */
    public void onFault(Consumer<Throwable> listener) {
        faultListener = listener;
    }

    /** Does what is due. Spare calls are harmless. */
    public void onTimer(long nowNanos) {
        for (FrameChannel channel : openChannels()) {
            if (channel.nextTimerNanos() <= nowNanos) {
                guard(() -> channel.advance(nowNanos));
            }
        }
    }

    /** When {@link #onTimer} is next due, or {@link Long#MAX_VALUE}. Any other call may bring that forward. */
    public long nextTimerNanos(long nowNanos) {
        long earliest = Long.MAX_VALUE;
        for (int i = 0; i < channels.size(); i++) {
            // A closed channel still has its last seconds in memory, until the timer drops it.
            earliest = Math.min(
                    earliest,
                    channels.get(i).isClosed() ? nowNanos : channels.get(i).nextTimerNanos());
        }
        return earliest;
    }

    /** How often each bound was reached, by name. */
    public Map<String, Long> overflows() {
        return overflows.byName();
    }

    @Override
    public void onLinkUp(PeerId peer, long nowNanos) {
        members.add(peer, nowNanos);
    }

    @Override
    public void onLinkDown(PeerId peer, long nowNanos) {
        members.remove(peer);
        openChannels().forEach(channel -> guard(() -> channel.onLinkDown(peer, nowNanos)));
    }

    @Override
    public void onMessage(PeerId from, ByteBuffer bytes, long nowNanos) {
        Message message = Wire.read(bytes);
        if (message == null) {
            overflows.count(Overflows.Limit.UNREADABLE);
        } else if (message instanceof Reply reply) {
            openChannels().forEach(channel -> guard(() -> channel.onReply(from, reply, nowNanos)));
        } else if (members.admit(from, (Request) message, nowNanos)) {
            List<Reply> replies = message instanceof Probe probe
                    ? offer(from, probe, nowNanos)
                    : answer(from, (Query) message, nowNanos);
            replies.forEach(reply -> post.send(from, reply, nowNanos));
        }
    }

    /** A receiver of the same multiplex keeps silent: packet repair does better by it. */
    private List<Reply> offer(PeerId to, Probe probe, long nowNanos) {
        List<FrameChannel> named = openChannels().stream()
                .filter(channel -> channel.likeness(probe.name()) > 0)
                .sorted(Comparator.comparingInt(channel -> -channel.likeness(probe.name())))
                .limit(MAX_CHANNELS_SEARCHED)
                .toList();
        if (named.stream().anyMatch(channel -> channel.hasPacketOf(probe))) {
            return List.of();
        }
        if (probe.damaged()) {
            lender.accept(probe.name());
        }
        Offer offer = null;
        for (int i = 0; i < named.size() && (offer == null || offer.pairs().isEmpty()); i++) {
            offer = named.get(i).offer(to, probe, nowNanos);
        }
        return offer == null ? List.of() : List.of(offer);
    }

    private List<Reply> answer(PeerId to, Query query, long nowNanos) {
        return openChannels().stream()
                .filter(channel -> channel.number() == query.channel())
                .findFirst()
                .map(channel -> channel.answer(to, query, nowNanos))
                .orElseGet(() -> List.of(new Refusal(query.id())));
    }

    /** A copy, as a block that leaves may open or close a channel. */
    private List<FrameChannel> openChannels() {
        channels.removeIf(FrameChannel::isClosed);
        return List.copyOf(channels);
    }

    private void guard(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error fault) {
            if (faultListener == null) {
                throw fault;
            }
            faultListener.accept(fault);
        }
    }
}
