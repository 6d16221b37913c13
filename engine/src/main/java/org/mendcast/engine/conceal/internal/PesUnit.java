package org.mendcast.engine.conceal.internal;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.Timestamps;

/**
 * What was received of one PES packet, with its time stamps on the viewer's time line.
 *
 * @param packets as they may go out, but for their counters
 * @param places of each packet among all those received
 * @param streamId {@link #HEADLESS} if its header was lost
 * @param stamp null if it has none
 * @param holes in the order of the payload
 * @param afterLoss packets are missing before it
 * @param afterJump its stamp does not follow from the one before
 * @param ended its last byte was received
 * @param lengthHolds it declared its length, and has it
 * @param shortened it is short of its declared length, and no hole explains that
 */
record PesUnit(
        byte[] packets,
        long[] places,
        byte[] payload,
        int streamId,
        @Nullable Timestamps stamp,
        List<Hole> holes,
        boolean afterLoss,
        boolean afterJump,
        boolean ended,
        boolean lengthHolds,
        boolean shortened) {
    static final int HEADLESS = -1;

    /** @param lostBytes at least, going by the counter */
    record Hole(int offset, int lostBytes) {}

    /** Whether its packets could go out as they are. */
    boolean isIntact() {
        return streamId != HEADLESS && ended && !shortened && holes.isEmpty();
    }

    Timestamps requireStamp() {
        return Objects.requireNonNull(stamp);
    }
}
