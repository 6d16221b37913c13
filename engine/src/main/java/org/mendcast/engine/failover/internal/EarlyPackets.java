package org.mendcast.engine.failover.internal;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.ts.TsPacket;

/**
 * A feed's latest packets, for as long as it is not known where they belong: before the tables have said which are
 * wanted, and before another feed has shown that it carries the same.
 */
final class EarlyPackets {
    /** A PAT and a PMT may each take half a second to come round (ETSI TR 101 290, 5.2.1), and a twin may lag. */
    static final long KEPT_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final long LONGEST_BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final int BATCH_PACKETS = 64;

    /** 5 MB, which is a second of 40 Mbit/s. */
    private static final int MOST_BATCHES = 416;

    private record Batch(ByteBuffer packets, long arrivalNanos) {}

    private final Deque<Batch> batches = new ArrayDeque<>();
    private final Overflows overflows;

    EarlyPackets(Overflows overflows) {
        this.overflows = overflows;
    }

    void add(byte[] bytes, int offset, long nowNanos) {
        Batch batch = batches.peekLast();
        if (batch == null || !batch.packets().hasRemaining() || nowNanos - batch.arrivalNanos() > LONGEST_BATCH_NANOS) {
            // A multiplex that lacks the service goes on for hours, so the oldest batch's memory is used again.
            boolean expired = batch != null && nowNanos - batches.getFirst().arrivalNanos() > KEPT_NANOS;
            boolean full = batches.size() == MOST_BATCHES;
            overflows.earlyPackets += full && !expired ? 1 : 0;
            ByteBuffer packets = expired || full
                    ? batches.removeFirst().packets().clear()
                    : ByteBuffer.allocate(BATCH_PACKETS * TsPacket.SIZE);
            batch = new Batch(packets, nowNanos);
            batches.add(batch);
        }
        batch.packets().put(bytes, offset, TsPacket.SIZE);
    }

    /** Hands an aerial the packets from the first one with a key that is accepted. */
    void replay(Aerial aerial, LongPredicate isFirst, long nowNanos) {
        boolean begun = false;
        for (Batch batch : batches) {
            byte[] packets = batch.packets().array();
            for (int at = 0; at < batch.packets().position(); at += TsPacket.SIZE) {
                begun = begun
                        || (nowNanos - batch.arrivalNanos() <= KEPT_NANOS && isFirst.test(PacketKey.of(packets, at)));
                if (begun) {
                    aerial.onEarlierPacket(packets, at, batch.arrivalNanos());
                }
            }
        }
    }

    void clear() {
        batches.clear();
    }
}
