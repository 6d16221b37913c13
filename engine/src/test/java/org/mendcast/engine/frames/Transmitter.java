package org.mendcast.engine.frames;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import org.mendcast.engine.frames.Programme.Frame;
import org.mendcast.engine.frames.Programme.Video;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.Clock90kHz;

/**
 * One way to multiplex a programme. It shares no code with what it tests.
 *
 * @param audioPesBytes of sound in each PES packet, whole frames or not; 0 stands for five whole frames
 */
record Transmitter(int videoPid, long clockTicks, int pcrMillis, int audioPesBytes, Padding padding) {
    static final Transmitter HOME = new Transmitter(0x100, 900_000, 35, 0, Padding.NONE);
    static final Transmitter FAR = new Transmitter(0x500, 700_119_000, 20, 1100, Padding.NONE);
    static final Transmitter THIRD = new Transmitter(0x640, 5_000_000_000L, 28, 2000, Padding.NONE);

    /** How long before its decoding time a frame is sent. */
    static final long LEAD_TICKS = 27_000;

    enum Padding {
        NONE,
        ZEROS,
        FILLER
    }

    /** @param ticks when it is on air, counted from the start */
    record Packet(long ticks, byte[] bytes) {
        int pid() {
            return (bytes[1] & 0x1F) << 8 | bytes[2] & 0xFF;
        }

        double seconds() {
            return ticks / 90_000.0;
        }
    }

    Transmitter withAudioPes(int bytes) {
        return new Transmitter(videoPid, clockTicks, pcrMillis, bytes, padding);
    }

    Transmitter withPadding(Padding other) {
        return new Transmitter(videoPid, clockTicks, pcrMillis, audioPesBytes, other);
    }

    Transmitter withClock(long ticks) {
        return new Transmitter(videoPid, ticks, pcrMillis, audioPesBytes, padding);
    }

    int audioPid() {
        return videoPid + 1;
    }

    ProgramMap map(Programme programme) {
        List<ElementaryStream> streams = List.of(
                new ElementaryStream(programme.video().streamType, videoPid, List.of()),
                new ElementaryStream(programme.audio().streamType, audioPid(), List.of()));
        return ProgramMap.of(videoPid, videoPid + 0x20, new Pmt(1, 0, videoPid, List.of(), streams));
    }

    /** The programme's packets, without tables. */
    List<Packet> send(Programme programme) {
        List<Packet> packets = new ArrayList<>();
        Stream video = new Stream(videoPid, packets);
        for (Frame picture : programme.pictures()) {
            video.send(
                    pes(0xE0, picture, padded(programme.video(), picture), false),
                    picture.decodeTicks(),
                    Programme.PICTURE_TICKS);
        }
        ByteArrayOutputStream sound = new ByteArrayOutputStream();
        TreeMap<Integer, Frame> starts = new TreeMap<>();
        for (Frame frame : programme.sounds()) {
            starts.put(sound.size(), frame);
            sound.writeBytes(frame.units().get(0));
            sound.writeBytes(new byte[padding == Padding.ZEROS ? 2 : 0]);
        }
        byte[] all = sound.toByteArray();
        int step = audioPesBytes > 0 ? audioPesBytes : 5 * all.length / starts.size();
        long ticksInAll = (long) starts.size() * programme.audio().frameTicks;
        Stream audio = new Stream(audioPid(), packets);
        for (int at = 0; at < all.length && starts.ceilingKey(at) != null; at += step) {
            byte[] payload = Arrays.copyOfRange(all, at, Math.min(all.length, at + step));
            byte[] pes = pes(0xC0, starts.ceilingEntry(at).getValue(), payload, true);
            audio.send(pes, at * ticksInAll / all.length, step * ticksInAll / all.length);
        }
        packets.sort(Comparator.comparingLong(Packet::ticks));
        return packets;
    }

    /** As a recording has them, with a PAT and a PMT every 200 packets. */
    byte[] record(Programme programme, List<Packet> received) {
        ProgramMap map = map(programme);
        SectionPacketizer pat = new SectionPacketizer(0);
        SectionPacketizer pmt = new SectionPacketizer(map.pmtPid());
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        for (int i = 0; i < received.size(); i++) {
            if (i % 200 == 20) {
                file.writeBytes(pat.packetize(
                        new Pat(videoPid, 0, List.of(new Pat.Program(1, map.pmtPid()))).toSection()));
                file.writeBytes(pmt.packetize(map.pmtSection()));
            }
            file.writeBytes(received.get(i).bytes());
        }
        return file.toByteArray();
    }

    private byte[] padded(Video video, Frame picture) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int amount = (int) (picture.decodeTicks() / Programme.PICTURE_TICKS * 37 % 1500);
        bytes.writeBytes(new byte[video == Video.MPEG2 ? 0 : 1]);
        for (byte[] unit : picture.units()) {
            bytes.writeBytes(unit);
            bytes.writeBytes(new byte[padding == Padding.ZEROS ? amount % 61 : 0]);
        }
        if (padding == Padding.FILLER) {
            bytes.writeBytes(video == Video.H264 ? new byte[] {0, 0, 1, 12} : new byte[] {0, 0, 1, 0x4C, 1});
            byte[] body = new byte[amount];
            Arrays.fill(body, (byte) 0xFF);
            bytes.writeBytes(body);
            bytes.write(0x80);
        }
        return bytes.toByteArray();
    }

    private byte[] pes(int streamId, Frame frame, byte[] payload, boolean bounded) {
        boolean both = frame.decodeTicks() != frame.presentTicks();
        int length = bounded ? payload.length + (both ? 13 : 8) : 0;
        ByteArrayOutputStream pes = new ByteArrayOutputStream();
        for (int value : new int[] {0, 0, 1, streamId, length >> 8, length, 0x80, both ? 0xC0 : 0x80, both ? 10 : 5}) {
            pes.write(value);
        }
        writeTime(pes, both ? 3 : 2, frame.presentTicks());
        if (both) {
            writeTime(pes, 1, frame.decodeTicks());
        }
        pes.writeBytes(payload);
        return pes.toByteArray();
    }

    private void writeTime(ByteArrayOutputStream pes, int prefix, long programmeTicks) {
        long ticks = Clock90kHz.wrap(programmeTicks + clockTicks);
        long field = (long) prefix << 36 | ticks >> 30 << 33 | (ticks >> 15 & 0x7FFF) << 17 | (ticks & 0x7FFF) << 1;
        for (int shift = 32; shift >= 0; shift -= 8) {
            pes.write((int) ((field | 0x1_0001_0001L) >> shift));
        }
    }

    private final class Stream {
        private final int pid;
        private final List<Packet> packets;
        private int counter;
        private long nextPcrTicks;

        Stream(int pid, List<Packet> packets) {
            this.pid = pid;
            this.packets = packets;
        }

        void send(byte[] pes, long startTicks, long durationTicks) {
            for (int at = 0; at < pes.length; ) {
                long ticks = startTicks + durationTicks * at / pes.length;
                boolean pcr = pid == videoPid && ticks >= nextPcrTicks;
                int length = Math.min(pes.length - at, pcr ? 176 : 184);
                byte[] packet = new byte[188];
                Arrays.fill(packet, (byte) 0xFF);
                packet[0] = 0x47;
                packet[1] = (byte) ((at == 0 ? 0x40 : 0) | pid >> 8);
                packet[2] = (byte) pid;
                packet[3] = (byte) ((length < 184 ? 0x30 : 0x10) | counter++ & 15);
                packet[4] = (byte) (183 - length);
                packet[5] = (byte) (pcr ? 0x10 : 0);
                for (int i = 0; pcr && i < 6; i++) {
                    packet[6 + i] =
                            (byte) ((Clock90kHz.wrap(ticks + clockTicks - LEAD_TICKS) << 15 | 0x7E00) >> 40 - 8 * i);
                    nextPcrTicks = ticks + pcrMillis * 90L;
                }
                System.arraycopy(pes, at, packet, 188 - length, length);
                packets.add(new Packet(ticks, packet));
                at += length;
            }
        }
    }
}
