package org.mendcast.engine.conceal.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Puts the packets that tracks let go at different times back into the order in which they were received. */
final class Interleaver implements PacketOutput {
    /** 24 MB of them. With more waiting, the first goes out ahead of what is still held, and that is counted. */
    private static final int MAX_PACKETS = 128 << 10;

    private record Waiting(long place, long sequence, byte[] packet) {}

    private final Queue<Waiting> waiting =
            new PriorityQueue<>(Comparator.comparingLong(Waiting::place).thenComparingLong(Waiting::sequence));
    private final PacketSink output;
    private final ConcealmentCounts counts;
    private long sequence;

    Interleaver(PacketSink output, ConcealmentCounts counts) {
        this.output = output;
        this.counts = counts;
    }

    @Override
    public void write(byte[] bytes, int offset, long place) {
        waiting.add(new Waiting(place, sequence++, Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE)));
        if (waiting.size() > MAX_PACKETS) {
            counts.count(ConcealmentCounts.Limit.INTERLEAVING);
            output.onPacket(waiting.remove().packet(), 0);
        }
    }

    void releaseBefore(long place) {
        while (!waiting.isEmpty() && waiting.element().place() < place) {
            output.onPacket(waiting.remove().packet(), 0);
        }
    }
}
