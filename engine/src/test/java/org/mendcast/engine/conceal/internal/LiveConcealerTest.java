package org.mendcast.engine.conceal.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.VideoUnit;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.ts.TsPacket;

class LiveConcealerTest {
    private static final long MILLI = 1_000_000;
    private static final Duration MAX_DELAY = Duration.ofSeconds(2);

    private final List<byte[]> output = new ArrayList<>();
    private final List<Long> outputNanos = new ArrayList<>();
    private final List<ProgramMap> programs = new ArrayList<>();
    private long nowNanos;
    private final LiveConcealer concealer = new LiveConcealer(new ChannelOutput() {
        @Override
        public void onProgram(ProgramMap program) {
            programs.add(program);
        }

        @Override
        public void onBlock(byte[] packets, long arrivalNanos, long blockNanos) {
            for (byte[] packet : Packets.split(packets)) {
                output.add(packet);
                outputNanos.add(nowNanos);
            }
        }
    });

    LiveConcealerTest() {
        concealer.setMaxDelay(MAX_DELAY);
        concealer.conceal(true, 0);
    }

    @ParameterizedTest
    @EnumSource
    void firstViewerOpensAtAKeyFrameAndThenGetsTheBroadcastOneFrameLate(Clip clip) {
        List<Demuxed.Pes> sent = new Demuxed(clip.packets()).video();
        play(clip.packets(), 7, 100);

        List<Demuxed.Pes> got = new Demuxed(output).video();
        new Demuxed(output).assertWellFormed(clip);
        assertThat(Packets.pid(output.get(0))).isEqualTo(Clip.VIDEO);
        byte[] first = got.get(0).payload();
        assertThat(CodeUnit.split(first, 0, first.length))
                .anyMatch(unit -> VideoUnit.isSequenceHeader(clip.video, unit.header()));
        for (Demuxed.Pes frame : got.subList(got.size() - 60, got.size())) {
            int index = (int) ((frame.dts() - sent.get(0).dts()) / Clip.PERIOD_TICKS);
            assertThat(frame.payload()).isEqualTo(sent.get(index).payload());
            assertThat(outputNanos.get(frame.lastPacket())).isEqualTo((index - 7 + 2) * 40 * MILLI);
        }
    }

    @ParameterizedTest
    @EnumSource
    void outageRunsOnInRealTimeAndTheBroadcastResumesAtItsOwnTimes(Clip clip) {
        play(clip.packets(), 0, 41);
        pass(60_000);
        long waitedNanos = IntStream.range(1, outputNanos.size())
                .mapToLong(i -> outputNanos.get(i) - outputNanos.get(i - 1))
                .max()
                .orElseThrow();
        assertThat(waitedNanos).isBetween(MAX_DELAY.toNanos(), MAX_DELAY.toNanos() + 700 * MILLI);
        assertThat(new Demuxed(output).video()).hasSizeBetween(41 + 57 * 25, 41 + 58 * 25);

        List<byte[]> later = Packets.shifted(clip.packets(), 1500 * Clip.PERIOD_TICKS);
        play(later, 41, 100);

        Demuxed got = new Demuxed(output);
        got.assertWellFormed(clip);
        assertThat(got.video()).hasSize(1599);
        assertThat(got.audioShiftsFrom(new Demuxed(later), clip.audio, 80)).containsExactly(0L);
        assertThat(concealer.counts().picture()).isBetween(Duration.ofSeconds(60), Duration.ofSeconds(61));
        assertThat(concealer.counts().sound()).isBetween(Duration.ofMillis(59_900), Duration.ofSeconds(61));
    }

    @Test
    void strayPacketsDoNotStopTheHeldPicture() {
        List<byte[]> sent = Clip.H264_PYRAMID.packets();
        play(sent, 0, 30);
        for (int second = 0; second < 20; second++) {
            pass(1000);
            concealer.onBlock(
                    sent.get(new Demuxed(sent).video().get(30 + second).lastPacket()), nowNanos, nowNanos);
        }

        assertThat(concealer.counts().picture()).isBetween(Duration.ofSeconds(17), Duration.ofSeconds(18));
    }

    @Test
    void blocksThatRepairHoldsAreNoOutage() {
        List<byte[]> sent = Clip.H264_PYRAMID.packets();
        play(sent, 0, 30);
        long heldFromNanos = nowNanos;
        pass(2040);
        for (int frame = 30; frame < 80; frame++) {
            concealer.onBlock(block(sent, frame), heldFromNanos + (frame - 29) * 40 * MILLI, nowNanos);
        }

        assertThat(concealer.counts().picture()).isZero();
        assertThat(new Demuxed(output).video()).hasSize(79);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, -45_000, -250_000, 700_000_000})
    void anotherSourceKeepsPidsClockAndSync(long clockTicks) {
        play(Clip.H264_PYRAMID.packets(), 0, 40);
        List<byte[]> other = Packets.shifted(Clip.H264_PYRAMID.packets(), clockTicks);
        play(Packets.moved(other, 0x501, Clip.VIDEO), 48, 100);

        Demuxed got = new Demuxed(output);
        Demuxed broadcast = new Demuxed(Clip.H264_PYRAMID.packets());
        got.assertWellFormed(Clip.H264_PYRAMID);
        assertThat(programs).hasSize(1);
        assertThat(got.videoShiftsFrom(broadcast, 72))
                .hasSize(1)
                .isEqualTo(got.audioShiftsFrom(broadcast, Codec.AAC, 130));
    }

    @Test
    void sourceWithOtherCodecsRunsOnTheSameClock() {
        play(Clip.H264_PYRAMID.packets(), 0, 40);
        long lastTicks = new Demuxed(output).video().get(38).dts();
        play(Packets.shifted(Clip.MPEG2.packets(), 700_000_000), 0, 100);

        List<ElementaryStream> streams = programs.get(1).streams();
        Demuxed broadcast = new Demuxed(Clip.MPEG2.packets());
        long pictureTicks =
                new Demuxed(output).units(streams.get(0).pid()).get(0).dts();
        long soundTicks = new Demuxed(output).units(streams.get(1).pid()).get(0).pts();
        assertThat(pictureTicks - lastTicks).isBetween(-45_000L, 45_000L);
        assertThat(soundTicks - pictureTicks)
                .isEqualTo(broadcast.units(Clip.AUDIO).get(0).pts()
                        - broadcast.video().get(0).dts());
    }

    @Test
    void withNoWholeKeyFrameTheStreamOpensAllTheSame() {
        List<byte[]> received = Clip.H264_PYRAMID.packets();
        new Demuxed(received)
                .video().stream()
                        .filter(frame -> frame.stamp().randomAccess())
                        .forEach(frame -> received.get(frame.lastPacket())[1] |= (byte) 0x80);
        play(received, 0, 60);
        assertThat(programs).isEmpty();

        play(received, 60, 100);

        new Demuxed(output).assertWellFormed(Clip.H264_PYRAMID);
    }

    @Test
    void soundComesAloneIfThePictureNeverDoes() {
        List<byte[]> received = Clip.MPEG2.packets();
        concealer.onProgram(ProgramMap.of(1, Clip.PMT, Packets.pmt(received)));
        for (int frame = 0; frame < 100; frame++) {
            List<byte[]> block = Packets.split(block(received, frame));
            block.removeIf(packet -> Packets.pid(packet) == Clip.VIDEO);
            pass(40);
            concealer.onBlock(Packets.join(block), nowNanos, nowNanos);
        }

        assertThat(new Demuxed(output).audioFrames(Codec.MPEG_AUDIO)).hasSizeGreaterThan(70);
    }

    @Test
    void switchedOffItLeavesHolesAndStampsAndStillKeepsPids() {
        play(Clip.MPEG2.packets(), 0, 20);
        concealer.conceal(false, nowNanos);
        output.clear();
        List<byte[]> sent = Packets.shifted(Clip.MPEG2.packets(), 9_000_000);
        play(Packets.moved(Packets.shifted(Clip.MPEG2.packets(), 9_000_000), 0x501, 0x502), 50, 51);
        pass(10_000);

        assertThat(Packets.join(output)).isEqualTo(block(sent, 50));
    }

    /** Hands over the packets from one PCR to the next, each 40 ms. */
    private void play(List<byte[]> packets, int fromFrame, int toFrame) {
        concealer.onProgram(ProgramMap.of(1, Clip.PMT, Packets.pmt(packets)));
        for (int frame = fromFrame; frame < toFrame; frame++) {
            pass(40);
            concealer.onBlock(block(packets, frame), nowNanos, nowNanos);
        }
    }

    private void pass(long millis) {
        long endNanos = nowNanos + millis * MILLI;
        while (concealer.nextTimerNanos() <= endNanos) {
            nowNanos = concealer.nextTimerNanos();
            concealer.onTimer(nowNanos);
        }
        nowNanos = endNanos;
    }

    private static byte[] block(List<byte[]> packets, int frame) {
        List<byte[]> block = new ArrayList<>();
        int clocks = 0;
        for (byte[] packet : packets) {
            clocks += TsPacket.hasPcr(packet, 0) ? 1 : 0;
            int pid = Packets.pid(packet);
            if (clocks == frame + 1 && pid >= Clip.VIDEO && pid < Clip.PMT && !TsPacket.isFlagged(packet, 0)) {
                block.add(packet);
            }
        }
        return Packets.join(block);
    }
}
