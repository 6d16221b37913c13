package org.mendcast.engine.failover.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * What viewers were shown in the last seconds, which can be recognised in any source that has the same coded bytes,
 * whatever its PIDs, its clock and its packing.
 *
 * <p>A fingerprint is eight bytes of payload: the last eight of a packet, and those after each byte of one chosen
 * value. The second kind lies at the same places of an elementary stream however that is cut into packets.
 */
final class ShownContent {
    static final long NOT_SHOWN = 0;

    /** A newer fingerprint takes the slot of an older one. The latest matter most, so the table never fills. */
    private static final int SLOT_BITS = 18;

    /** Any value will do that is neither stuffing nor part of a start code. */
    private static final byte MARKER = (byte) 0xA7;

    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    final Backlog backlog;

    private long[] fingerprints = new long[0];

    /** Of the packet that had the fingerprint; negated if several had, so that it marks no place. */
    private long[] positions = new long[0];

    private long indexedEnd;
    private long encodingStart;

    ShownContent(Overflows overflows) {
        backlog = new Backlog(overflows);
    }

    /** What follows does not continue the coded bytes so far. */
    void onOtherEncoding() {
        encodingStart = backlog.end();
    }

    /** Whether a position is of the encoding that was shown last. */
    boolean isCurrent(long position) {
        return position >= encodingStart && position >= backlog.start();
    }

    /** Brings the table up to date. A channel with one source never needs it, and is spared its time and memory. */
    void index() {
        if (fingerprints.length == 0) {
            fingerprints = new long[1 << SLOT_BITS];
            positions = new long[1 << SLOT_BITS];
        }
        for (Backlog.Block block : backlog.from(indexedEnd)) {
            for (long position = block.start(); position < block.end(); position++) {
                visit(block, position, position);
            }
        }
        indexedEnd = backlog.end();
    }

    /** The latest position at which some of a packet's bytes were shown, as of the last {@link #index}. */
    long find(Backlog.Block block, long position) {
        return visit(block, position, NOT_SHOWN);
    }

    /** Notes a packet's fingerprints under its position or, given none, looks them up. */
    private long visit(Backlog.Block block, long packet, long position) {
        byte[] packets = block.packets();
        int offset = block.offsetOf(packet);
        if (!block.pids().isEssential(packets, offset)) {
            return NOT_SHOWN;
        }
        int tail = offset + TsPacket.SIZE - Long.BYTES;
        int payload = offset + TsPacket.payloadStart(packets, offset);
        long found = NOT_SHOWN;
        for (int at = payload; at <= tail; at++) {
            if (at == tail || (at > payload && packets[at - 1] == MARKER)) {
                long fingerprint = (long) LONGS.get(packets, at);
                int slot = (int) (fingerprint * GOLDEN_RATIO >>> Long.SIZE - SLOT_BITS);
                boolean known = fingerprints[slot] == fingerprint && Math.abs(positions[slot]) >= backlog.start();
                if (position != NOT_SHOWN) {
                    fingerprints[slot] = fingerprint;
                    positions[slot] = known && positions[slot] != position ? -position : position;
                } else if (known) {
                    found = Math.max(found, positions[slot]);
                }
            }
        }
        return found;
    }

    /**
     * How much of the programme was shown after the packet at a position, in its encoding; 0 if it is not known. What
     * came in a rush after a stall was longer on the air than its arrival says, and then its PCRs tell.
     */
    long nanosAfter(long position) {
        if (position < backlog.start()) {
            return 0;
        }
        long end = isCurrent(position) ? backlog.end() : encodingStart;
        long nanos = arrivalNanos(end - 1) - arrivalNanos(position);
        long firstPcr90kHz = Backlog.Block.NO_PCR;
        for (Backlog.Block block : backlog.from(position)) {
            long pcr90kHz = block.start() < end ? block.pcr90kHz() : Backlog.Block.NO_PCR;
            firstPcr90kHz = firstPcr90kHz == Backlog.Block.NO_PCR ? pcr90kHz : firstPcr90kHz;
            long byClockNanos = Clock90kHz.toNanos(Clock90kHz.between(firstPcr90kHz, pcr90kHz));
            if (pcr90kHz != Backlog.Block.NO_PCR && byClockNanos <= Backlog.KEPT_NANOS) {
                nanos = Math.max(nanos, byClockNanos);
            }
        }
        return Math.min(Backlog.KEPT_NANOS, nanos);
    }

    /** When the packet at a position arrived. */
    long arrivalNanos(long position) {
        return backlog.from(position).get(0).arrivalNanos();
    }

    /**
     * How the stream of a shown packet ends.
     *
     * @param bytesAfter of payload that were shown after that packet
     * @param lastBytes the last eight of its payload
     */
    record Ending(long bytesAfter, long lastBytes) {}

    Ending endingOfStreamAt(long position) {
        List<Backlog.Block> blocks = backlog.from(position);
        int pid = TsPacket.pid(blocks.get(0).packets(), blocks.get(0).offsetOf(position));
        long bytesAfter = 0;
        long lastBytes = 0;
        for (Backlog.Block block : blocks) {
            byte[] packets = block.packets();
            for (long at = Math.max(position, block.start()); at < block.end(); at++) {
                int offset = block.offsetOf(at);
                if (TsPacket.pid(packets, offset) == pid) {
                    int payload = TsPacket.payloadStart(packets, offset);
                    bytesAfter += at == position ? 0 : TsPacket.SIZE - payload;
                    for (int n = Math.max(payload, TsPacket.SIZE - Long.BYTES); n < TsPacket.SIZE; n++) {
                        lastBytes = lastBytes << Byte.SIZE | (packets[offset + n] & 0xFF);
                    }
                }
            }
        }
        return new Ending(bytesAfter, lastBytes);
    }
}
