package org.mendcast.engine.failover.internal;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** An encoding as one transmitter sends it, under its own PIDs and clock and in its own packing. */
final class Multiplex {
    static final int PROGRAM = 1;
    static final long TICK_NANOS = 20_000_000;
    static final int TICKS_PER_SECOND = 50;

    private final Encoding encoding;
    private final int transmitter;
    private final List<byte[]> ticks = new ArrayList<>();
    private final int[] counters = new int[TsPacket.PID_COUNT];

    /** By picture, what is added to its PCR and its time stamps. */
    IntToLongFunction clockShift = frame -> 0;

    /** By picture, what is added to its PCR alone. */
    IntToLongFunction pcrShift = frame -> 0;

    /** By picture, the version of the PMT. From the third on, every version has other PIDs. */
    IntUnaryOperator tableVersion = frame -> 0;

    IntPredicate offAir = frame -> false;

    Multiplex(Encoding encoding, int transmitter) {
        this.encoding = encoding;
        this.transmitter = transmitter;
    }

    byte[] tick(int number) {
        while (ticks.size() <= number) {
            addPicture(ticks.size() / 2);
        }
        return ticks.get(number);
    }

    private void addPicture(int frame) {
        int version = tableVersion.applyAsInt(frame);
        int video = 0x101 + 0x100 * transmitter + 4 * Math.max(0, version - 1);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (frame % 5 == 0 || version != tableVersion.applyAsInt(frame - 1)) {
            List<ElementaryStream> streams = offAir.test(frame)
                    ? List.of()
                    : List.of(new ElementaryStream(2, video, List.of()), new ElementaryStream(3, video + 1, List.of()));
            table(out, 0, new Pat(7, 0, List.of(new Pat.Program(PROGRAM, 0x50))).toSection());
            table(out, 0x50, new Pmt(PROGRAM, version, video, List.of(), streams).toSection());
        }
        long ticks90kHz = 900_000 + 700_000_000L * transmitter + 3_600L * frame + clockShift.applyAsLong(frame);
        if (!offAir.test(frame)) {
            long pcr = Clock90kHz.wrap(ticks90kHz + pcrShift.applyAsLong(frame));
            packetize(out, video, pes(0xE0, ticks90kHz + 45_000, encoding.picture(frame)), pcr);
            if (frame % 3 == 0) {
                packetize(out, video + 1, pes(0xC0, ticks90kHz + 45_000, encoding.sound(frame / 3 * 5, 5)), -1);
            }
        }
        byte[] packets = out.toByteArray();
        int half = packets.length / TsPacket.SIZE / 2 * TsPacket.SIZE;
        ticks.add(Arrays.copyOf(packets, half));
        ticks.add(Arrays.copyOfRange(packets, half, packets.length));
    }

    private void table(ByteArrayOutputStream out, int pid, byte[] section) {
        byte[] packet = new SectionPacketizer(pid).packetize(section);
        packet[3] = (byte) (0x10 | counters[pid]++ & 0xF);
        out.writeBytes(packet);
    }

    private static ByteBuffer pes(int streamId, long ticks90kHz, byte[] content) {
        long pts = Clock90kHz.wrap(ticks90kHz);
        return ByteBuffer.allocate(14 + content.length)
                .putInt(0x100 | streamId)
                .putShort((short) (streamId == 0xE0 ? 0 : 8 + content.length))
                .put(HexFormat.of().parseHex("808005"))
                .put((byte) (0x21 | pts >> 29 & 14))
                .putShort((short) (pts >> 14 | 1))
                .putShort((short) (pts << 1 | 1))
                .put(content)
                .flip();
    }

    /** Each transmitter leaves more of a first packet empty, which moves all that follows. */
    private void packetize(ByteArrayOutputStream out, int pid, ByteBuffer pes, long pcr) {
        for (boolean first = true; pes.hasRemaining(); first = false) {
            int payload = Math.min(pes.remaining(), first ? 176 - 13 * transmitter : 184);
            byte[] packet = new byte[TsPacket.SIZE];
            Arrays.fill(packet, (byte) 0xFF);
            ByteBuffer header = ByteBuffer.wrap(packet)
                    .put(TsPacket.SYNC_BYTE)
                    .putShort((short) (pid | (first ? 0x4000 : 0)))
                    .put((byte) ((payload < 184 ? 0x30 : 0x10) | counters[pid]++ & 0xF))
                    .put((byte) (183 - payload));
            if (first && pcr >= 0) {
                header.put((byte) 0x10).putInt((int) (pcr >> 1)).putShort((short) (pcr << 15 | 0x7E00));
            } else {
                header.put((byte) 0);
            }
            pes.get(packet, TsPacket.SIZE - payload, payload);
            out.writeBytes(packet);
        }
    }
}
