package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.frames.Transmitter.FAR;
import static org.mendcast.engine.frames.Transmitter.HOME;
import static org.mendcast.engine.frames.Transmitter.THIRD;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.frames.Programme.Audio;
import org.mendcast.engine.frames.Programme.Frame;
import org.mendcast.engine.frames.Programme.Video;
import org.mendcast.engine.frames.Transmitter.Packet;
import org.mendcast.engine.ts.TsPacket;

class RecordingMenderTest {
    private static final Programme FILM = Programme.of(Video.HEVC, Audio.EAC3, 40, 1);
    private static final Programme CLIP = Programme.of(Video.H264, Audio.ADTS, 3, 2);
    private static final List<Packet> ON_AIR = HOME.send(FILM);

    private final List<byte[]> output = new ArrayList<>();
    private int mostHeldPackets;

    @Test
    void mendsFromTheFirstSecondToTheLast() throws IOException {
        mend(HOME.record(CLIP, Damage.bursts(HOME.send(CLIP), 0.05, 0.15, 2.85, 1)), FAR.record(CLIP, FAR.send(CLIP)));

        new Decoder(HOME, output).assertWhole(CLIP);
    }

    @ParameterizedTest
    @EnumSource(Audio.class)
    void mendsAHoleInTheFirstFrameOfSound(Audio audio) throws IOException {
        Programme clip = Programme.of(Video.H264, audio, 3, 3);
        for (int lostPackets : new int[] {1, 3, 12}) {
            output.clear();
            List<Packet> received = Damage.hole(HOME.send(clip), HOME.audioPid(), 0.001, lostPackets);
            mend(HOME.record(clip, received), FAR.record(clip, FAR.send(clip)));

            new Decoder(HOME, output).assertWhole(clip);
        }
    }

    @Test
    void aFirstFrameOfSoundIsNotCompletedFromOtherSoundOfTheSameTime() throws IOException {
        Programme regional =
                CLIP.withOptOut(Programme.of(Video.H264, Audio.ADTS, 3, 9), true, seconds -> seconds < 0.03);
        Programme differing = new Programme(CLIP.video(), CLIP.audio(), CLIP.pictures(), regional.sounds());
        byte[] own = HOME.record(CLIP, Damage.hole(HOME.send(CLIP), HOME.audioPid(), 0.001, 3));
        mend(own, FAR.record(CLIP, FAR.send(differing)));

        assertThat(Arrays.deepEquals(output.toArray(), Decoder.split(own).toArray()))
                .isTrue();
    }

    @Test
    void theOtherRecordingMayBeginMuchEarlier() throws IOException {
        List<Packet> received = Damage.bursts(Damage.outage(ON_AIR, 0, 30), 0.03, 30.3, 39, 2);
        mend(HOME.record(FILM, received), FAR.record(FILM, FAR.send(FILM)));

        assertThat(new Decoder(HOME, output).brokenPictures(FILM)).allMatch(picture -> picture.seconds() < 30);
    }

    @Test
    void eachOfTwoRecordingsMendsThePartThatItCovers() throws IOException {
        RecordingMender mender = mend(
                HOME.record(FILM, Damage.bursts(Damage.outage(ON_AIR, 25, 28), 0.02, 1, 39, 3)),
                FAR.record(FILM, Damage.outage(FAR.send(FILM), 0, 18)),
                THIRD.record(FILM, Damage.outage(THIRD.send(FILM), 22, 99)));

        new Decoder(HOME, output).assertWhole(FILM);
        assertThat(mender.report().helpers()).isEqualTo(2);
    }

    @Test
    void theOtherRecordingMayBeInAnotherOrder() throws IOException {
        List<Packet> far = FAR.send(FILM);
        List<Packet> swapped = Stream.concat(Damage.outage(far, 0, 20).stream(), Damage.outage(far, 20, 99).stream())
                .toList();
        mend(HOME.record(FILM, Damage.bursts(ON_AIR, 0.02, 1, 39, 4)), FAR.record(FILM, swapped));

        assertThat(new Decoder(HOME, output).brokenPictures(FILM))
                .allMatch(picture -> Math.abs(picture.seconds() - 21) < 2);
    }

    @Test
    void anUnrelatedRecordingChangesNothingAndOnlySecondsAreHeld() throws IOException {
        byte[] own = HOME.record(FILM, Damage.bursts(ON_AIR, 0.02, 1, 39, 5));
        RecordingMender mender = mend(own, FAR.record(CLIP, FAR.send(CLIP)), new byte[0]);

        assertThat(Arrays.deepEquals(output.toArray(), Decoder.split(own).toArray()))
                .isTrue();
        assertThat(mender.sharesFrames(0)).isFalse();
        assertThat(mostHeldPackets).isLessThan(output.size() / 4);
    }

    /** The other recording has no counter gap where it lacks sound, and counts wrong times for the frames after. */
    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void aHoleNextToSoundThatTheOtherRecordingLacksIsMendedAndRightlyTimed(int lostPackets) throws IOException {
        List<Frame> lacking = CLIP.sounds().subList(70, 75);
        List<Frame> kept = new ArrayList<>(CLIP.sounds());
        kept.removeAll(lacking);
        Programme remultiplexed = new Programme(CLIP.video(), CLIP.audio(), CLIP.pictures(), kept);
        byte[] far = FAR.record(CLIP, FAR.send(remultiplexed));

        for (int millis = 1380; millis < 1720; millis += 10) {
            output.clear();
            mend(HOME.record(CLIP, Damage.hole(HOME.send(CLIP), HOME.audioPid(), millis / 1e3, lostPackets)), far);

            Decoder decoder = new Decoder(HOME, output);
            assertThat(decoder.brokenSounds(CLIP)).as("at %d ms", millis).isSubsetOf(lacking);
            assertThat(decoder.mistimedSounds(CLIP)).as("at %d ms", millis).isEmpty();
        }
    }

    @Test
    void otherSoundNextToAHoleIsNotTakenForWhatWasLost() throws IOException {
        Programme regional = CLIP.withOptOut(
                Programme.of(Video.H264, Audio.ADTS, 3, 9), true, seconds -> seconds > 1.5 && seconds < 1.6);
        Programme differing = new Programme(CLIP.video(), CLIP.audio(), CLIP.pictures(), regional.sounds());
        byte[] far = FAR.record(CLIP, FAR.send(differing));

        for (int millis = 1440; millis < 1640; millis += 10) {
            output.clear();
            mend(HOME.record(CLIP, Damage.hole(HOME.send(CLIP), HOME.audioPid(), millis / 1e3, 3)), far);

            assertThat(new Decoder(HOME, output).brokenSounds(differing))
                    .as("at %d ms", millis)
                    .containsAll(differing.sounds().subList(71, 75));
        }
    }

    /** Wrong headers, lengths, counters and times, with no flag, in both recordings. */
    @Property(tries = 25, seed = "1")
    void junkLosesNoPacket(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        byte[] own = spoiled(HOME.record(CLIP, Damage.bursts(HOME.send(CLIP), 0.05, 0, 3, seed)), random);
        output.clear();
        mend(own, spoiled(FAR.record(CLIP, FAR.send(CLIP)), random));

        List<byte[]> withPayload = Decoder.split(own).stream()
                .filter(packet -> TsPacket.hasPayload(packet, 0))
                .toList();
        assertThat(Decoder.keeps(output, withPayload)).isTrue();
    }

    private static byte[] spoiled(byte[] recording, Random random) {
        for (int left = random.nextInt(300); left > 0; left--) {
            int packet = random.nextInt(recording.length / TsPacket.SIZE) * TsPacket.SIZE;
            recording[packet + 1 + random.nextInt(random.nextBoolean() ? 24 : 187)] =
                    (byte) (random.nextBoolean() ? random.nextInt() : 0);
        }
        return recording;
    }

    private RecordingMender mend(byte[] own, byte[]... others) throws IOException {
        List<Recording> recordings = Arrays.stream(others)
                .<Recording>map(bytes -> () -> new ByteArrayInputStream(bytes))
                .toList();
        try (RecordingMender mender = new RecordingMender(
                recordings, (bytes, at) -> output.add(Arrays.copyOfRange(bytes, at, at + TsPacket.SIZE)))) {
            for (int at = 0; at < own.length; at += TsPacket.SIZE) {
                mender.onPacket(own, at);
                mostHeldPackets = Math.max(mostHeldPackets, at / TsPacket.SIZE - output.size());
            }
            mender.finish();
            return mender;
        }
    }
}
