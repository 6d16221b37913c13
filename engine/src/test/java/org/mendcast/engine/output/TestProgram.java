package org.mendcast.engine.output;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * A tiny MPEG-2 program in numbered frames, each of which is a function of its number alone. Its PIDs follow from its
 * number: PMT, video with PCR, and a data carousel.
 */
public record TestProgram(int transportStreamId, int number) {
    public static final int VIDEO_PACKETS = 4;
    public static final int KEY_FRAME_INTERVAL = 10;
    public static final long FRAME_MILLIS = 100;

    public int pmtPid() {
        return 0x100 * number;
    }

    public int videoPid() {
        return pmtPid() + 1;
    }

    public int dataPid() {
        return pmtPid() + 2;
    }

    public ProgramMap map() {
        List<ElementaryStream> streams = List.of(
                new ElementaryStream(0x02, videoPid(), List.of()), new ElementaryStream(0x0B, dataPid(), List.of()));
        return ProgramMap.of(transportStreamId, pmtPid(), new Pmt(number, 3, videoPid(), List.of(), streams));
    }

    /** A data packet, then the picture. */
    public byte[] frame(long index) {
        return frame(index, index * FRAME_MILLIS * Clock90kHz.TICKS_PER_MILLI);
    }

    /** @param pcr90kHz negative for none */
    public byte[] frame(long index, long pcr90kHz) {
        ByteBuffer out = ByteBuffer.allocate((1 + VIDEO_PACKETS) * TsPacket.SIZE);
        out.put(packet(dataPid(), index));
        for (int i = 0; i < VIDEO_PACKETS; i++) {
            out.put(packet(videoPid(), index * VIDEO_PACKETS + i));
        }
        int first = TsPacket.SIZE;
        out.put(first + 1, (byte) (out.get(first + 1) | 0x40)).put(first + 3, (byte) (out.get(first + 3) | 0x20));
        out.position(first + 4).put((byte) 7).put((byte) (pcr90kHz < 0 ? 0 : 0x10));
        out.putInt((int) (pcr90kHz >> 1)).putShort((short) (pcr90kHz << 15 | 0x7E00));
        out.put(HexFormat.of().parseHex("000001e00000800000000001" + (index % KEY_FRAME_INTERVAL == 0 ? "b3" : "00")));
        return out.array();
    }

    /** One frame of each program, after a PAT and their PMTs. */
    public static byte[] multiplex(List<TestProgram> programs, long index) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(tables(programs, index));
        programs.forEach(program -> out.writeBytes(program.frame(index)));
        return out.toByteArray();
    }

    public static byte[] tables(List<TestProgram> programs, long index) {
        List<Pat.Program> entries = programs.stream()
                .map(it -> new Pat.Program(it.number(), it.pmtPid()))
                .toList();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(table(0, new Pat(programs.get(0).transportStreamId(), 0, entries).toSection(), index));
        programs.forEach(it -> out.writeBytes(table(it.pmtPid(), it.map().pmtSection(), index)));
        return out.toByteArray();
    }

    /** The place in the broadcast of each video packet in a stream. */
    public List<Long> videoSerials(byte[] stream) {
        List<Long> serials = new ArrayList<>();
        for (int at = 0; at + TsPacket.SIZE <= stream.length; at += TsPacket.SIZE) {
            if (TsPacket.pid(stream, at) == videoPid() && TsPacket.hasPayload(stream, at)) {
                serials.add(ByteBuffer.wrap(stream).getLong(at + TsPacket.SIZE - Long.BYTES));
            }
        }
        return serials;
    }

    public static List<Integer> pids(byte[] stream) {
        return IntStream.range(0, stream.length / TsPacket.SIZE)
                .mapToObj(i -> TsPacket.pid(stream, i * TsPacket.SIZE))
                .toList();
    }

    /** Jumps of a continuity counter that no discontinuity_indicator announces. */
    public static int counterGaps(byte[] stream) {
        Map<Integer, Integer> counters = new HashMap<>();
        int gaps = 0;
        for (int at = 0; at + TsPacket.SIZE <= stream.length; at += TsPacket.SIZE) {
            int counter = TsPacket.counter(stream, at);
            Integer last = counters.put(TsPacket.pid(stream, at), counter);
            if (last != null && !TsPacket.signalsDiscontinuity(stream, at) && counter != (last + 1) % 16) {
                gaps++;
            }
        }
        return gaps;
    }

    private static byte[] table(int pid, byte[] section, long index) {
        byte[] packet = new SectionPacketizer(pid).packetize(section);
        packet[3] = (byte) (0x10 | index % 16);
        return packet;
    }

    private static byte[] packet(int pid, long serial) {
        byte[] packet = new byte[TsPacket.SIZE];
        Arrays.fill(packet, (byte) 0x55);
        ByteBuffer.wrap(packet)
                .put(TsPacket.SYNC_BYTE)
                .putShort((short) pid)
                .put((byte) (0x10 | serial % 16))
                .putLong(TsPacket.SIZE - Long.BYTES, serial);
        return packet;
    }
}
