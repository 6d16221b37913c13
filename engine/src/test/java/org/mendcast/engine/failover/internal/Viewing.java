package org.mendcast.engine.failover.internal;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.testing.Unlinked;
import org.mendcast.engine.ts.TsPacket;

/** Plays some receptions of a channel through the engine on virtual time, and reads what the viewer got. */
final class Viewing implements ChannelOutput {
    final ChannelSources channel;

    /** By number, when each picture came whole, as did all that it is predicted from. */
    final Map<Integer, Double> decodable = new TreeMap<>();

    /** The encoding of each picture that began, in order. */
    final List<Integer> encodings = new ArrayList<>();

    /** Pictures that began after a later or the same one of their encoding had. */
    final List<Integer> repeated = new ArrayList<>();

    /** Each picture's number, in order. */
    final List<Integer> pictures = new ArrayList<>();

    int programChanges;
    int soundBytes;

    private final ByteArrayOutputStream video = new ByteArrayOutputStream();
    private final TreeMap<Integer, Long> arrivals = new TreeMap<>();
    private int videoPid;

    Viewing(double seconds, List<Reception> receptions) {
        Household household = new Household(RepairSettings.DEFAULT, new Unlinked(), Lender.NONE, 1);
        FrameRepair frames = new FrameRepair(RepairSettings.DEFAULT, new Unlinked(), name -> {});
        channel = new ChannelSources("One", household, frames, this);
        Feed[] feeds = new Feed[receptions.size()];
        int[] nextTicks = new int[feeds.length];
        for (int tick = 0; tick < seconds * Multiplex.TICKS_PER_SECOND; tick++) {
            long nowNanos = tick * Multiplex.TICK_NANOS;
            for (int n = 0; n < feeds.length; n++) {
                Reception reception = receptions.get(n);
                if (reception.isTuned(tick) && feeds[n] == null) {
                    feeds[n] = channel.add(new Feed.Origin("tuner" + n, Multiplex.PROGRAM, true), n, nowNanos);
                    nextTicks[n] = tick;
                } else if (!reception.isTuned(tick) && feeds[n] != null) {
                    feeds[n].close();
                    feeds[n] = null;
                }
                while (feeds[n] != null && nextTicks[n] <= tick && !reception.isStalled(tick)) {
                    byte[] packets = reception.packets(nextTicks[n]++);
                    for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                        feeds[n].onPacket(packets, at, nowNanos);
                    }
                }
            }
            household.onTimer(nowNanos);
            frames.onTimer(nowNanos);
            if (tick % 10 == 0) {
                channel.onTimer(nowNanos);
            }
        }
        decode();
    }

    static Viewing of(double seconds, Reception... receptions) {
        return new Viewing(seconds, List.of(receptions));
    }

    long changesOfEncoding() {
        return IntStream.range(1, encodings.size())
                .filter(n -> !encodings.get(n).equals(encodings.get(n - 1)))
                .count();
    }

    /** The pictures sent between two times that the viewer cannot decode. */
    List<Integer> spoilt(double fromSeconds, double toSeconds) {
        return IntStream.range((int) (fromSeconds * Encoding.FRAMES_PER_SECOND), (int)
                        (toSeconds * Encoding.FRAMES_PER_SECOND))
                .filter(frame -> !decodable.containsKey(frame))
                .boxed()
                .toList();
    }

    @Override
    public void onProgram(ProgramMap program) {
        programChanges++;
        videoPid = program.pcrPid();
    }

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
        arrivals.put(video.size(), nowNanos);
        for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
            int start = TsPacket.payloadStart(packets, at);
            if (start < TsPacket.SIZE && TsPacket.startsPayloadUnit(packets, at)) {
                start += 9 + packets[at + start + 8];
            }
            if (TsPacket.pid(packets, at) == videoPid) {
                video.write(packets, at + start, TsPacket.SIZE - start);
            } else {
                soundBytes += TsPacket.SIZE - start;
            }
        }
    }

    /** Finds each picture by its first slice. Bytes left over before the next picture spoil nothing. */
    private void decode() {
        byte[] bytes = video.toByteArray();
        Map<Integer, Integer> latest = new HashMap<>();
        int lastDecoded = -1;
        int lastEncoding = -1;
        for (int at = 0; at + 7 <= bytes.length; at++) {
            if (bytes[at] != 0
                    || bytes[at + 1] != 0
                    || bytes[at + 2] != 1
                    || bytes[at + 3] != 1
                    || (bytes[at + 4] & 0xF0) != 0x80) {
                continue;
            }
            int encoding = bytes[at + 4] & 0xF;
            int frame = (bytes[at + 5] & 0x7F) << 7 | bytes[at + 6] & 0x7F;
            boolean key = frame % Encoding.KEY_FRAME_INTERVAL == 0;
            byte[] sent = new Encoding(encoding).picture(frame);
            int start = at - (key ? 20 : 8);
            boolean whole = start >= 0
                    && start + sent.length <= bytes.length
                    && Arrays.equals(sent, 0, sent.length, bytes, start, start + sent.length);
            if (frame <= latest.getOrDefault(encoding, -1)) {
                repeated.add(frame);
            }
            latest.put(encoding, frame);
            encodings.add(encoding);
            pictures.add(frame);
            if (whole && (key || (lastDecoded == frame - 1 && lastEncoding == encoding))) {
                lastDecoded = frame;
                lastEncoding = encoding;
                decodable.putIfAbsent(
                        frame, arrivals.floorEntry(start + sent.length - 1).getValue() / 1e9);
            }
        }
    }
}
