package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.ts.TsPacket;

/**
 * Packs a fill into as many packets as the counters on both sides of its hole call for, spreading the bytes thinner
 * where they would fit in fewer. So none of the household's own packets has to be renumbered.
 */
final class Packetizer {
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
            this.packets =
                    (bytes.length + (randomAccess ? PacketWriter.FLAGS_BYTES : 0) + PacketWriter.PAYLOAD_BYTES - 1)
                            / PacketWriter.PAYLOAD_BYTES;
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
            int room = PacketWriter.PAYLOAD_BYTES - (flagged ? PacketWriter.FLAGS_BYTES : 0);
            int length = Math.min(room, part.bytes.length - from - (part.packets - i - 1));
            int at = offset + i * TsPacket.SIZE;
            PacketWriter.writeHeader(packets, at, pid, firstCounter + i, length);
            if (i == 0) {
                PacketWriter.markStart(packets, at, part.headerBytes > 0, flagged);
            }
            System.arraycopy(part.bytes, from, packets, at + TsPacket.SIZE - length, length);
            from += length;
        }
    }
}
