package org.mendcast.engine.repair;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.TreeSet;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Messages;

/**
 * Sends messages under the upload cap. When they must wait, the household's own requests go first, then packets for
 * members that give, then packets for the rest.
 */
final class Uplink {
    private static final int MOST_QUEUED = 1024;
    private static final long RETRY_NANOS = Spans.nanos(3);

    /** By then the asker has turned to somebody else. */
    private static final long LONGEST_WAIT_NANOS = Spans.nanos(300);

    @SuppressWarnings("ArrayRecordComponent")
    private record Waiting(int rank, long number, long queuedNanos, PeerId to, byte[] bytes) {}

    private final Links links;
    private final Runnable onDrop;
    private final ByteBuffer scratch = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
    private final TreeSet<Waiting> queue =
            new TreeSet<>(Comparator.comparingInt(Waiting::rank).thenComparingLong(Waiting::number));
    private long queued;
    private long triedNanos;

    Uplink(Links links, Runnable onDrop) {
        this.links = links;
        this.onDrop = onDrop;
    }

    void send(Peer to, Envelope envelope, long nowNanos) {
        Messages.write(envelope, scratch.clear());
        int length = scratch.position();
        if (queue.isEmpty() && links.maySend(length, nowNanos)) {
            links.send(to.id, Lane.PACKETS, scratch.array(), length, nowNanos);
            return;
        }
        int rank = envelope.message() instanceof Message.Packets ? (to.gives() ? 1 : 2) : 0;
        queue.add(new Waiting(rank, queued++, nowNanos, to.id, Arrays.copyOf(scratch.array(), length)));
        if (queue.size() > MOST_QUEUED) {
            queue.pollLast();
            onDrop.run();
        }
        drain(nowNanos);
    }

    /** How long until the queue should be tried again; the largest time if it is empty. */
    long waitNanos(long nowNanos) {
        return queue.isEmpty() ? Long.MAX_VALUE : Math.max(0, triedNanos + RETRY_NANOS - nowNanos);
    }

    void drain(long nowNanos) {
        triedNanos = nowNanos;
        while (!queue.isEmpty()) {
            Waiting next = queue.first();
            if (nowNanos - next.queuedNanos() > LONGEST_WAIT_NANOS) {
                onDrop.run();
            } else if (links.maySend(next.bytes().length, nowNanos)) {
                links.send(next.to(), Lane.PACKETS, next.bytes(), next.bytes().length, nowNanos);
            } else {
                return;
            }
            queue.pollFirst();
        }
    }
}
