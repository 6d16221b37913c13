package org.mendcast.engine.frames;

import org.mendcast.engine.ts.TsPacket;

/** Packets that came together. Every packet of a stream has a sequence number, counted from its start. */
final class Block {
    final byte[] packets;
    final long firstSequence;
    final long arrivalNanos;

    /** As far as the counters of these packets show. */
    int lostPackets;

    Block(byte[] packets, long firstSequence, long arrivalNanos) {
        this.packets = packets;
        this.firstSequence = firstSequence;
        this.arrivalNanos = arrivalNanos;
    }

    long endSequence() {
        return firstSequence + packets.length / TsPacket.SIZE;
    }

    long sequenceAt(int offset) {
        return firstSequence + offset / TsPacket.SIZE;
    }
}
