package org.mendcast.engine.conceal.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * Sends one PID's packets with a counter that runs on. Packets that carry only a PCR wait here for those that were
 * received before them, so that PCRs keep their order.
 */
final class TrackOutput {
    /** Past this many, the oldest waiting PCR goes ahead. That is 20 s of them. */
    private static final int MAX_WAITING = 1024;

    private record Waiting(byte[] packet, long place, long sequence) {}

    private final int pid;
    private final PacketOutput output;
    private final ConcealmentCounts counts;
    private final Queue<Waiting> waiting =
            new PriorityQueue<>(Comparator.comparingLong(Waiting::place).thenComparingLong(Waiting::sequence));
    private final byte[] scratch = new byte[TsPacket.SIZE];
    private int counter = -1;
    private long place;
    private long sequence;
    private long latestPcr90kHz = -1;

    TrackOutput(int pid, PacketOutput output, ConcealmentCounts counts) {
        this.pid = pid;
        this.output = output;
        this.counts = counts;
    }

    /** Takes a packet with no payload or with padding, to go out by {@link #releaseUpTo}. */
    void enqueue(byte[] bytes, int offset, long at) {
        if (waiting.size() == MAX_WAITING) {
            counts.count(ConcealmentCounts.Limit.LOOKAHEAD);
            releaseUpTo(waiting.element().place());
        }
        waiting.add(new Waiting(Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE), at, sequence++));
    }

    /** Sends those that wait up to a place. One of ours that has that very place was made before the packet there. */
    void releaseUpTo(long at) {
        while (!waiting.isEmpty() && waiting.element().place() <= at) {
            Waiting next = waiting.remove();
            send(next.packet(), 0, next.place(), TsPacket.hasPayload(next.packet(), 0) ? 1 : 0);
        }
    }

    /** Sends a PES packet as it came. If it is damaged, the counter shows that. */
    void pass(PesUnit unit) {
        byte[] packets = unit.packets();
        int previous = TsPacket.counter(packets, 0) - 1;
        for (int i = 0; i < unit.places().length; i++) {
            int own = TsPacket.counter(packets, i * TsPacket.SIZE);
            releaseUpTo(unit.places()[i]);
            send(packets, i * TsPacket.SIZE, unit.places()[i], unit.holes().isEmpty() ? 1 : own - previous);
            previous = own;
        }
    }

    /** Makes the next packet look as if one were missing before it. */
    void skipCount() {
        counter = counter < 0 ? counter : counter + 1 & 0x0F;
    }

    /** What is written next takes the place of this PES packet. */
    void moveTo(PesUnit unit) {
        releaseUpTo(unit.places()[0]);
        place = Math.max(place, unit.places()[0]);
    }

    /** What is written next belongs here, and nothing received earlier is still held. */
    void moveTo(long at) {
        releaseUpTo(at);
        place = Math.max(place, at);
    }

    /** Keeps the PCRs of a PES packet that is dropped or replaced. */
    void keepClockOf(PesUnit unit) {
        for (int i = 0; i < unit.places().length; i++) {
            if (TsPacket.hasPcr(unit.packets(), i * TsPacket.SIZE)) {
                long pcr90kHz = TsPacket.pcr90kHz(unit.packets(), i * TsPacket.SIZE);
                enqueue(PacketWriter.clockPacket(pid, 0, pcr90kHz), 0, unit.places()[i]);
            }
        }
    }

    /** Sends a new PES packet. */
    void write(byte[] header, byte[] payload, int from, int to, boolean randomAccess) {
        for (int at = from, headerBytes = header.length; at < to; headerBytes = 0) {
            boolean flagged = headerBytes > 0 && randomAccess;
            int room = PacketWriter.PAYLOAD_BYTES - headerBytes - (flagged ? PacketWriter.FLAGS_BYTES : 0);
            int length = Math.min(room, to - at);
            scratch[TsPacket.HEADER_SIZE + 1] = 0;
            PacketWriter.writeHeader(scratch, 0, pid, 0, headerBytes + length);
            PacketWriter.markStart(scratch, 0, headerBytes > 0, flagged);
            System.arraycopy(header, 0, scratch, TsPacket.SIZE - length - headerBytes, headerBytes);
            System.arraycopy(payload, at, scratch, TsPacket.SIZE - length, length);
            send(scratch, 0, place, 1);
            at += length;
        }
    }

    private void send(byte[] packets, int offset, long at, int step) {
        counter = (counter < 0 ? TsPacket.counter(packets, offset) : counter + step) & 0x0F;
        PacketWriter.setCounter(packets, offset, counter);
        PacketWriter.clearDiscontinuity(packets, offset);
        if (TsPacket.hasPcr(packets, offset)) {
            long pcr90kHz = TsPacket.pcr90kHz(packets, offset);
            if (latestPcr90kHz >= 0 && Clock90kHz.between(latestPcr90kHz, pcr90kHz) <= 0) {
                pcr90kHz = Clock90kHz.wrap(latestPcr90kHz + 1);
                PacketWriter.setPcr(packets, offset, pcr90kHz);
            }
            latestPcr90kHz = pcr90kHz;
        }
        place = Math.max(place, at);
        output.write(packets, offset, place);
    }
}
