package org.mendcast.engine.conceal.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.mendcast.engine.es.internal.AudioHeader;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.LatmConfig;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** A stream as a player sees it. */
final class Demuxed {
    /** @param firstPacket its index in the stream, as is the last */
    record Pes(Timestamps stamp, byte[] payload, int firstPacket, int lastPacket) {
        long dts() {
            return stamp.decodeTicks();
        }

        long pts() {
            return stamp.presentTicks();
        }

        String hex() {
            return HexFormat.of().formatHex(payload);
        }
    }

    record AudioFrame(double ticks, double durationTicks, ByteBuffer bytes) {}

    private final List<byte[]> packets;

    Demuxed(List<byte[]> packets) {
        this.packets = packets;
    }

    List<Pes> units(int pid) {
        List<Pes> units = new ArrayList<>();
        for (int i = 0; i < packets.size(); i++) {
            byte[] packet = packets.get(i);
            if (Packets.pid(packet) != pid || !TsPacket.hasPayload(packet, 0)) {
                continue;
            }
            int from = TsPacket.payloadStart(packet, 0);
            if (TsPacket.startsPayloadUnit(packet, 0)) {
                byte[] header = PesHeader.in(packet, 0);
                units.add(new Pes(PesHeader.stamp(header, TsPacket.signalsRandomAccess(packet, 0)), new byte[0], i, i));
                from += header.length;
            }
            Pes open = units.remove(units.size() - 1);
            byte[] payload = Arrays.copyOf(open.payload, open.payload.length + TsPacket.SIZE - from);
            System.arraycopy(packet, from, payload, open.payload.length, TsPacket.SIZE - from);
            units.add(new Pes(open.stamp, payload, open.firstPacket, i));
        }
        return units;
    }

    List<Pes> video() {
        return units(Clip.VIDEO);
    }

    /** Fails unless the PES packets hold nothing but whole frames. */
    List<AudioFrame> audioFrames(Codec codec) {
        List<AudioFrame> frames = new ArrayList<>();
        LatmConfig config = null;
        for (Pes unit : units(Clip.AUDIO)) {
            double ticks = unit.pts();
            int at = 0;
            while (at < unit.payload.length) {
                AudioHeader header = AudioHeader.read(codec, unit.payload, at);
                if (header.sampleRate() == 0) {
                    LatmConfig own = LatmConfig.read(unit.payload, at, at + header.frameBytes());
                    config = own == null ? config : own;
                    header = config.header(header.frameBytes());
                }
                frames.add(new AudioFrame(
                        ticks, header.durationTicks(), ByteBuffer.wrap(unit.payload, at, header.frameBytes())));
                ticks += header.durationTicks();
                at += header.frameBytes();
            }
        }
        return frames;
    }

    /** Counters, clocks and frames all run on, and no frame is missing before the last key frame. */
    void assertWellFormed(Clip clip) {
        assertCountersAndPcrsRunOn();
        List<Pes> video = video();
        assertThat(video.get(0).stamp.randomAccess())
                .as("opens with a key frame")
                .isTrue();
        long keyDts = video.get(0).dts();
        long gopTicks = 2 * Clip.GOP_TICKS; // as far as the stream has shown it
        for (int i = 1; i < video.size(); i++) {
            Pes frame = video.get(i);
            assertThat(Clock90kHz.between(video.get(i - 1).dts(), frame.dts()))
                    .as("step to frame %d", i)
                    .isBetween(Clip.PERIOD_TICKS / 4, 3 * Clip.PERIOD_TICKS);
            assertThat(Clock90kHz.between(frame.dts(), frame.pts())).isNotNegative();
            assertThat(Clock90kHz.between(keyDts, frame.dts()))
                    .as("time since a key frame at frame %d", i)
                    .isLessThanOrEqualTo(2 * gopTicks + 4 * Clip.PERIOD_TICKS);
            if (frame.stamp.randomAccess()) {
                gopTicks = Math.max(Clip.GOP_TICKS, Math.min(gopTicks, Clock90kHz.between(keyDts, frame.dts())));
                keyDts = frame.dts();
            }
        }
        assertThat(video.stream().map(Pes::pts)).as("presentation times").doesNotHaveDuplicates();
        List<AudioFrame> audio = audioFrames(clip.audio);
        for (int i = 1; i < audio.size(); i++) {
            AudioFrame before = audio.get(i - 1);
            long stepTicks = Clock90kHz.between((long) before.ticks, (long) audio.get(i).ticks);
            assertThat((double) stepTicks).as("step to audio frame %d", i).isBetween(1.0, 2 * before.durationTicks - 1);
        }
    }

    private void assertCountersAndPcrsRunOn() {
        Map<Integer, Integer> counters = new HashMap<>();
        long pcr = -1;
        for (int i = 0; i < packets.size(); i++) {
            byte[] packet = packets.get(i);
            assertThat(TsPacket.isFlagged(packet, 0) || TsPacket.signalsDiscontinuity(packet, 0))
                    .isFalse();
            Integer before = counters.put(Packets.pid(packet), TsPacket.counter(packet, 0));
            if (before != null && Packets.pid(packet) >> 4 == Clip.VIDEO >> 4) {
                int step = TsPacket.hasPayload(packet, 0) ? 1 : 0;
                assertThat(TsPacket.counter(packet, 0))
                        .as("counter of packet %d", i)
                        .isEqualTo((before + step) % 16);
            }
            if (TsPacket.hasPcr(packet, 0)) {
                long stepTicks = pcr < 0 ? 1 : Clock90kHz.between(pcr, TsPacket.pcr90kHz(packet, 0));
                assertThat(stepTicks).as("PCR step at packet %d", i).isBetween(1L, Clock90kHz.fromMillis(160));
                pcr = TsPacket.pcr90kHz(packet, 0);
            }
        }
    }

    /** How far each of a broadcast's pictures or sound frames was moved, for those that came through unchanged. */
    Set<Long> videoShiftsFrom(Demuxed broadcast, int fromFrame) {
        Map<String, Long> times = new HashMap<>();
        video().forEach(frame -> times.put(frame.hex(), frame.pts()));
        return broadcast.video().stream()
                .skip(fromFrame)
                .filter(frame -> times.containsKey(frame.hex()))
                .map(frame -> Clock90kHz.between(frame.pts(), times.get(frame.hex())))
                .collect(Collectors.toSet());
    }

    Set<Long> audioShiftsFrom(Demuxed broadcast, Codec codec, int fromFrame) {
        Map<ByteBuffer, Double> times = new HashMap<>();
        audioFrames(codec).forEach(frame -> times.put(frame.bytes, frame.ticks));
        return broadcast.audioFrames(codec).stream()
                .skip(fromFrame)
                .filter(frame -> times.containsKey(frame.bytes))
                .map(frame -> Clock90kHz.between(Math.round(frame.ticks), Math.round(times.get(frame.bytes))))
                .collect(Collectors.toSet());
    }
}
