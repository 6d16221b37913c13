package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.TsPacket;

/**
 * Packs a fill into as many packets as the counters on both sides of its hole call for, spreading the bytes thinner
 * where they would fit in fewer. So none of the household's own packets has to be renumbered.
 */
final class Packetizer {
    static final int PAYLOAD_BYTES = TsPacket.SIZE - TsPacket.HEADER_SIZE;
    private static final int FLAGS_BYTES = 2;
    private static final int PAYLOAD_UNIT_START = 0x40;
    private static final int RANDOM_ACCESS = 0x40;

    /** A PES packet, or with no header the continuation of one. */
    private static final class Part {
        final byte[] bytes;
        final int headerBytes;
        final boolean randomAccess;
        int packets;

        Part(byte[] bytes, int headerBytes, boolean randomAccess) {
            this.bytes = bytes;
            this.headerBytes = headerBytes;
            this.randomAccess = randomAccess;
            this.packets = (bytes.length + (randomAccess ? FLAGS_BYTES : 0) + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
        }
    }

    private final List<Part> parts = new ArrayList<>();
    private final BitSet gapsBeforeParts = new BitSet();

    static int lostBetween(Carrier before, Carrier after) {
        return (after.counter() - before.counter() - 1) & 0x0F;
    }

    void add(byte[] header, boolean randomAccess, byte[] payload, int from, int to) {
        if (from < to) {
            byte[] bytes = Arrays.copyOf(header, header.length + to - from);
            System.arraycopy(payload, from, bytes, header.length, to - from);
            parts.add(new Part(bytes, header.length, randomAccess));
        }
    }

    /** Bytes are still missing here, and the counter must show that to the decoder. */
    void addGap() {
        gapsBeforeParts.set(parts.size());
    }

    /** Null if there are fewer bytes than packets needed. */
    @Nullable
    Insertion pack(int pid, int clockPid, Carrier before, Carrier after) {
        int least = parts.stream().mapToInt(part -> part.packets).sum();
        int unused = (lostBetween(before, after) - least - gapsBeforeParts.cardinality()) & 0x0F;
        // The last gap takes up the unused counts, unless it would come to sixteen and vanish.
        int spare = gapsBeforeParts.isEmpty() ? unused : unused == 0x0F ? 1 : 0;
        if (least == 0 || !spread(spare)) {
            return null;
        }
        byte[] packets = new byte[(least + spare) * TsPacket.SIZE];
        double[] progress = new double[least + spare];
        int written = 0;
        int counter = before.counter();
        for (int p = 0; p < parts.size(); p++) {
            Part part = parts.get(p);
            if (gapsBeforeParts.get(p)) {
                counter += p == gapsBeforeParts.length() - 1 ? 1 + unused - spare : 1;
            }
            write(part, pid, counter + 1, packets, written * TsPacket.SIZE);
            counter += part.packets;
            for (int i = 0; i < part.packets; i++) {
                // A part is a frame, and frames take equal time whatever their size.
                progress[written++] = (p + (double) i / part.packets) / parts.size();
            }
        }
        return new Insertion(
                clockPid, before.sequence(), after.sequence(), packets, gapsBeforeParts.isEmpty(), progress);
    }

    private boolean spread(int sparePackets) {
        int left = sparePackets;
        for (Part part : parts) {
            int taken = Math.max(0, Math.min(left, part.bytes.length - part.headerBytes - part.packets));
            part.packets += taken;
            left -= taken;
        }
        return left == 0;
    }

    private static void write(Part part, int pid, int firstCounter, byte[] packets, int offset) {
        int from = 0;
        for (int i = 0; i < part.packets; i++) {
            boolean flagged = i == 0 && part.randomAccess;
            int room = PAYLOAD_BYTES - (flagged ? FLAGS_BYTES : 0);
            int length = Math.min(room, part.bytes.length - from - (part.packets - i - 1));
            int at = offset + i * TsPacket.SIZE;
            writeHeader(packets, at, pid, firstCounter + i, length);
            packets[at + 1] |= (byte) (i == 0 && part.headerBytes > 0 ? PAYLOAD_UNIT_START : 0);
            packets[at + 5] |= (byte) (flagged ? RANDOM_ACCESS : 0);
            System.arraycopy(part.bytes, from, packets, at + TsPacket.SIZE - length, length);
            from += length;
        }
    }

    /** A packet that carries nothing but a PCR, and so repeats the counter (ISO/IEC 13818-1, 2.4.3.3 and 2.4.3.4). */
    static byte[] clockPacket(int pid, int counter, long ticks) {
        byte[] packet = new byte[TsPacket.SIZE];
        writeHeader(packet, 0, pid, counter, 0);
        packet[5] = 0x10; // PCR_flag
        long field = ticks << 15 | 0x7E00; // base 33, reserved 6, extension 9
        for (int i = 0; i < 6; i++) {
            packet[6 + i] = (byte) (field >> 40 - Byte.SIZE * i);
        }
        return packet;
    }

    /** The header, and an adaptation field of stuffing that leaves room for just this payload. */
    private static void writeHeader(byte[] packets, int at, int pid, int counter, int payloadBytes) {
        int fieldBytes = PAYLOAD_BYTES - payloadBytes;
        packets[at] = TsPacket.SYNC_BYTE;
        packets[at + 1] = (byte) (pid >> 8);
        packets[at + 2] = (byte) pid;
        packets[at + 3] = (byte) ((fieldBytes > 0 ? 0x20 : 0) | (payloadBytes > 0 ? 0x10 : 0) | counter & 0x0F);
        if (fieldBytes > 0) {
            packets[at + TsPacket.HEADER_SIZE] = (byte) (fieldBytes - 1);
        }
        if (fieldBytes > FLAGS_BYTES) {
            int field = at + TsPacket.HEADER_SIZE;
            Arrays.fill(packets, field + FLAGS_BYTES, field + fieldBytes, (byte) 0xFF);
        }
    }
}
