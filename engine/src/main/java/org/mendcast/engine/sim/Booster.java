package org.mendcast.engine.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.sim.BoosterPost.Message;
import org.mendcast.engine.sim.BoosterPost.Operation;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * One node of BooSTER's Algorithms 1 and 2. Like the paper it repairs a single stream that carries its own PCRs;
 * packets of other PIDs go straight to the viewer. Its faults are the published ones: it cannot see a loss of 16, it
 * trusts offsets when two bitmaps are equally long, and a longer copy replaces the node's own packets.
 */
final class Booster implements LinkListener {
    /** One of the paper's four values; it finds that the choice matters little. */
    private static final long PULL_TIMEOUT_NANOS = 200_000_000;

    private static final long PACING_NANOS = 10_000_000;
    private static final long KEPT_AFTER_VIEWING_NANOS = 2_000_000_000;

    private final BoosterPost post;
    private final long viewerTimeoutNanos;
    private final Consumer<byte[]> viewer;
    private final SplittableRandom random;
    private final List<PeerId> peers = new ArrayList<>();
    private final List<BoosterBlock> memory = new ArrayList<>();
    private final List<byte[]> growing = new ArrayList<>();
    private long growingSinceNanos;
    private int viewed;

    Booster(Links links, long viewerTimeoutNanos, Consumer<byte[]> viewer, long seed) {
        post = new BoosterPost(links);
        this.viewerTimeoutNanos = viewerTimeoutNanos;
        this.viewer = viewer;
        random = new SplittableRandom(seed);
    }

    /** DELIVER. */
    void onPacket(byte[] bytes, int offset, long nowNanos) {
        if (TsPacket.isFlagged(bytes, offset)) {
            return;
        }
        byte[] packet = Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE);
        boolean boundary = TsPacket.hasPcr(packet, 0);
        if (growing.isEmpty() ? !boundary : TsPacket.pid(packet, 0) != TsPacket.pid(growing.get(0), 0)) {
            viewer.accept(packet);
            return;
        }
        growing.add(packet);
        if (boundary) {
            if (growing.size() > 1) {
                BoosterBlock block = new BoosterBlock(growing, growingSinceNanos);
                memory.add(block);
                repair(block, nowNanos);
                release(nowNanos);
            }
            growing.subList(0, growing.size() - 1).clear();
            growingSinceNanos = nowNanos;
        }
    }

    /** PULLTIMEOUT and VIEWERTIMEOUT. */
    void onTimer(long nowNanos) {
        post.drain(nowNanos);
        release(nowNanos);
        for (BoosterBlock block : unviewed()) {
            if (nowNanos - block.pulledNanos >= PULL_TIMEOUT_NANOS) {
                repair(block, nowNanos);
            }
        }
    }

    long nextTimerNanos(long nowNanos) {
        long next = nowNanos + (post.isIdle() ? viewerTimeoutNanos : PACING_NANOS);
        for (BoosterBlock block : unviewed()) {
            if (!block.looksWhole()) {
                next = Math.min(next, block.pulledNanos + PULL_TIMEOUT_NANOS);
                next = Math.min(next, block.startNanos + viewerTimeoutNanos);
            }
        }
        return next;
    }

    @Override
    public void onLinkUp(PeerId peer, long nowNanos) {
        peers.add(peer);
    }

    @Override
    public void onLinkDown(PeerId peer, long nowNanos) {
        peers.remove(peer);
    }

    @Override
    public void onMessage(PeerId from, ByteBuffer datagram, long nowNanos) {
        post.receive(from, datagram).ifPresent(message -> {
            if (message.operation() == Operation.PULL) {
                post.send(from, answer(message), nowNanos);
            } else {
                onPush(message, nowNanos);
            }
        });
    }

    private List<BoosterBlock> unviewed() {
        return memory.subList(viewed, memory.size());
    }

    /** REPAIR. */
    private void repair(BoosterBlock block, long nowNanos) {
        block.pulledNanos = nowNanos;
        if (!block.looksWhole() && !peers.isEmpty() && nowNanos - block.startNanos < viewerTimeoutNanos) {
            Message pull = new Message(Operation.PULL, block.startPcr, block.endPcr, block.bitmap, List.of());
            post.send(peers.get(random.nextInt(peers.size())), pull, nowNanos);
        }
    }

    /** MEMORY.RETRIEVE: a view of the blocks between a message's boundaries, empty unless both are known. */
    private static List<BoosterBlock> retrieve(List<BoosterBlock> blocks, Message message) {
        int end = blocks.size();
        while (end > 0 && blocks.get(end - 1).endPcr != message.endPcr()) {
            end--;
        }
        for (int start = end - 1; start >= 0; start--) {
            if (blocks.get(start).startPcr == message.startPcr()) {
                return blocks.subList(start, end);
            }
        }
        return List.of();
    }

    /** PULL. */
    private Message answer(Message pull) {
        List<BoosterBlock> span = retrieve(memory, pull);
        if (!span.isEmpty()) {
            BoosterBlock own = BoosterBlock.join(span);
            if (own.bitmap.length() == pull.bitmap().length()) {
                BitSet offsets = (BitSet) own.bitmap.clone();
                offsets.andNot(pull.bitmap());
                return new Message(Operation.MERGE, pull.startPcr(), pull.endPcr(), offsets, own.select(offsets));
            }
            if (own.bitmap.length() > pull.bitmap().length()) {
                return new Message(Operation.COPY, pull.startPcr(), pull.endPcr(), new BitSet(), own.packets);
            }
        }
        return new Message(Operation.CANT_HELP, pull.startPcr(), pull.endPcr(), new BitSet(), List.of());
    }

    /** PUSH. */
    private void onPush(Message push, long nowNanos) {
        List<BoosterBlock> span = retrieve(unviewed(), push);
        if (span.isEmpty()) {
            return;
        }
        BoosterBlock own = BoosterBlock.join(span);
        List<byte[]> packets =
                push.operation() == Operation.COPY ? push.packets() : own.merge(push.bitmap(), push.packets());
        List<BoosterBlock> blocks = splitAtBoundaries(packets, own);
        span.clear();
        span.addAll(blocks);
        blocks.forEach(block -> repair(block, nowNanos));
        release(nowNanos);
    }

    /** MEMORY.CHECKFORNEWBOUNDARIES. */
    private static List<BoosterBlock> splitAtBoundaries(List<byte[]> packets, BoosterBlock whole) {
        List<BoosterBlock> blocks = new ArrayList<>();
        int start = 0;
        for (int end = 1; end < packets.size(); end++) {
            if (TsPacket.hasPcr(packets.get(end), 0)) {
                long ticks = Clock90kHz.between(whole.startPcr, TsPacket.pcr90kHz(packets.get(start), 0));
                blocks.add(new BoosterBlock(
                        packets.subList(start, end + 1), whole.startNanos + Clock90kHz.toNanos(ticks)));
                start = end;
            }
        }
        return blocks;
    }

    private void release(long nowNanos) {
        for (; viewed < memory.size(); viewed++) {
            BoosterBlock block = memory.get(viewed);
            if (!block.looksWhole() && nowNanos - block.startNanos < viewerTimeoutNanos) {
                break;
            }
            block.afterStart().forEach(viewer);
        }
        while (viewed > 0 && nowNanos - memory.get(0).startNanos > viewerTimeoutNanos + KEPT_AFTER_VIEWING_NANOS) {
            memory.remove(0);
            viewed--;
        }
    }
}
