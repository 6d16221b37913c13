package org.mendcast.engine.conceal.internal;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.TsPacket;

/** What reception and broadcasters do to a list of packets. */
final class Packets {
    private Packets() {}

    static List<byte[]> split(byte[] stream) {
        List<byte[]> packets = new ArrayList<>();
        for (int at = 0; at + TsPacket.SIZE <= stream.length; at += TsPacket.SIZE) {
            packets.add(Arrays.copyOfRange(stream, at, at + TsPacket.SIZE));
        }
        return packets;
    }

    static byte[] join(List<byte[]> packets) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        packets.forEach(out::writeBytes);
        return out.toByteArray();
    }

    static List<byte[]> concealed(List<byte[]> received) {
        List<byte[]> output = new ArrayList<>();
        RecordingConcealer concealer = new RecordingConcealer(
                (bytes, offset) -> output.add(Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE)));
        received.forEach(packet -> concealer.onPacket(packet, 0));
        concealer.finish();
        return output;
    }

    static int pid(byte[] packet) {
        return TsPacket.pid(packet, 0);
    }

    /** Flags bursts of packets: most are short, and some last many frames. The first tables are spared. */
    static List<byte[]> withBursts(List<byte[]> packets, Random random) {
        int meanGap = 20 << random.nextInt(5);
        for (int at = 3 + random.nextInt(meanGap); at < packets.size(); at += 1 + random.nextInt(2 * meanGap)) {
            int end = Math.min(packets.size(), at + (int) Math.min(200, 1 / (1 - random.nextDouble())));
            for (; at < end; at++) {
                packets.get(at)[1] |= (byte) 0x80;
            }
        }
        return packets;
    }

    static List<byte[]> without(List<byte[]> packets, int from, int to) {
        packets.subList(from, to).clear();
        return packets;
    }

    /** Moves PCRs and time stamps. */
    static List<byte[]> shifted(List<byte[]> packets, long ticks) {
        for (byte[] packet : packets) {
            if (TsPacket.hasPcr(packet, 0)) {
                PacketWriter.setPcr(packet, 0, TsPacket.pcr90kHz(packet, 0) + ticks);
            }
            if (TsPacket.startsPayloadUnit(packet, 0) && PesHeader.in(packet, 0) != null) {
                PesHeader.shift(packet, 0, ticks);
            }
        }
        return packets;
    }

    /** Gives the packets of one PID another, and every PMT the given streams. */
    static List<byte[]> withPmt(List<byte[]> packets, Pmt pmt, Map<Integer, Integer> newPids) {
        SectionPacketizer tables = new SectionPacketizer(Clip.PMT);
        for (int i = 0; i < packets.size(); i++) {
            int pid = pid(packets.get(i));
            if (pid == Clip.PMT) {
                packets.set(i, tables.packetize(pmt.toSection()));
            }
            PacketWriter.setPid(packets.get(i), 0, newPids.getOrDefault(pid, pid));
        }
        return packets;
    }

    static Pmt pmt(List<byte[]> packets) {
        List<ProgramMap> maps = new ArrayList<>();
        MultiplexFollower tables = new MultiplexFollower(maps::add);
        packets.forEach(packet -> tables.onPacket(packet, 0));
        return maps.get(maps.size() - 1).pmt();
    }

    /** The same stream under other PIDs, with the next version of its PMT. */
    static List<byte[]> moved(List<byte[]> packets, int videoPid, int audioPid) {
        Pmt old = pmt(packets);
        List<ElementaryStream> streams = old.streams().stream()
                .map(it ->
                        new ElementaryStream(it.type(), it.pid() == Clip.VIDEO ? videoPid : audioPid, it.descriptors()))
                .toList();
        Pmt pmt = new Pmt(old.programNumber(), old.version() + 1, videoPid, old.descriptors(), streams);
        return withPmt(packets, pmt, Map.of(Clip.VIDEO, videoPid, Clip.AUDIO, audioPid));
    }

    /** Writes one PID's PES packets anew, each in the place of its first packet. */
    static List<byte[]> repacked(List<byte[]> packets, int pid, Function<Demuxed.Pes, byte[]> payloads) {
        List<byte[]> output = new ArrayList<>();
        TrackOutput track = new TrackOutput(
                pid,
                (bytes, offset, place) -> output.add(Arrays.copyOfRange(bytes, offset, offset + TsPacket.SIZE)),
                new ConcealmentCounts());
        Iterator<Demuxed.Pes> units = new Demuxed(packets).units(pid).iterator();
        for (byte[] packet : packets) {
            if (pid(packet) != pid) {
                output.add(packet);
                continue;
            }
            if (TsPacket.hasPcr(packet, 0)) {
                track.enqueue(PacketWriter.clockPacket(pid, 0, TsPacket.pcr90kHz(packet, 0)), 0, 0);
                track.releaseUpTo(0);
            }
            if (TsPacket.startsPayloadUnit(packet, 0)) {
                Demuxed.Pes unit = units.next();
                byte[] payload = payloads.apply(unit);
                int length = pid == Clip.VIDEO ? PesHeader.UNBOUNDED : payload.length;
                byte[] header = PesHeader.write(pid == Clip.VIDEO ? 0xE0 : 0xC0, length, unit.stamp());
                track.write(header, payload, 0, payload.length, unit.stamp().randomAccess());
            }
        }
        return output;
    }
}
