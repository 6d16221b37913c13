package org.mendcast.engine.conceal.internal;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * Finds the losses of 16, 32 or more packets, which no continuity counter shows, by the flagged packets that came in
 * their place. It watches packets as a tuner delivers them, and notes the two good ones on either side. If those are
 * still neighbours after repair, the packets between them are missing.
 *
 * <p>A flagged packet's PID is usually still right, and sometimes rubbish. So every flagged packet may have been a
 * PID's, except those that name another PID that is on the air.
 */
final class HiddenGapDetector implements PacketSink {
    /** The oldest is forgotten, and counted if its packets have not yet been asked about. */
    private static final int MAX_JOINS = 256;

    private static final int COUNTER_PERIOD = 16;

    /** Of sixteen flagged packets, a few may have been garbled into another PID's. */
    private static final int LEAST_POSSIBLE = 12;

    private final Joins joins;
    private final @Nullable PidState[] states = new PidState[TsPacket.PID_COUNT];
    private long flagged;
    private long unclaimed;

    /** The suspect joins of one channel, from all its aerials. */
    static final class Joins {
        private final Set<Long> prints = new LinkedHashSet<>();
        private final ConcealmentCounts counts;

        Joins(ConcealmentCounts counts) {
            this.counts = counts;
        }

        /** Forgets the join that it confirms. */
        boolean isSuspect(long previousPrint, long print) {
            return !prints.isEmpty() && prints.remove(31 * previousPrint + print);
        }

        private void add(long previousPrint, long print) {
            if (prints.add(31 * previousPrint + print) && prints.size() > MAX_JOINS) {
                prints.remove(prints.iterator().next());
                counts.count(ConcealmentCounts.Limit.SUSPECT_JOINS);
            }
        }
    }

    private static final class PidState {
        long print;
        long flagged;
        long unclaimed;
        int claims;
    }

    HiddenGapDetector(Joins joins) {
        this.joins = joins;
    }

    /** Tells a packet from its neighbours by its counter and some bytes, which are the same under any PID. */
    static long print(byte[] bytes, int offset) {
        long print = 0;
        for (int at = offset + TsPacket.SIZE - 7; at < offset + TsPacket.SIZE; at++) {
            print = print << Byte.SIZE | bytes[at] & 0xFF;
        }
        return print << 4 | TsPacket.counter(bytes, offset);
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        int pid = TsPacket.pid(bytes, offset);
        PidState state = states[pid];
        if (TsPacket.isFlagged(bytes, offset)) {
            flagged++;
            if (state == null || pid == TsPacket.PAT_PID) { // rubbish often reads as PID 0
                unclaimed++;
            } else {
                state.claims++;
            }
        } else if (TsPacket.hasPayload(bytes, offset)) {
            long print = print(bytes, offset);
            if (state == null) {
                state = new PidState();
                states[pid] = state;
            } else if (flagged - state.flagged >= COUNTER_PERIOD
                    && (print - state.print & 0x0F) == 1
                    && state.claims + unclaimed - state.unclaimed >= LEAST_POSSIBLE) {
                joins.add(state.print, print);
            }
            state.print = print;
            state.flagged = flagged;
            state.unclaimed = unclaimed;
            state.claims = 0;
        }
    }
}
