package org.mendcast.bridge.demo;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/**
 * The built-in clip as an endless broadcast. Frame <i>n</i> is the same bytes for whoever asks, and clocks and
 * continuity counters run on across the joins. {@code src/tools/make-demo-clip} makes the clip and states its shape.
 */
final class Broadcast {
    static final long FRAME_NANOS = TimeUnit.MILLISECONDS.toNanos(40);
    static final int FRAMES_PER_KEY_FRAME = 12;

    private static final int VIDEO_PID = 0x100;
    private static final int AUDIO_PID = 0x101;
    private static final int H264_VIDEO = 0x1B;
    private static final int MPEG1_AUDIO = 0x03;
    private static final int PCR_OFFSET = 6;
    private static final int PES_FLAGS_OFFSET = 7;
    private static final int PES_STAMPS_OFFSET = 9;
    private static final int STAMP_SIZE = 5;

    private final List<byte[]> frames = new ArrayList<>();
    private final int[] countedPacketsPerLoop = new int[AUDIO_PID + 1];

    Broadcast() {
        byte[] clip = readClip();
        ByteArrayOutputStream frame = new ByteArrayOutputStream();
        boolean hasPicture = false;
        for (int at = 0; at < clip.length; at += TsPacket.SIZE) {
            int pid = TsPacket.pid(clip, at);
            if (pid != VIDEO_PID && pid != AUDIO_PID) {
                continue;
            }
            if (TsPacket.hasPcr(clip, at)) {
                if (hasPicture) {
                    frames.add(frame.toByteArray());
                    frame.reset();
                }
                hasPicture = true;
            }
            frame.write(clip, at, TsPacket.SIZE);
            countedPacketsPerLoop[pid] += TsPacket.hasPayload(clip, at) ? 1 : 0;
        }
        frames.add(frame.toByteArray());
    }

    static Pmt pmt(int programNumber) {
        return new Pmt(
                programNumber,
                0,
                VIDEO_PID,
                List.of(),
                List.of(
                        new ElementaryStream(H264_VIDEO, VIDEO_PID, List.of()),
                        new ElementaryStream(MPEG1_AUDIO, AUDIO_PID, List.of())));
    }

    /** The packets of one picture and of the sound that is sent with it. */
    byte[] frame(long number) {
        long loop = number / frames.size();
        long shiftTicks = loop * frames.size() * Clock90kHz.fromNanos(FRAME_NANOS);
        byte[] packets = frames.get((int) (number % frames.size())).clone();
        for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
            long counter = TsPacket.counter(packets, at) + loop * countedPacketsPerLoop[TsPacket.pid(packets, at)];
            packets[at + 3] = (byte) (packets[at + 3] & 0xF0 | counter & 0x0F);
            if (TsPacket.hasPcr(packets, at)) {
                writePcr(packets, at + PCR_OFFSET, Clock90kHz.wrap(TsPacket.pcr90kHz(packets, at) + shiftTicks));
            }
            if (TsPacket.startsPayloadUnit(packets, at)) {
                shiftPesStamps(packets, at + TsPacket.payloadStart(packets, at), shiftTicks);
            }
        }
        return packets;
    }

    private static void writePcr(byte[] bytes, int at, long ticks) {
        for (int i = 0; i < 4; i++) {
            bytes[at + i] = (byte) (ticks >> 25 - 8 * i);
        }
        bytes[at + 4] = (byte) (ticks << 7 | bytes[at + 4] & 0x7F);
    }

    /** ISO/IEC 13818-1, 2.4.3.6: PTS_DTS_flags, then each stamp as 3, 15 and 15 bits with a marker after each. */
    private static void shiftPesStamps(byte[] bytes, int pes, long shiftTicks) {
        int stamps = Integer.bitCount(bytes[pes + PES_FLAGS_OFFSET] & 0xC0);
        for (int i = 0; i < stamps; i++) {
            int at = pes + PES_STAMPS_OFFSET + i * STAMP_SIZE;
            long ticks = Clock90kHz.wrap(shiftTicks
                    + ((bytes[at] & 0x0EL) << 29
                            | (bytes[at + 1] & 0xFFL) << 22
                            | (bytes[at + 2] & 0xFEL) << 14
                            | (bytes[at + 3] & 0xFFL) << 7
                            | (bytes[at + 4] & 0xFEL) >> 1));
            bytes[at] = (byte) (bytes[at] & 0xF1 | ticks >> 29 & 0x0E);
            bytes[at + 1] = (byte) (ticks >> 22);
            bytes[at + 2] = (byte) (ticks >> 14 | 1);
            bytes[at + 3] = (byte) (ticks >> 7);
            bytes[at + 4] = (byte) (ticks << 1 | 1);
        }
    }

    private static byte[] readClip() {
        try (InputStream clip = Objects.requireNonNull(Broadcast.class.getResourceAsStream("clip.ts"), "clip.ts")) {
            return clip.readAllBytes();
        } catch (IOException brokenJar) {
            throw new UncheckedIOException(brokenJar);
        }
    }
}
