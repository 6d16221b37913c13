package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.mendcast.engine.frames.Programme.Frame;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** A strict receiver: takes a transmitter's stream apart, and notes whatever breaks ISO/IEC 13818-1. */
final class Decoder {
    private static final String START_CODE = "\0\0\1";
    private static final Pattern FILLER = Pattern.compile("\\x00\\x00\\x01(\\x0C|\\x4C\\x01)\\xFF*+\\x80");

    final List<String> faults = new ArrayList<>();
    private final Transmitter transmitter;
    private final Map<Integer, Stream> streams = new HashMap<>();
    private long pcrTicks = Long.MIN_VALUE;

    private record Times(long decodeTicks, long presentTicks) {}

    private static final class Stream {
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        final TreeMap<Integer, Times> times = new TreeMap<>();
        int counter = -1;
        int endOfPes = -1;
    }

    Decoder(Transmitter transmitter, List<byte[]> packets) {
        this.transmitter = transmitter;
        streams.put(transmitter.videoPid(), new Stream());
        streams.put(transmitter.audioPid(), new Stream());
        for (byte[] packet : packets) {
            Stream stream = streams.get(TsPacket.pid(packet, 0));
            if (stream != null) {
                readClock(packet);
                read(stream, packet);
            }
        }
    }

    static List<byte[]> split(byte[] stream) {
        List<byte[]> packets = new ArrayList<>();
        for (int at = 0; at < stream.length; at += TsPacket.SIZE) {
            packets.add(Arrays.copyOfRange(stream, at, at + TsPacket.SIZE));
        }
        return packets;
    }

    /** Whether these packets are all among those, in their order. */
    static boolean keeps(List<byte[]> those, List<byte[]> these) {
        int next = 0;
        for (byte[] packet : those) {
            next += next < these.size() && Arrays.equals(packet, these.get(next)) ? 1 : 0;
        }
        return next == these.size();
    }

    /** Asserts a valid stream with the bytes of an undamaged one, and the right time on every header. */
    void assertWhole(Programme programme) {
        Decoder clean = new Decoder(transmitter, Damage.bytes(transmitter.send(programme)));
        assertThat(faults).isEmpty();
        streams.forEach((pid, stream) -> assertThat(Arrays.mismatch(
                        stream.bytes.toByteArray(), clean.streams.get(pid).bytes.toByteArray()))
                .as("first wrong byte of PID %d", pid)
                .isEqualTo(-1));
        assertThat(video().times).isEqualTo(clean.video().times);
        int frameBytes = programme.audio().frameBytes + (transmitter.padding() == Transmitter.Padding.ZEROS ? 2 : 0);
        streams.get(transmitter.audioPid())
                .times
                .forEach((offset, times) -> assertThat(times.presentTicks())
                        .isEqualTo(programme
                                .sounds()
                                .get((offset + frameBytes - 1) / frameBytes)
                                .presentTicks()));
    }

    /** The pictures that did not come with their time and, padding apart, their bytes. */
    List<Frame> brokenPictures(Programme programme) {
        Map<Times, String> received = new HashMap<>();
        String all = video().bytes.toString(StandardCharsets.ISO_8859_1);
        video().times.forEach((offset, times) -> {
            Integer end = video().times.higherKey(offset);
            received.put(times, withoutPadding(all.substring(offset, end == null ? all.length() : end)));
        });
        return programme.pictures().stream()
                .filter(picture -> !withoutPadding(text(picture))
                        .equals(received.get(new Times(picture.decodeTicks(), picture.presentTicks()))))
                .toList();
    }

    List<Frame> brokenSounds(Programme programme) {
        String all = streams.get(transmitter.audioPid()).bytes.toString(StandardCharsets.ISO_8859_1);
        List<Frame> broken = new ArrayList<>();
        int from = 0;
        for (Frame sound : programme.sounds()) {
            int at = all.indexOf(text(sound), from);
            if (at < 0) {
                broken.add(sound);
            }
            from = Math.max(from, at + 1);
        }
        return broken;
    }

    /** The whole sounds that directly follow a PES header with another time than theirs. */
    List<Frame> mistimedSounds(Programme programme) {
        Stream audio = streams.get(transmitter.audioPid());
        String all = audio.bytes.toString(StandardCharsets.ISO_8859_1);
        return programme.sounds().stream()
                .filter(sound -> {
                    Times times = audio.times.get(all.indexOf(text(sound)));
                    return times != null && times.presentTicks() != sound.presentTicks();
                })
                .toList();
    }

    private Stream video() {
        return streams.get(transmitter.videoPid());
    }

    private static String text(Frame frame) {
        StringBuilder text = new StringBuilder();
        frame.units().forEach(unit -> text.append(new String(unit, StandardCharsets.ISO_8859_1)));
        return text.toString();
    }

    private static String withoutPadding(String picture) {
        StringBuilder bare = new StringBuilder();
        for (int from = picture.indexOf(START_CODE), next; from >= 0; from = next) {
            next = picture.indexOf(START_CODE, from + 1);
            int end = next < 0 ? picture.length() : next;
            while (picture.charAt(end - 1) == 0) {
                end--;
            }
            if (!FILLER.matcher(picture).region(from, end).matches()) {
                bare.append(picture, from, end);
            }
        }
        return bare.toString();
    }

    private void readClock(byte[] packet) {
        if (TsPacket.hasPcr(packet, 0)) {
            long ticks = Clock90kHz.between(transmitter.clockTicks(), TsPacket.pcr90kHz(packet, 0));
            if (pcrTicks != Long.MIN_VALUE && (ticks <= pcrTicks || ticks - pcrTicks > 9000)) {
                fault("the next PCR is " + (ticks - pcrTicks) + " ticks on");
            }
            pcrTicks = ticks;
        }
    }

    private void read(Stream stream, byte[] packet) {
        int expected = (stream.counter + (TsPacket.hasPayload(packet, 0) ? 1 : 0)) & 15;
        if (stream.counter >= 0 && TsPacket.counter(packet, 0) != expected) {
            fault("a counter gap");
        }
        stream.counter = TsPacket.counter(packet, 0);
        int at = TsPacket.payloadStart(packet, 0);
        if (TsPacket.startsPayloadUnit(packet, 0)) {
            if (stream.endOfPes > stream.bytes.size()) {
                fault("a PES packet is too short");
            }
            int declared = (packet[at + 4] & 0xFF) << 8 | packet[at + 5] & 0xFF;
            stream.endOfPes = declared == 0 ? -1 : stream.bytes.size() + declared - 3 - packet[at + 8];
            if (declared == 0 && stream != video()) {
                fault("an audio packet has no length");
            }
            if (packet[at + 7] < 0) {
                Times times =
                        new Times(time(packet, at + ((packet[at + 7] & 0x40) == 0 ? 9 : 14)), time(packet, at + 9));
                stream.times.put(stream.bytes.size(), times);
                long leadTicks = times.decodeTicks() - pcrTicks;
                if (pcrTicks != Long.MIN_VALUE && (leadTicks < 0 || leadTicks > 2 * Transmitter.LEAD_TICKS)) {
                    fault("a frame comes " + leadTicks + " ticks before its time");
                }
            }
            at += 9 + packet[at + 8];
        }
        stream.bytes.write(packet, at, TsPacket.SIZE - at);
        if (stream.endOfPes >= 0 && stream.bytes.size() > stream.endOfPes) {
            fault("a PES packet is too long");
        }
    }

    private long time(byte[] packet, int at) {
        long field = 0;
        for (int i = 0; i < 5; i++) {
            field = field << 8 | packet[at + i] & 0xFF;
        }
        long ticks = (field >> 33 & 7) << 30 | (field >> 17 & 0x7FFF) << 15 | field >> 1 & 0x7FFF;
        return Clock90kHz.between(transmitter.clockTicks(), ticks);
    }

    private void fault(String what) {
        faults.add("%s at %.2f s".formatted(what, (pcrTicks + Transmitter.LEAD_TICKS) / 90_000.0));
    }
}
