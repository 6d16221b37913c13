package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.Comparator;
import java.util.TreeSet;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;

/** Sends a hub's answers under the upload cap: the earliest deadline first, and among like deadlines the weightiest. */
final class Outbox {
    private static final int MOST_PARCELS = 16_384;
    private static final long LIKE_DEADLINES_NANOS = MILLISECONDS.toNanos(100);

    private record Parcel(long deadlineNanos, long urgency, int weight, long serial, PeerId to, Note note) {}

    private final Switchboard board;
    private final long originNanos;
    private final TreeSet<Parcel> parcels = new TreeSet<>(Comparator.comparingLong(Parcel::urgency)
            .thenComparingInt(parcel -> -parcel.weight())
            .thenComparingLong(Parcel::serial));
    private long serial;

    Outbox(Switchboard board) {
        this.board = board;
        originNanos = board.nowNanos;
    }

    void add(PeerId to, Note note, long deadlineNanos, int weight) {
        long urgency = Math.floorDiv(deadlineNanos - originNanos, LIKE_DEADLINES_NANOS);
        parcels.add(new Parcel(deadlineNanos, urgency, weight, serial++, to, note));
        if (parcels.size() > MOST_PARCELS) {
            parcels.pollLast();
            board.count(Limit.OUTBOX);
        }
    }

    boolean isEmpty() {
        return parcels.isEmpty();
    }

    void drain() {
        while (!parcels.isEmpty()) {
            Parcel next = parcels.first();
            if (board.nowNanos - next.deadlineNanos() > 0) {
                board.count(Limit.OUTBOX);
            } else if (board.links.maySend(Links.MAX_MESSAGE_BYTES, board.nowNanos)) {
                board.send(next.to(), next.note());
            } else {
                return;
            }
            parcels.pollFirst();
        }
    }
}
