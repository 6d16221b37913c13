package org.mendcast.engine.frames;

import org.mendcast.engine.ts.TsPacket;

/** Rebuilt packets of one PID, which belong somewhere between two of the household's own. */
final class Insertion {
    final int clockPid;
    final long afterSequence;
    final long beforeSequence;
    final byte[] packets;

    /** Nothing is missing among the packets, or on either side. */
    final boolean whole;

    /** For each packet, how much of the hole's time has passed when it is due, from 0 to 1. */
    final double[] progress;

    Insertion(int clockPid, long afterSequence, long beforeSequence, byte[] packets, boolean whole, double[] progress) {
        this.whole = whole;
        this.clockPid = clockPid;
        this.afterSequence = afterSequence;
        this.beforeSequence = beforeSequence;
        this.packets = packets;
        this.progress = progress;
    }

    int pid() {
        return TsPacket.pid(packets, 0);
    }

    /** What the counters showed of the hole, if it is closed. */
    int restoredPackets() {
        return whole ? progress.length & 0x0F : 0;
    }

    /** Whether the packets may go just before the one with this sequence number. */
    boolean fitsBefore(long sequence) {
        return afterSequence < sequence && sequence <= beforeSequence;
    }
}
