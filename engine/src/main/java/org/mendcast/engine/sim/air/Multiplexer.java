package org.mendcast.engine.sim.air;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Makes a {@link Broadcast} packet by packet, for as long as it is asked. */
final class Multiplexer {
    static final int PMT_PID = 0x20;

    private static final long MILLI = 1_000_000;
    private static final long EVENT_NANOS = 6_000 * MILLI;
    private static final long ADVERT_NANOS = 1_500 * MILLI;
    private static final long PADDING_NANOS = 3_000 * MILLI;
    private static final long FRAME_NANOS = 40 * MILLI;
    private static final int AUDIO_BITS_PER_SECOND = 192_000;
    private static final int PACKETS_PER_AUDIO_PES = 12;
    private static final int ECM_PID = 0x30;

    private final Broadcast broadcast;
    private final SplittableRandom random;
    private final long packetNanos;
    private final boolean hasVideo;
    private final boolean hasSound;
    private final boolean scrambled;
    private final Track video;
    private final Track audio;
    private final Track secondAudio;
    private final Track subtitles;
    private final Track clock;
    private final Track keys;
    private final List<Track> tracks;
    private final SectionPacketizer patPacketizer = new SectionPacketizer(TsPacket.PAT_PID);
    private final SectionPacketizer pmtPacketizer = new SectionPacketizer(PMT_PID);
    private final Queue<byte[]> waiting = new ArrayDeque<>();
    private final double audioShare;
    private long nowNanos;
    private long events;
    private long advertShowing = -1;
    private long clockOffset90kHz;
    private long nextTablesNanos;
    private long nextPcrNanos;
    private long nextFrameNanos;
    private long fillerFromNanos;
    private long audioPackets;
    private boolean silent;

    Multiplexer(Broadcast broadcast, SplittableRandom random) {
        this.broadcast = broadcast;
        this.random = random;
        packetNanos = broadcast.packetNanos();
        hasVideo = broadcast.kind() != Broadcast.Kind.RADIO;
        hasSound = broadcast.kind() != Broadcast.Kind.VIDEO_ONLY;
        scrambled = broadcast.has(Quirk.SCRAMBLED);
        video = new Track(0x100, 0xE0, random.nextLong());
        audio = new Track(0x101, 0xC0, random.nextLong());
        secondAudio = new Track(0x102, 0xC1, random.nextLong());
        subtitles = new Track(0x103, 0xBD, random.nextLong());
        clock = new Track(0x104, 0, 0);
        keys = new Track(ECM_PID, 0, random.nextLong());
        tracks = List.of(video, audio, secondAudio, subtitles, clock);
        audioShare = Math.min(0.15, (double) AUDIO_BITS_PER_SECOND / broadcast.bitsPerSecond());
        clockOffset90kHz = broadcast.has(Quirk.PCR_WRAP) ? -Clock90kHz.fromNanos(EVENT_NANOS) : random.nextInt(1 << 30);
    }

    void writeNext(byte[] out, int offset) {
        followSchedule();
        byte[] ready = waiting.poll();
        if (ready != null) {
            System.arraycopy(ready, 0, out, offset, TsPacket.SIZE);
        } else {
            writeStream(out, offset);
            if (scrambled && TsPacket.hasPayload(out, offset)) {
                out[offset + 3] |= (byte) (events % 2 == 0 ? 0x80 : 0xC0);
            }
            maybeDuplicate(out, offset);
        }
        nowNanos += packetNanos;
    }

    private void followSchedule() {
        if (nowNanos / EVENT_NANOS > events) {
            events++;
            onEvent();
        }
        if (broadcast.has(Quirk.REPEATED_ADVERT) && events > 0 && nowNanos / ADVERT_NANOS != advertShowing) {
            advertShowing = nowNanos / ADVERT_NANOS;
            tracks.forEach(nowNanos % EVENT_NANOS < 2 * ADVERT_NANOS ? Track::startAdvert : Track::endAdvert);
        }
        if (nowNanos >= nextTablesNanos) {
            nextTablesNanos = nowNanos + Math.max(100 * MILLI, 40 * packetNanos);
            Pat pat = new Pat(1, 0, List.of(new Pat.Program(Broadcast.PROGRAM_NUMBER, PMT_PID)));
            waiting.add(patPacketizer.packetize(pat.toSection()));
            waiting.add(pmtPacketizer.packetize(pmt().toSection()));
            if (scrambled) {
                byte[] message = new byte[TsPacket.SIZE];
                keys.writeMessage(message, 0, events);
                waiting.add(message);
            }
        }
    }

    private void onEvent() {
        if (broadcast.has(Quirk.PCR_JUMPS)) {
            clockOffset90kHz += (events % 2 == 1 ? 3600 : -1) * Clock90kHz.TICKS_PER_SECOND;
        }
        if (broadcast.has(Quirk.DISCONTINUITIES)) {
            clockOffset90kHz = random.nextLong(1L << 33);
            tracks.forEach(track -> track.breakContinuity(1 + random.nextInt(14)));
            nextPcrNanos = nowNanos; // 2.4.3.5: the first packet of a new time base carries its PCR
        }
        if (broadcast.has(Quirk.PID_CHANGES)) {
            tracks.forEach(track -> track.moveBy((int) (events % 3) * 0x10));
        }
        nextTablesNanos = nowNanos;
    }

    private boolean hasSecondAudio() {
        return broadcast.has(Quirk.PMT_CHANGES) && events % 2 == 1;
    }

    private Pmt pmt() {
        List<ElementaryStream> streams = new ArrayList<>();
        if (hasVideo) {
            streams.add(new ElementaryStream(0x1B, video.pid(), List.of()));
        }
        if (hasSound) {
            streams.add(new ElementaryStream(0x03, audio.pid(), List.of()));
        }
        if (hasVideo && hasSound) {
            streams.add(new ElementaryStream(0x06, subtitles.pid(), List.of(new Descriptor(0x59, new byte[8]))));
        }
        if (hasSecondAudio()) {
            streams.add(new ElementaryStream(0x03, secondAudio.pid(), List.of()));
        }
        boolean changes = broadcast.has(Quirk.PMT_CHANGES) || broadcast.has(Quirk.PID_CHANGES);
        Descriptor access = new Descriptor(0x09, new byte[] {0x0B, 0, (byte) 0xE0, ECM_PID});
        return new Pmt(
                Broadcast.PROGRAM_NUMBER,
                changes ? (int) (events % 32) : 0,
                broadcast.has(Quirk.NO_PCR) ? TsPacket.NULL_PID : pcrTrack().pid(),
                scrambled ? List.of(access) : List.of(),
                streams);
    }

    private Track pcrTrack() {
        return broadcast.has(Quirk.OWN_PCR_PID) ? clock : hasVideo ? video : audio;
    }

    private void writeStream(byte[] out, int offset) {
        long pcr = Track.NONE;
        if (nowNanos >= nextPcrNanos && !broadcast.has(Quirk.NO_PCR)) {
            nextPcrNanos = nowNanos + random.nextLong(20 * MILLI, 40 * MILLI);
            pcr = pcr90kHz();
        }
        double pick = pcr == Track.NONE ? random.nextDouble() : 1;
        if (pcr != Track.NONE && pcrTrack() == clock) {
            clock.writeClock(out, offset, pcr);
        } else if (pick > 0.95 && pick < 1 && hasSecondAudio()) {
            secondAudio.write(out, offset, false, Track.NONE, Track.NONE);
        } else if (!hasVideo || (hasSound && pick < audioShare)) {
            writeAudio(out, offset, pcr);
        } else if (hasSound && pick < audioShare + 0.002) {
            subtitles.write(out, offset, false, Track.NONE, pts90kHz());
        } else {
            writeVideo(out, offset, pcr);
        }
    }

    /** One frame in five is small, and the encoder fills its time with filler, as constant-rate encoders do. */
    private void writeVideo(byte[] out, int offset, long pcr) {
        boolean startsFrame = nowNanos >= nextFrameNanos;
        if (startsFrame) {
            nextFrameNanos = nowNanos + Math.max(FRAME_NANOS, 4 * packetNanos);
            fillerFromNanos = random.nextInt(5) == 0 ? random.nextLong(nowNanos, nextFrameNanos) : nextFrameNanos;
        }
        boolean filler = !scrambled && (nowNanos >= fillerFromNanos || isPadding());
        video.write(out, offset, filler, pcr, startsFrame ? pts90kHz() : Track.NONE);
    }

    private void writeAudio(byte[] out, int offset, long pcr) {
        boolean startsPes = audioPackets++ % PACKETS_PER_AUDIO_PES == 0;
        if (startsPes && random.nextInt(silent ? 4 : 30) == 0) {
            silent = !silent;
        }
        audio.write(out, offset, !scrambled && (silent || isPadding()), pcr, startsPes ? pts90kHz() : Track.NONE);
    }

    private boolean isPadding() {
        return events > 0 && nowNanos % EVENT_NANOS < PADDING_NANOS && broadcast.has(Quirk.LONG_PADDING);
    }

    private void maybeDuplicate(byte[] out, int offset) {
        if (broadcast.has(Quirk.LEGAL_DUPLICATES)
                && !TsPacket.hasAdaptationField(out, offset)
                && random.nextInt(200) == 0) {
            byte[] copy = new byte[TsPacket.SIZE];
            System.arraycopy(out, offset, copy, 0, TsPacket.SIZE);
            waiting.add(copy);
        }
    }

    private long pcr90kHz() {
        if (broadcast.has(Quirk.FROZEN_PCR)) {
            return Clock90kHz.wrap(clockOffset90kHz);
        }
        if (broadcast.has(Quirk.LOOPING_PCR)) {
            return Clock90kHz.fromNanos(nowNanos % (500 * MILLI) / (20 * MILLI) * 20 * MILLI);
        }
        return Clock90kHz.wrap(clockOffset90kHz + Clock90kHz.fromNanos(nowNanos));
    }

    private long pts90kHz() {
        return scrambled
                ? Track.NONE
                : Clock90kHz.wrap(clockOffset90kHz + Clock90kHz.fromNanos(nowNanos + 700 * MILLI));
    }
}
