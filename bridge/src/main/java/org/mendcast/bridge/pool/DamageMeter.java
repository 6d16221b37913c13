package org.mendcast.bridge.pool;

import java.util.Arrays;
import org.mendcast.engine.ts.TsPacket;

/**
 * Counts what one aerial loses of a whole multiplex: flagged packets, and counter gaps that they do not explain. Gaps
 * show only modulo 16, so this is a lower bound. It serves to compare aerials; repair keeps the exact account.
 */
final class DamageMeter {
    /** After this many good packets, a flagged one no longer excuses a gap. */
    private static final int EXCUSE_PACKETS = 1000;

    private static final byte UNSEEN = -1;

    private final byte[] counters = new byte[TsPacket.PID_COUNT];
    private long goodPackets;
    private long damagedPackets;
    private long lastFlaggedAt;
    private int unexplainedFlagged;

    DamageMeter() {
        Arrays.fill(counters, UNSEEN);
    }

    void onPacket(byte[] bytes, int offset) {
        if (TsPacket.isFlagged(bytes, offset)) {
            damagedPackets++;
            unexplainedFlagged = goodPackets - lastFlaggedAt > EXCUSE_PACKETS ? 1 : unexplainedFlagged + 1;
            lastFlaggedAt = goodPackets;
            return;
        }
        goodPackets++;
        int pid = TsPacket.pid(bytes, offset);
        boolean restarts = TsPacket.signalsDiscontinuity(bytes, offset);
        // Null packets have no counter, and some devices make their own PAT without one.
        if (pid == TsPacket.NULL_PID || pid == TsPacket.PAT_PID || !(restarts || TsPacket.hasPayload(bytes, offset))) {
            return;
        }
        int counter = TsPacket.counter(bytes, offset);
        int last = counters[pid];
        counters[pid] = (byte) counter;
        int missing = (counter - last - 1) & 0x0F;
        if (missing != 0 && last != UNSEEN && counter != last && !restarts) {
            int excused = goodPackets - lastFlaggedAt > EXCUSE_PACKETS ? 0 : Math.min(missing, unexplainedFlagged);
            unexplainedFlagged -= excused;
            damagedPackets += missing - excused;
        }
    }

    long goodPackets() {
        return goodPackets;
    }

    long damagedPackets() {
        return damagedPackets;
    }
}
