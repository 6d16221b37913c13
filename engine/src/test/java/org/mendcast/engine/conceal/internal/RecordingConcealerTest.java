package org.mendcast.engine.conceal.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.es.internal.Ac3Crc;
import org.mendcast.engine.es.internal.AudioHeader;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.VideoUnit;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

class RecordingConcealerTest {
    private static final int SEEDS = Integer.getInteger("seeds", 12);
    private static final long HOUR_TICKS = 3600 * Clock90kHz.TICKS_PER_SECOND;

    @ParameterizedTest
    @EnumSource
    void undamagedRecordingKeepsEveryByteInItsPlace(Clip clip) {
        assertThat(Packets.join(Packets.concealed(clip.packets()))).isEqualTo(Packets.join(clip.packets()));
    }

    @ParameterizedTest
    @EnumSource
    void anyLossGivesAWellFormedStreamWithFramesAtTheirOwnTimes(Clip clip) {
        Demuxed broadcast = new Demuxed(clip.packets());
        for (int seed = 1; seed <= SEEDS; seed++) {
            Demuxed output = new Demuxed(Packets.concealed(Packets.withBursts(clip.packets(), new Random(seed))));
            try {
                output.assertWellFormed(clip);
                assertThat(output.videoShiftsFrom(broadcast, 0)).isSubsetOf(0L);
                assertThat(output.audioShiftsFrom(broadcast, clip.audio, 0)).contains(0L);
            } catch (AssertionError failure) {
                throw new AssertionError("seed " + seed + ": " + failure.getMessage(), failure);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void oneLostPacketCostsOnlyTheAudioFramesThatItHeld(Clip clip) {
        Demuxed broadcast = new Demuxed(clip.packets());
        List<Demuxed.AudioFrame> sent = broadcast.audioFrames(clip.audio);
        int shortest = sent.stream()
                .skip(2)
                .mapToInt(frame -> frame.bytes().remaining())
                .sorted()
                .toArray()[2];
        Demuxed.Pes unit = broadcast.units(Clip.AUDIO).get(5);
        for (int lost = unit.firstPacket(); lost <= unit.lastPacket(); lost++) {
            List<Demuxed.AudioFrame> got = new Demuxed(
                            Packets.concealed(Packets.without(clip.packets(), lost, lost + 1)))
                    .audioFrames(clip.audio);

            assertThat(got).hasSameSizeAs(sent);
            assertThat(sent.stream().filter(frame -> !got.contains(frame)).count())
                    .as("frames lost with packet %d", lost)
                    .isLessThanOrEqualTo(PacketWriter.PAYLOAD_BYTES / shortest + 2);
        }
    }

    @Test
    void framesThatStraddlePesPacketsSurviveAndAreNeverCut() {
        byte[] sound = Packets.join(new Demuxed(Clip.MPEG2.packets())
                .units(Clip.AUDIO).stream().map(Demuxed.Pes::payload).toList());
        int[] done = {0};
        List<byte[]> unaligned = Packets.repacked(Clip.MPEG2.packets(), Clip.AUDIO, unit -> {
            int from = Math.max(0, done[0] - 50);
            done[0] += unit.payload().length;
            return Arrays.copyOfRange(sound, from, done[0] == sound.length ? done[0] : done[0] - 50);
        });
        assertThat(audioBytes(Packets.concealed(unaligned))).isEqualTo(sound);

        int lost = new Demuxed(unaligned).units(Clip.AUDIO).get(9).lastPacket();
        byte[] mended = audioBytes(Packets.concealed(Packets.without(unaligned, lost, lost + 1)));
        int frameBytes = AudioHeader.read(Codec.MPEG_AUDIO, sound, 0).frameBytes();
        List<byte[]> changed = IntStream.range(0, sound.length / frameBytes)
                .map(frame -> frame * frameBytes)
                .filter(at -> !Arrays.equals(sound, at, at + frameBytes, mended, at, at + frameBytes))
                .mapToObj(at -> Arrays.copyOfRange(mended, at + 4, at + frameBytes))
                .toList();
        assertThat(changed)
                .hasSizeBetween(1, 2)
                .allSatisfy(body -> assertThat(body).containsOnly(0));
    }

    @Test
    void wrongBytesWithNoFlagAreFoundByTheCrc() {
        List<byte[]> received = Clip.MPEG2_INTERLACED.packets();
        received.get(new Demuxed(received).units(Clip.AUDIO).get(7).firstPacket())[100] ^= 1;

        List<Demuxed.AudioFrame> got = new Demuxed(Packets.concealed(received)).audioFrames(Codec.AC3);

        assertThat(got).hasSameSizeAs(new Demuxed(received).audioFrames(Codec.AC3));
        assertThat(got)
                .allMatch(frame -> Ac3Crc.holds(
                        frame.bytes().array(),
                        frame.bytes().position(),
                        frame.bytes().limit()));
    }

    @ParameterizedTest
    @EnumSource(names = {"MPEG2", "H264_OPEN_INTERLACED", "HEVC_OPEN"})
    void theOtherSlicesOfADamagedPictureAreKept(Clip clip) {
        Demuxed.Pes sent = new Demuxed(clip.packets())
                .video().stream()
                        .skip(14)
                        .filter(frame -> !frame.stamp().randomAccess() && frame.lastPacket() - frame.firstPacket() > 6)
                        .findFirst()
                        .orElseThrow();
        List<byte[]> received = Packets.without(clip.packets(), sent.lastPacket(), sent.lastPacket() + 1);

        List<CodeUnit> slices = slices(clip, sent);
        String mended = frameAt(Packets.concealed(received), sent.dts()).hex();
        assertThat(mended).contains(tail(slices.get(0))).doesNotContain(tail(slices.get(slices.size() - 1)));
    }

    @ParameterizedTest
    @EnumSource(names = {"H264_PYRAMID", "H264_OPEN_INTERLACED", "HEVC_CLOSED"})
    void broadcastsOwnBytesReturnAfterALostPicture(Clip clip) {
        List<Demuxed.Pes> sent = new Demuxed(clip.packets()).video();
        Demuxed.Pes lost = sent.get(26);

        List<Demuxed.Pes> got = new Demuxed(
                        Packets.concealed(Packets.without(clip.packets(), lost.firstPacket(), lost.lastPacket() + 1)))
                .video();

        assertThat(got.stream().map(Demuxed.Pes::pts).sorted())
                .isEqualTo(sent.stream().map(Demuxed.Pes::pts).sorted().toList());
        assertThat(got.stream().skip(40).map(Demuxed.Pes::hex))
                .isEqualTo(sent.stream().skip(40).map(Demuxed.Pes::hex).toList());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void sixteenLostPacketsAreGivenAwayByFlagsOrByTime(boolean flagged) {
        List<byte[]> received = Clip.H264_PYRAMID.packets();
        Demuxed.Pes victim = new Demuxed(received).video().get(flagged ? 24 : 29);
        List<byte[]> sixteen = received.stream()
                .skip(victim.firstPacket() + 1)
                .filter(packet -> Packets.pid(packet) == Clip.VIDEO)
                .limit(16)
                .toList();
        assertThat(received.indexOf(sixteen.get(15)) < victim.lastPacket())
                .as("within one picture")
                .isEqualTo(flagged);
        sixteen.forEach(packet -> packet[1] |= (byte) 0x80);
        received.removeIf(packet -> !flagged && TsPacket.isFlagged(packet, 0));

        List<byte[]> output = Packets.concealed(received);

        new Demuxed(output).assertWellFormed(Clip.H264_PYRAMID);
        assertThat(frameAt(output, victim.dts()).payload()).hasSizeLessThan(100);
    }

    @ParameterizedTest
    @EnumSource(names = {"MPEG2", "H264_PYRAMID", "HEVC_OPEN"})
    void captionsOfReplacedPicturesComeOnceEach(Clip clip) {
        String before = clip.video == Codec.MPEG_VIDEO
                ? "000001b2"
                : clip.video == Codec.H264 ? "000001060408" : "0000014e010408";
        Function<Demuxed.Pes, String> caption = frame -> "47413934%08x".formatted(0x80808080L | frame.pts() / 400);
        List<byte[]> sent = Packets.repacked(clip.packets(), Clip.VIDEO, frame -> {
            int at = 2 * (slices(clip, frame).get(0).from() - 3);
            return HexFormat.of()
                    .parseHex(new StringBuilder(frame.hex()).insert(at, before + caption.apply(frame) + "80"));
        });
        List<Demuxed.Pes> frames = new Demuxed(sent).video();
        List<byte[]> received = new ArrayList<>(sent);
        frames.subList(20, 70).stream()
                .filter(frame -> frame.lastPacket() - frame.firstPacket() > 3)
                .forEach(frame -> received.remove(sent.get(frame.lastPacket())));

        List<Demuxed.Pes> got = new Demuxed(Packets.concealed(received)).video();

        assertThat(got)
                .hasSameSizeAs(frames)
                .allSatisfy(frame ->
                        assertThat(frame.hex()).containsOnlyOnce("47413934").contains(caption.apply(frame)));
    }

    @Test
    void lostSceneIsShownByTheNextKeyFrame() {
        List<Demuxed.Pes> frames = new Demuxed(Clip.H264_BASELINE.packets()).video();
        List<byte[]> sent = Packets.repacked(
                Clip.H264_BASELINE.packets(),
                Clip.VIDEO,
                frame -> HexFormat.of()
                        .parseHex(frame.hex()
                                + "55".repeat(frame.dts() == frames.get(27).dts() ? 30_000 : 0)));
        int lost = new Demuxed(sent).video().get(27).firstPacket() + 50;

        Demuxed.Pes shown = frameAt(
                Packets.concealed(Packets.without(sent, lost, lost + 1)),
                frames.get(27).dts());

        assertThat(shown.stamp().randomAccess()).isTrue();
        assertThat(shown.payload().length)
                .isBetween(frames.get(36).payload().length - 9, frames.get(36).payload().length + 9);
    }

    @ParameterizedTest
    @ValueSource(longs = {-HOUR_TICKS, -200_000, -30_000, HOUR_TICKS, 12 * HOUR_TICKS})
    void jumpOfAnUndamagedBroadcastIsClosedWithNothingLost(long jumpTicks) {
        List<byte[]> sent = Packets.shifted(Clip.H264_PYRAMID.packets(), -300_000); // so that the clock also wraps
        List<byte[]> received = Packets.shifted(Clip.H264_PYRAMID.packets(), -300_000);
        Packets.shifted(received.subList(new Demuxed(sent).video().get(50).firstPacket(), sent.size()), jumpTicks);

        Demuxed output = new Demuxed(Packets.concealed(received));

        output.assertWellFormed(Clip.H264_PYRAMID);
        assertThat(output.video().stream().map(Demuxed.Pes::hex))
                .isEqualTo(
                        new Demuxed(sent).video().stream().map(Demuxed.Pes::hex).toList());
        assertThat(output.videoShiftsFrom(new Demuxed(sent), 0)).containsExactly(0L);
        assertThat(output.audioShiftsFrom(new Demuxed(sent), Codec.AAC, 0)).containsExactly(0L);
    }

    @ParameterizedTest
    @EnumSource
    void recordingsJoinedInMidFrameStayInStep(Clip clip) {
        List<byte[]> first = clip.packets();
        List<byte[]> received = new ArrayList<>(first.subList(0, first.size() * 2 / 5));
        List<byte[]> second = Packets.shifted(clip.packets(), -HOUR_TICKS);
        received.addAll(second.subList(second.size() / 2, second.size()));

        Demuxed output = new Demuxed(Packets.concealed(received));

        output.assertWellFormed(clip);
        Demuxed broadcast = new Demuxed(clip.packets());
        int lateAudio = broadcast.audioFrames(clip.audio).size() * 4 / 5;
        long videoShift = output.video().get(output.video().size() - 1).dts()
                - broadcast.video().get(99).dts();
        assertThat(output.audioShiftsFrom(broadcast, clip.audio, lateAudio)).containsExactly(videoShift);
    }

    @Test
    void encoderThatKeepsSkippingFramesIsSoonLeftAlone() {
        List<byte[]> sent = Clip.H264_BASELINE.packets();
        List<Demuxed.Pes> frames = new Demuxed(sent).video();
        for (int frame = 20; frame < 100; frame += 9) {
            Packets.shifted(sent.subList(frames.get(frame).firstPacket(), sent.size()), Clip.PERIOD_TICKS);
        }

        List<String> got = new Demuxed(Packets.concealed(sent))
                .video().stream().map(Demuxed.Pes::hex).toList();

        assertThat(got).endsWith(frames.stream().skip(48).map(Demuxed.Pes::hex).toArray(String[]::new));
    }

    @Test
    void fallOfTheFrameRateIsNoLoss() {
        List<byte[]> sent = Clip.H264_BASELINE.packets();
        List<Demuxed.Pes> frames = new Demuxed(sent).video();
        for (int frame = 25; frame < 35; frame++) {
            PesHeader.shift(sent.get(frames.get(frame).firstPacket()), 0, (frame - 24) * Clip.PERIOD_TICKS);
        }
        List<byte[]> received = sent.subList(0, frames.get(35).firstPacket());

        assertThat(new Demuxed(Packets.concealed(received)).video().stream().map(Demuxed.Pes::hex))
                .isEqualTo(frames.stream().limit(35).map(Demuxed.Pes::hex).toList());
    }

    @Test
    void garbledPresentationTimeCostsOnePicture() {
        List<byte[]> received = Clip.H264_PYRAMID.packets();
        Demuxed.Pes victim = new Demuxed(received).video().get(29);
        byte[] packet = received.get(victim.firstPacket());
        packet[TsPacket.payloadStart(packet, 0) + PesHeader.FIXED_BYTES + 1] ^= 0x40;

        Demuxed output = new Demuxed(Packets.concealed(received));

        output.assertWellFormed(Clip.H264_PYRAMID);
        assertThat(output.video()).hasSize(100).allMatch(frame -> frame.pts() - frame.dts() < Clip.GOP_TICKS);
    }

    @Test
    void paddingAndProgramsOfUnknownCodecsKeepTheirBytes() {
        List<byte[]> padded =
                withSecondStream(new ElementaryStream(6, Clip.AUDIO, List.of(new Descriptor(0x59, new byte[8]))));
        byte[] start = padded.get(new Demuxed(padded).units(Clip.AUDIO).get(3).firstPacket());
        start[TsPacket.payloadStart(start, 0) + 3] = (byte) 0xBE;
        start[TsPacket.payloadStart(start, 0) + 6] = (byte) 0xFF;
        assertThat(Packets.join(Packets.concealed(padded))).isEqualTo(Packets.join(padded));

        Pmt vvc = new Pmt(1, 0, Clip.VIDEO, List.of(), List.of(new ElementaryStream(0x33, Clip.VIDEO, List.of())));
        List<byte[]> unknown = Packets.withPmt(Clip.MPEG2.packets(), vvc, Map.of());
        Packets.shifted(unknown.subList(500, unknown.size()), HOUR_TICKS);
        assertThat(Packets.join(Packets.concealed(unknown))).isEqualTo(Packets.join(unknown));
    }

    @Test
    void slicesAfterAHoleAreKeptWhenALaterHoleTookTheNextHeader() {
        List<byte[]> sent = Clip.MPEG2.packets();
        List<Demuxed.Pes> frames = new Demuxed(sent).video();
        List<byte[]> received = new ArrayList<>(sent);
        IntStream.of(
                        frames.get(1).firstPacket() + 3,
                        frames.get(1).lastPacket(),
                        frames.get(2).firstPacket())
                .forEach(lost -> received.remove(sent.get(lost)));

        assertThat(frameAt(Packets.concealed(received), frames.get(1).dts()).hex())
                .contains(tail(slices(Clip.MPEG2, frames.get(1)).get(6)));
    }

    @Test
    void pcrOnATimeLineOfItsOwnMovesNothing() {
        List<byte[]> received = Clip.MPEG2.packets();
        List<byte[]> clocks =
                received.stream().filter(packet -> TsPacket.hasPcr(packet, 0)).toList();
        for (int i = 10; i < clocks.size(); i += 3) {
            PacketWriter.setPcr(
                    clocks.get(i), 0, TsPacket.pcr90kHz(clocks.get(i), 0) + (i % 2 == 0 ? 270_000 : HOUR_TICKS));
        }

        Demuxed output = new Demuxed(Packets.concealed(received));

        output.assertWellFormed(Clip.MPEG2);
        assertThat(output.video().stream().map(Demuxed.Pes::hex))
                .isEqualTo(new Demuxed(received)
                        .video().stream().map(Demuxed.Pes::hex).toList());
    }

    @Test
    void longOutageKeepsTheRecordingsLength() {
        List<byte[]> received = Clip.HEVC_OPEN.packets();
        int half = received.size() / 2;
        Packets.shifted(received.subList(half, received.size()), 1500 * Clip.PERIOD_TICKS);

        Demuxed output = new Demuxed(Packets.concealed(Packets.without(received, half - 21, half)));

        output.assertWellFormed(Clip.HEVC_OPEN);
        assertThat(output.video()).hasSizeBetween(1598, 1600);
    }

    @Test
    void tracksKeepTheirPidsWhenThePmtMovesThem() {
        List<byte[]> sent = Clip.MPEG2.packets();
        int change = IntStream.range(sent.size() / 2, sent.size())
                .filter(i -> Packets.pid(sent.get(i)) == Clip.PMT)
                .findFirst()
                .orElseThrow();
        List<byte[]> received = new ArrayList<>(sent.subList(0, change));
        received.addAll(Packets.moved(Clip.MPEG2.packets(), Clip.AUDIO, 0x502).subList(change, sent.size()));

        List<byte[]> output = Packets.concealed(received);

        new Demuxed(output).assertWellFormed(Clip.MPEG2);
        assertThat(Packets.pmt(output)).isEqualTo(Packets.pmt(sent));
        assertThat(new Demuxed(output).videoShiftsFrom(new Demuxed(sent), 80)).containsExactly(0L);
        assertThat(new Demuxed(output).audioShiftsFrom(new Demuxed(sent), Codec.MPEG_AUDIO, 120))
                .containsExactly(0L);
    }

    @Test
    void damagedSubtitlePacketsAreDroppedAndUnknownCodecsKeepTheirHoles() {
        Demuxed.Pes victim = new Demuxed(Clip.MPEG2.packets()).units(Clip.AUDIO).get(4);
        Function<Integer, List<byte[]>> received = tag -> Packets.without(
                withSecondStream(new ElementaryStream(6, Clip.AUDIO, List.of(new Descriptor(tag, new byte[8])))),
                victim.lastPacket() - 1,
                victim.lastPacket());
        List<String> sent = new Demuxed(Clip.MPEG2.packets())
                .units(Clip.AUDIO).stream().map(Demuxed.Pes::hex).toList();

        assertThat(new Demuxed(Packets.concealed(received.apply(0x59)))
                        .units(Clip.AUDIO).stream().map(Demuxed.Pes::hex))
                .isEqualTo(
                        sent.stream().filter(unit -> !unit.equals(victim.hex())).toList());
        assertThat(Packets.join(Packets.concealed(received.apply(0x7B)))).isEqualTo(Packets.join(received.apply(0x7B)));
    }

    @Test
    void scrambledProgramPassesAsItIs() {
        List<byte[]> received = Packets.without(Clip.H264_PYRAMID.packets(), 300, 340);
        received.stream()
                .filter(packet -> Packets.pid(packet) == Clip.VIDEO)
                .forEach(packet -> packet[3] |= (byte) 0x80);

        assertThat(Packets.join(Packets.concealed(received))).isEqualTo(Packets.join(received));
    }

    @Test
    void videoThatNoStandInCanBeWrittenForPassesAsItIs() {
        List<byte[]> twoFramesEach = Packets.repacked(
                Clip.MPEG2.packets(),
                Clip.VIDEO,
                frame -> HexFormat.of().parseHex(frame.hex().repeat(2)));

        assertThat(Packets.join(Packets.concealed(twoFramesEach))).isEqualTo(Packets.join(twoFramesEach));
    }

    @ParameterizedTest
    @EnumSource
    void garbageGivesAHeldPicture(Clip clip) {
        Random random = new Random(clip.ordinal());
        long fromDts = new Demuxed(clip.packets()).video().get(30).dts();
        List<byte[]> received = Packets.repacked(clip.packets(), Clip.VIDEO, frame -> {
            byte[] payload = frame.payload().clone();
            if (frame.dts() >= fromDts) {
                random.nextBytes(payload);
            }
            return payload;
        });

        Demuxed output = new Demuxed(Packets.concealed(received));

        output.assertWellFormed(clip);
        assertThat(output.video())
                .hasSize(100)
                .allSatisfy(frame -> assertThat(slices(clip, frame)).isNotEmpty());
    }

    @Property(tries = 150, seed = "15")
    void noChangeOfAnyBytesThrows(@ForAll @Size(max = 400) byte[] changes) {
        assertThat(ConcealmentFuzzer.run(changes)).isNotEmpty();
    }

    private static List<byte[]> withSecondStream(ElementaryStream second) {
        Pmt old = Packets.pmt(Clip.MPEG2.packets());
        Pmt pmt = new Pmt(
                old.programNumber(),
                0,
                Clip.VIDEO,
                List.of(),
                List.of(old.streams().get(0), second));
        return Packets.withPmt(Clip.MPEG2.packets(), pmt, Map.of());
    }

    private static byte[] audioBytes(List<byte[]> stream) {
        return Packets.join(new Demuxed(stream)
                .units(Clip.AUDIO).stream().map(Demuxed.Pes::payload).toList());
    }

    private static Demuxed.Pes frameAt(List<byte[]> stream, long dts) {
        return new Demuxed(stream)
                .video().stream()
                        .filter(frame -> frame.dts() == dts)
                        .findFirst()
                        .orElseThrow();
    }

    private static List<CodeUnit> slices(Clip clip, Demuxed.Pes frame) {
        return CodeUnit.split(frame.payload(), 0, frame.payload().length).stream()
                .filter(unit -> VideoUnit.isSlice(clip.video, unit.header()))
                .toList();
    }

    private static String tail(CodeUnit slice) {
        return HexFormat.of().formatHex(slice.bytes(), slice.nalEnd() - 12, slice.nalEnd());
    }
}
