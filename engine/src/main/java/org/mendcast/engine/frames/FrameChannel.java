package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Pair;
import org.mendcast.engine.frames.Message.Probe;
import org.mendcast.engine.frames.Message.Query;
import org.mendcast.engine.frames.Message.Refusal;
import org.mendcast.engine.frames.Message.Reply;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.repair.RepairSettings;

/**
 * The stage of a live channel that comes after packet repair. Blocks pass straight through until one has a hole and a
 * helper on another transmitter is proven; they are then held for examination until there has been no hole for a
 * while. Members are served from the blocks as they came in, so nothing rebuilt is ever passed on.
 */
public final class FrameChannel implements ChannelOutput {
    private static final long SECOND_NANOS = 1_000_000_000;
    private static final Intake.Limits LIMITS = new Intake.Limits(4 * SECOND_NANOS, 8 * SECOND_NANOS, 24 << 20);
    private static final long MAX_HELD_BYTES = 16 << 20;

    /** Damage comes in spells, and some of it shows in no counter. */
    private static final long ALERT_NANOS = 5 * SECOND_NANOS;

    private static final long DAMAGED_NANOS = 60 * SECOND_NANOS;

    /** Longer than the pause between the probes of a damaged member, so that its blocks are cut only once. */
    private static final long AWAKE_NANOS = 5 * SECOND_NANOS;

    /** By then there is something to sample, and packet repair knows who receives the same multiplex. */
    private static final long WARM_UP_NANOS = SECOND_NANOS;

    /** A member shows reception with a message of its own, which takes a moment whatever the outage limit. */
    private static final long LEAST_ADMISSION_NANOS = SECOND_NANOS;

    private static final long SCOUT_TICK_NANOS = 200_000_000;
    private static final long BUSY_TICK_NANOS = 25_000_000;

    /** Enough for the frames after a hole to arrive, and for two round trips. */
    private static final long LONGEST_SHARE_NANOS = 800_000_000;

    private record SiblingReply(PeerId from, Reply reply) {}

    private final int number;
    private final String name;
    private final ChannelOutput output;
    private final Members members;
    private final Intake intake;
    private final HoldQueue queue;
    private final Mender mender;
    private final Scout scout;
    private final Responder responder;
    private final Post post;

    /** The household's other sources of this channel, which are asked as members are, under made-up identities. */
    private final Map<PeerId, FrameChannel> siblings = new LinkedHashMap<>();

    /** Their answers to the requests of the present pass. */
    private final Deque<SiblingReply> siblingReplies = new ArrayDeque<>();

    private final Tally tally = new Tally();
    private final Map<PeerId, Long> receptionShownNanos = new HashMap<>();
    private Supplier<? extends Collection<PeerId>> sameMultiplex = List::of;
    private @Nullable ProgramMap program;
    private long admissionNanos;
    private boolean watched = true;
    private boolean started;
    private boolean closed;
    private boolean everDamaged;
    private long holeNanos;
    private long scoutNanos;
    private long usedNanos;
    private long latestNanos;

    FrameChannel(int number, String name, ChannelOutput output, Members members, Post post, Overflows overflows) {
        this.number = number;
        this.name = name;
        this.output = output;
        this.members = members;
        intake = new Intake(LIMITS, overflows);
        queue = new HoldQueue(new Weaver(intake.jumps()), output::onBlock, MAX_HELD_BYTES, overflows);
        mender = new Mender(intake, queue, tally, overflows);
        this.post = post;
        scout = new Scout(intake, this::send, post::nextId, name);
        responder = new Responder(intake, overflows);
    }

    /** A channel that nobody watches only serves other members. */
    public void setWatched(boolean watched) {
        this.watched = watched;
        if (!watched) {
            scout.forget();
        }
    }

    /** Tells who receives the same multiplex. Those are for packet repair to ask. */
    public void setSameMultiplex(Supplier<? extends Collection<PeerId>> peers) {
        sameMultiplex = peers;
    }

    /** Lets two of the household's own sources of one channel mend each other, if they have the same frames. */
    public void shareFramesWith(FrameChannel other) {
        siblings.put(new PeerId(other.number), other);
        other.siblings.put(new PeerId(number), this);
    }

    /** How much of the delay packet repair should leave for a block that it cannot complete; 0 with no helper. */
    public long wantedShareNanos() {
        return scout.helpers().isEmpty() ? 0 : Math.min(LONGEST_SHARE_NANOS, queue.maxDelayNanos() * 2 / 5);
    }

    /** Packet repair's report on this channel, with what was mended here moved from unrepaired to repaired. */
    public ChannelReport amend(ChannelReport packets) {
        List<PeerId> helpers = Stream.concat(
                        packets.helpers().stream(),
                        scout.provenPeers().stream().filter(peer -> !siblings.containsKey(peer)))
                .distinct()
                .toList();
        return queue.outcome.amend(packets, !scout.helpers().isEmpty(), helpers);
    }

    /** What is still held is dropped. */
    public void close() {
        closed = true;
        for (FrameChannel sibling : siblings.values()) {
            sibling.siblings.remove(new PeerId(number));
            sibling.receptionShownNanos.remove(new PeerId(number));
            sibling.scout.onLinkDown(new PeerId(number), latestNanos);
        }
        siblings.clear();
    }

    @Override
    public void onProgram(ProgramMap next) {
        mender.flush(latestNanos);
        if (program != null && program.programNumber() != next.programNumber()) {
            scout.forget();
        }
        program = next;
        intake.setPrograms(List.of(next));
        output.onProgram(next);
    }

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
        latestNanos = nowNanos;
        if (members.isEmpty() && siblings.isEmpty() && queue.isEmpty()) {
            intake.forget();
            started = false;
            output.onBlock(packets, arrivalNanos, nowNanos);
            return;
        }
        if (!started) {
            started = true;
            scoutNanos = nowNanos + WARM_UP_NANOS;
        }
        Block block = addToIntake(packets, arrivalNanos, nowNanos);
        queue.add(block);
        if (block.lostPackets > 0) {
            if (!isWithin(ALERT_NANOS, nowNanos)) {
                scout.onDamage();
            }
            everDamaged = true;
            holeNanos = nowNanos;
        }
        advance(nowNanos);
    }

    private Block addToIntake(byte[] packets, long arrivalNanos, long nowNanos) {
        try {
            return intake.add(packets, arrivalNanos, nowNanos);
        } catch (RuntimeException | Error fault) {
            intake.forget();
            mender.flush(nowNanos);
            output.onBlock(packets, arrivalNanos, nowNanos);
            throw fault;
        }
    }

    FrameReport report() {
        return tally.report(scout.helpers().size());
    }

    boolean isClosed() {
        return closed;
    }

    void configure(RepairSettings settings) {
        queue.setMaxDelayNanos(settings.maxDelay().toNanos());
        admissionNanos = Math.max(LEAST_ADMISSION_NANOS, settings.outageLimit().toNanos());
    }

    long nextTimerNanos() {
        if (queue.isEmpty()) {
            return Long.MAX_VALUE;
        }
        long dueNanos = queue.deadlineNanos(queue.releasedSequence());
        return mender.isBusy() ? Math.min(dueNanos, latestNanos + BUSY_TICK_NANOS) : dueNanos;
    }

    /** A fault in here must cost the viewer a repair at most, so the stream is let through before it is reported. */
    void advance(long nowNanos) {
        latestNanos = nowNanos;
        boolean completed = false;
        try {
            if (watched && started && nowNanos - scoutNanos >= 0) {
                scoutNanos = nowNanos + SCOUT_TICK_NANOS;
                List<PeerId> candidates = new ArrayList<>(siblings.keySet());
                candidates.addAll(members.except(sameMultiplex.get()));
                boolean sampled = scout.probe(candidates, isWithin(DAMAGED_NANOS, nowNanos), nowNanos);
                usedNanos = sampled ? nowNanos : usedNanos;
            }
            boolean alert;
            do {
                for (SiblingReply next = siblingReplies.poll(); next != null; next = siblingReplies.poll()) {
                    take(next.from(), next.reply(), nowNanos);
                }
                alert = isWithin(ALERT_NANOS, nowNanos) && !scout.helpers().isEmpty();
                mender.advance(alert ? Mender.Mode.MEND : Mender.Mode.PASS, scout.helpers(), nowNanos);
            } while (!siblingReplies.isEmpty());
            if (alert || mender.isBusy()) {
                usedNanos = nowNanos;
            } else if (nowNanos - usedNanos > AWAKE_NANOS) {
                intake.sleep();
            }
            completed = true;
        } finally {
            if (!completed) {
                intake.forget();
                mender.flush(nowNanos);
            }
        }
    }

    void onReply(PeerId from, Reply reply, long nowNanos) {
        if (take(from, reply, nowNanos)) {
            advance(nowNanos);
        }
    }

    /** Returns whether the reply may have moved a repair on. */
    private boolean take(PeerId from, Reply reply, long nowNanos) {
        Helper helper = scout.helper(from);
        if (reply instanceof Offer offer) {
            scout.onOffer(from, offer, nowNanos);
        } else if (helper != null && mender.isBusy()) {
            mender.onReply(helper, reply, nowNanos);
            return true;
        }
        return false;
    }

    private void send(PeerId to, Message.Request request, long nowNanos) {
        FrameChannel sibling = siblings.get(to);
        if (sibling == null) {
            post.send(to, request, nowNanos);
            return;
        }
        PeerId self = new PeerId(number);
        List<Reply> replies = request instanceof Probe probe
                ? List.of(sibling.offer(self, probe, nowNanos))
                : sibling.answer(self, (Query) request, nowNanos);
        replies.forEach(reply -> siblingReplies.add(new SiblingReply(to, reply)));
    }

    void onLinkDown(PeerId peer, long nowNanos) {
        receptionShownNanos.remove(peer);
        scout.onLinkDown(peer, nowNanos);
        advance(nowNanos);
    }

    int number() {
        return number;
    }

    /** 0 for a channel that has nothing to offer under this name. */
    int likeness(String otherName) {
        return started ? ServiceNames.likeness(name, otherName) : 0;
    }

    boolean hasPacketOf(Probe probe) {
        return !Collections.disjoint(Set.copyOf(probe.packetPrints()), intake.packetPrints());
    }

    Offer offer(PeerId to, Probe probe, long nowNanos) {
        List<Pair> pairs = List.of();
        if (!probe.streams().isEmpty()) {
            usedNanos = nowNanos;
            pairs = Proof.match(probe.streams(), intake.tracks());
        }
        if (!pairs.isEmpty()) {
            receptionShownNanos.put(to, nowNanos);
        }
        return new Offer(probe.id(), number, pairs);
    }

    List<Reply> answer(PeerId from, Query query, long nowNanos) {
        Long shownNanos = receptionShownNanos.get(from);
        if (shownNanos == null || (nowNanos - shownNanos > admissionNanos && !siblings.containsKey(from))) {
            return List.of(new Refusal(query.id()));
        }
        usedNanos = nowNanos;
        return responder.answer(query);
    }

    private boolean isWithin(long nanosOfLastHole, long nowNanos) {
        return everDamaged && nowNanos - holeNanos < nanosOfLastHole;
    }
}
