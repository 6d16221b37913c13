package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.frames.Country.SECOND;
import static org.mendcast.engine.frames.Transmitter.FAR;
import static org.mendcast.engine.frames.Transmitter.HOME;
import static org.mendcast.engine.frames.Transmitter.THIRD;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.frames.Country.House;
import org.mendcast.engine.frames.Programme.Audio;
import org.mendcast.engine.frames.Programme.Video;
import org.mendcast.engine.frames.Transmitter.Packet;
import org.mendcast.engine.frames.Transmitter.Padding;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.repair.RepairSettings;

class LiveMendingTest {
    private static final Programme NEWS = Programme.of(Video.H264, Audio.MP2, 10, 1);
    private static final List<Packet> ON_AIR = HOME.send(NEWS);

    private final Country country = new Country();

    @ParameterizedTest(name = "{0} and {1}, audio packed by {2}, seed {3}")
    @CsvSource({"MPEG2,MP2,0,1", "H264,AC3,0,2", "H264,EAC3,538,3", "HEVC,ADTS,700,4", "HEVC,LATM,0,5"})
    void everyFrameComesBackWithItsBytesAndTime(Video video, Audio audio, int audioPesBytes, long seed) {
        Programme programme = Programme.of(video, audio, 10, seed);
        Transmitter transmitter = HOME.withAudioPes(audioPesBytes);
        List<Packet> received = Damage.bursts(transmitter.send(programme), 0.05, 2, 9, seed);
        House home = country.add(transmitter, programme, received);
        country.add(FAR, programme);
        country.run();

        assertThat(new Decoder(transmitter, Damage.bytes(received)).brokenPictures(programme))
                .hasSizeGreaterThan(20);
        home.decoded().assertWhole(programme);
        assertThat(Decoder.keeps(home.packetsOut(), Damage.bytes(received))).isTrue();
    }

    @Test
    void onlyTheLostBytesAreFetched() {
        House home = country.add(HOME, NEWS, Damage.hole(ON_AIR, HOME.videoPid(), 4.81, 3));
        country.add(FAR, NEWS);
        country.add(THIRD, NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
        assertThat(home.channel.report().fetchedBytes()).isBetween(3 * 176L, 3 * 184L);
    }

    @Test
    void aThirdOfThePacketsMayBeLost() {
        House home = country.add(HOME, NEWS, Damage.bursts(ON_AIR, 0.4, 2, 9, 6));
        country.add(FAR, NEWS);
        country.run();

        assertThat(home.decoded().brokenPictures(NEWS)).hasSizeLessThan(9);
        assertThat(home.decoded().brokenSounds(NEWS)).hasSizeLessThan(9);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.15, 0.6, 3.5})
    void aLongHoleGetsItsClockBackAndEveryFrameInTime(double seconds) {
        House home = country.add(HOME, NEWS, Damage.outage(ON_AIR, 3, 3 + seconds));
        country.add(FAR, NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void anOutageThatCouldHideAnOptOutIsLeft() {
        House home = country.add(HOME, NEWS, Damage.outage(ON_AIR, 3, 7.5));
        country.add(FAR, NEWS);
        country.run();

        assertThat(home.passedEverythingThrough()).isTrue();
    }

    @Test
    void blackAndSilenceKeepTheirLength() {
        Programme still = NEWS.withStill(true, seconds -> seconds > 3 && seconds < 8);
        House home = country.add(HOME, still, Damage.bursts(Damage.outage(HOME.send(still), 5, 5.5), 0.03, 3, 9, 7));
        country.add(FAR, still);
        country.run();

        home.decoded().assertWhole(still);
    }

    @Test
    void aTrackThatWasAlwaysSilentIsProvenByThePicture() {
        Programme mute = NEWS.withStill(false, seconds -> true);
        House home = country.add(HOME, mute, Damage.hole(HOME.send(mute), HOME.audioPid(), 5, 7));
        country.add(FAR, mute);
        country.run();

        home.decoded().assertWhole(mute);
    }

    @ParameterizedTest(name = "{0} padded with {1} here and {2} there")
    @CsvSource({
        "MPEG2,NONE,ZEROS", "MPEG2,ZEROS,NONE", "H264,NONE,FILLER",
        "H264,FILLER,NONE", "HEVC,FILLER,ZEROS", "HEVC,ZEROS,FILLER"
    })
    void paddingMayDiffer(Video video, Padding here, Padding there) {
        Programme programme = Programme.of(video, Audio.AC3, 10, 8);
        Transmitter transmitter = HOME.withPadding(here);
        House home = country.add(transmitter, programme, Damage.bursts(transmitter.send(programme), 0.03, 2, 9, 8));
        country.add(FAR.withPadding(there), programme);
        country.run();

        assertThat(home.decoded().brokenPictures(programme)).isEmpty();
        assertThat(home.decoded().brokenSounds(programme)).isEmpty();
        assertThat(home.decoded().faults).isEmpty();
    }

    @Test
    void fillerIsRebuiltAndNotFetched() {
        Transmitter transmitter = HOME.withPadding(Padding.FILLER);
        List<Packet> sent = transmitter.send(NEWS);
        List<Packet> received = sent.stream()
                .filter(packet -> packet.seconds() < 4 || packet.seconds() > 5 || !isAllFiller(packet))
                .toList();
        House home = country.add(transmitter, NEWS, received);
        country.add(FAR.withPadding(Padding.FILLER), NEWS);
        country.run();

        assertThat(received).hasSizeLessThan(sent.size() - 20);
        home.decoded().assertWhole(NEWS);
        assertThat(home.channel.report().fetchedBytes()).isZero();
    }

    @Test
    void bothClocksMayWrap() {
        Transmitter transmitter = HOME.withClock((1L << 33) - 5 * 90_000);
        List<Packet> received = Damage.bursts(Damage.outage(transmitter.send(NEWS), 4.8, 5.5), 0.03, 2, 9, 9);
        House home = country.add(transmitter, NEWS, received);
        country.add(FAR.withClock((1L << 33) - 7 * 90_000), NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void mendingResumesAfterTheHelpersClockHasJumped() {
        Programme programme = Programme.of(Video.MPEG2, Audio.MP2, 14, 10);
        List<Packet> jumping = Stream.concat(
                        Damage.outage(FAR.send(programme), 4, 99).stream(),
                        Damage.outage(FAR.withClock(12_345).send(programme), 0, 4).stream())
                .toList();
        House home = country.add(HOME, programme, Damage.bursts(HOME.send(programme), 0.03, 2, 13, 10));
        country.add(FAR, programme, jumping);
        country.run();

        assertThat(home.decoded().brokenPictures(programme)).allMatch(picture -> Math.abs(picture.seconds() - 5) < 2);
    }

    @Test
    void messagesMayBeLost() {
        country.messageLoss = 0.1;
        House home = country.add(HOME, NEWS, Damage.bursts(Damage.outage(ON_AIR, 7, 7.5), 0.03, 2, 9, 11));
        country.add(FAR, NEWS);
        country.add(THIRD, NEWS);
        country.run();

        assertThat(home.decoded().brokenPictures(NEWS)).allMatch(picture -> picture.seconds() < 3);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-2.5, 1})
    void theOtherTransmitterMayBeAheadOrBehind(double lagSeconds) {
        country.add("One", FAR, NEWS, FAR.send(NEWS), 3 + lagSeconds);
        House home = country.add("One", HOME, NEWS, Damage.bursts(ON_AIR, 0.03, 5.5, 7, 12), 3);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void aShortDelayIsEnoughForPictures() {
        country.settings = new RepairSettings(Duration.ofMillis(400), Duration.ofSeconds(60));
        House home = country.add(HOME, NEWS, Damage.bursts(ON_AIR, 0.03, 2, 9, 13));
        country.add(FAR, NEWS);
        country.run();

        assertThat(home.decoded().brokenPictures(NEWS)).isEmpty();
        assertThat(home.longestDelayNanos).isLessThanOrEqualTo(400_000_000);
    }

    @Test
    void aStretchThatIsWholeNowhereIsPiecedTogether() {
        House home = country.add(HOME, NEWS, Damage.outage(ON_AIR, 4, 5));
        country.add(FAR, NEWS, Damage.hole(FAR.send(NEWS), FAR.videoPid(), 4.2, 5));
        country.add(THIRD, NEWS, Damage.hole(THIRD.send(NEWS), THIRD.videoPid(), 4.7, 5));
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void whatTheOnlyHelperHasOfALongHoleIsTaken() {
        House home = country.add(HOME, NEWS, Damage.outage(ON_AIR, 4, 6));
        country.add(FAR, NEWS, Damage.outage(Damage.outage(FAR.send(NEWS), 4.49, 4.5), 5.3, 5.33));
        country.run();

        assertThat(home.decoded().brokenPictures(NEWS)).hasSizeBetween(2, 4);
        assertThat(home.decoded().brokenSounds(NEWS)).hasSizeBetween(2, 8);
        assertThat(home.decoded().faults).isNotEmpty().allMatch(fault -> fault.startsWith("a counter gap"));
    }

    @Test
    void aHelperThatFallsSilentCostsNoMoreThanTheDelay() {
        List<Packet> received = Damage.bursts(ON_AIR, 0.03, 2, 10, 14);
        House home = country.add(HOME, NEWS, received);
        House far = country.add(FAR, NEWS);
        country.at(4 * SECOND, () -> far.online = false);
        country.run();

        assertThat(Decoder.keeps(home.packetsOut(), Damage.bytes(received))).isTrue();
        assertThat(home.longestDelayNanos).isLessThanOrEqualTo(2 * SECOND);
        assertThat(home.lastDelayedNanos).isLessThan(8 * SECOND);
    }

    @Test
    void theReportMovesWhatWasMendedAndNoCountFalls() {
        House home = country.add(HOME, NEWS, Damage.hole(ON_AIR, HOME.videoPid(), 4, 5));
        House far = country.add(FAR, NEWS);
        List<ChannelReport> reports = new ArrayList<>();
        for (long nanos = 4 * SECOND + SECOND / 10; nanos < 6 * SECOND; nanos += SECOND / 50) {
            country.at(
                    nanos, () -> reports.add(home.channel.amend(new ChannelReport(900, 7, 2, 5, 1, 1, 0, List.of()))));
        }
        country.run();

        assertThat(reports).allMatch(report -> report.unrepairedPackets() == 0 && report.visibleGlitches() == 0);
        assertThat(reports.get(0).repairedPackets()).isEqualTo(2);
        assertThat(reports.get(reports.size() - 1))
                .extracting(ChannelReport::repairedPackets, ChannelReport::mendedGlitches, ChannelReport::helpers)
                .containsExactly(7L, 2L, List.of(far.id));
    }

    private static boolean isAllFiller(Packet packet) {
        for (int at = 4; at < packet.bytes().length; at++) {
            if (packet.bytes()[at] != (byte) 0xFF) {
                return false;
            }
        }
        return true;
    }
}
