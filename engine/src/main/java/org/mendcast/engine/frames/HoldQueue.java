package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.ts.TsPacket;

/** Blocks that wait for their frames to be examined. They leave in order: when settled, when due, or to make room. */
final class HoldQueue {
    /** Takes blocks as they leave. */
    @FunctionalInterface
    interface Exit {
        void onBlock(byte[] packets, long arrivalNanos, long nowNanos);
    }

    private static final class Held {
        final Block block;
        byte[] packets;
        int restoredPackets;

        Held(Block block) {
            this.block = block;
            this.packets = block.packets;
        }
    }

    final Outcome outcome = new Outcome();
    private final Weaver weaver;
    private final Exit exit;
    private final long maxBytes;
    private final Overflows overflows;
    private final List<Held> held = new ArrayList<>();
    private long maxDelayNanos;
    private long heldBytes;
    private long releasedSequence;

    HoldQueue(Weaver weaver, Exit exit, long maxBytes, Overflows overflows) {
        this.weaver = weaver;
        this.exit = exit;
        this.maxBytes = maxBytes;
        this.overflows = overflows;
    }

    void setMaxDelayNanos(long nanos) {
        maxDelayNanos = nanos;
    }

    long maxDelayNanos() {
        return maxDelayNanos;
    }

    void add(Block block) {
        held.add(new Held(block));
        heldBytes += block.packets.length;
        outcome.onEntry(block.lostPackets);
    }

    boolean isEmpty() {
        return held.isEmpty();
    }

    /** The first packet that has not left. */
    long releasedSequence() {
        return releasedSequence;
    }

    boolean holds(long sequence) {
        return !held.isEmpty() && sequence >= releasedSequence;
    }

    /** When the packet must leave; for one that has, when the next must. The queue must not be empty. */
    long deadlineNanos(long sequence) {
        return find(sequence).block.arrivalNanos + maxDelayNanos;
    }

    /** The packet that the insertion goes before must be {@linkplain #holds held}. */
    void insert(Insertion insertion) {
        find(insertion.beforeSequence).restoredPackets += insertion.restoredPackets();
        weaver.add(insertion);
    }

    /** Changes a {@linkplain #holds held} packet in a copy of its block, as others share the original. */
    void overwrite(long sequence, int offset, byte[] bytes) {
        Held one = find(sequence);
        one.packets = one.packets.clone();
        int at = (int) (sequence - one.block.firstSequence) * TsPacket.SIZE + offset;
        System.arraycopy(bytes, 0, one.packets, at, bytes.length);
    }

    /** Lets go what comes before {@code settledSequence}, the first packet that may still have to wait. */
    void release(long settledSequence, long nowNanos) {
        while (!held.isEmpty()) {
            Block block = held.get(0).block;
            if (block.endSequence() > settledSequence && nowNanos - block.arrivalNanos < maxDelayNanos) {
                if (heldBytes <= maxBytes) {
                    return;
                }
                overflows.count(Overflows.Limit.HELD);
            }
            Held first = held.remove(0);
            heldBytes -= block.packets.length;
            releasedSequence = block.endSequence();
            outcome.onExit(block.lostPackets, first.restoredPackets, nowNanos - block.arrivalNanos);
            exit.onBlock(weaver.weave(first.packets, block), block.arrivalNanos, nowNanos);
        }
    }

    private Held find(long sequence) {
        int index = 0;
        while (index < held.size() - 1 && held.get(index).block.endSequence() <= sequence) {
            index++;
        }
        return held.get(index);
    }
}
