package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.frames.Country.SECOND;
import static org.mendcast.engine.frames.Transmitter.FAR;
import static org.mendcast.engine.frames.Transmitter.HOME;
import static org.mendcast.engine.frames.Transmitter.THIRD;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.frames.Country.House;
import org.mendcast.engine.frames.Message.Data;
import org.mendcast.engine.frames.Message.Fetch;
import org.mendcast.engine.frames.Message.Refusal;
import org.mendcast.engine.frames.Programme.Audio;
import org.mendcast.engine.frames.Programme.Frame;
import org.mendcast.engine.frames.Programme.Video;
import org.mendcast.engine.frames.Transmitter.Packet;
import org.mendcast.engine.repair.RepairSettings;

/** What repair from another transmitter must not do. */
class RestraintTest {
    private static final Programme NEWS = Programme.of(Video.H264, Audio.MP2, 8, 1);
    private static final List<Packet> DAMAGED = Damage.bursts(HOME.send(NEWS), 0.03, 2, 7, 1);

    private final Country country = new Country();

    /** The sound may stay the same, as when a region shows its own pictures to the network's commentary. */
    @ParameterizedTest(name = "its sound differs too: {0}")
    @ValueSource(booleans = {true, false})
    void aHelperWhoseProgrammeDiffersForTenSecondsContributesNothingDuringThem(boolean alsoSound) {
        Programme network = Programme.of(Video.MPEG2, Audio.MP2, 26, 2);
        Programme regional = network.withOptOut(
                Programme.of(Video.MPEG2, Audio.MP2, 26, 3), alsoSound, seconds -> seconds >= 6 && seconds < 16);
        List<Packet> received = Damage.bursts(HOME.send(network), 0.05, 2, 25, 2);
        received = Damage.outage(Damage.outage(received, 5.8, 6.2), 15.8, 16.2);
        House home = country.add(HOME, network, received);
        country.add(FAR, regional);
        country.run();

        // Sound that is the same may be mended across the very start, before any picture has shown a difference.
        double from = alsoSound ? 6 : 6.25;
        assertThat(addedAt(home, received)).isNotEmpty().noneMatch(seconds -> seconds >= from && seconds < 16.25);
        List<Frame> before = new Decoder(HOME, Damage.bytes(received)).brokenPictures(network);
        List<Frame> after = home.decoded().brokenPictures(network);
        assertThat(after)
                .containsAll(before.stream()
                        .filter(it -> it.seconds() >= 6 && it.seconds() < 16)
                        .toList());
        assertThat(before).anyMatch(it -> it.seconds() < 5).anyMatch(it -> it.seconds() > 21);
        assertThat(after).allMatch(it -> it.seconds() > 5 && it.seconds() < 21);
    }

    @Test
    void aHelperThatStaysWithTheNetworkMendsThroughAnothersOptOut() {
        Programme regional = NEWS.withOptOut(Programme.of(Video.H264, Audio.MP2, 8, 4), true, seconds -> seconds > 3);
        House home = country.add(HOME, NEWS, DAMAGED);
        country.add(FAR, regional);
        country.add(FAR, regional);
        country.add(THIRD, NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void anotherEncodingOfTheSameNameIsNeverUsed() {
        House home = country.add(HOME, NEWS, DAMAGED);
        House other = country.add(FAR, Programme.of(Video.H264, Audio.MP2, 8, 5));
        country.run();

        assertUntouched(home);
        assertThat(other.sent(Message.Offer.class))
                .isNotEmpty()
                .allMatch(offer -> offer.pairs().isEmpty());
    }

    @Test
    void blackAndSilenceProveNothing() {
        Programme dark = NEWS.withStill(true, seconds -> true);
        House home = country.add(HOME, dark, Damage.bursts(HOME.send(dark), 0.03, 2, 7, 1));
        country.add(FAR, dark);
        country.run();

        assertUntouched(home);
    }

    @Test
    void aServiceOfAnotherNameIsNotSearchedButItsHouseHearsTheWish() {
        House home = country.add(HOME, NEWS, DAMAGED);
        House other = country.add("Kids & Co", FAR, NEWS, FAR.send(NEWS), 0);
        country.run();

        assertUntouched(home);
        assertThat(other.sent(Message.Offer.class)).isEmpty();
        assertThat(other.wanted).containsOnly("One");
        assertThat(home.wanted).isEmpty();
    }

    @Test
    void aReceiverOfTheSameMultiplexIsLeftToPacketRepair() {
        House home = country.add(HOME, NEWS, DAMAGED);
        House neighbour = country.add(HOME, NEWS);
        House known = country.add(HOME, NEWS);
        home.channel.setSameMultiplex(() -> List.of(known.id));
        country.run();

        assertUntouched(home);
        assertThat(neighbour.sent(Message.Offer.class)).isEmpty();
        assertThat(home.sent).noneMatch(sent -> sent.to().equals(known.id));
    }

    @Test
    void nothingIsSplicedIntoOrOutOfAScrambledService() {
        House home = country.add(HOME, NEWS, Damage.scrambled(DAMAGED, 0, 99));
        House clear = country.add(FAR, NEWS, Damage.bursts(FAR.send(NEWS), 0.03, 2, 7, 2));
        country.run();

        assertUntouched(home);
        assertUntouched(clear);
    }

    @Test
    void aScrambledStretchIsNotReplacedByClearFrames() {
        List<Packet> received = Damage.scrambled(Damage.outage(Damage.outage(DAMAGED, 3.9, 4.1), 4.9, 5.1), 4, 5);
        House home = country.add(HOME, NEWS, received);
        country.add(FAR, NEWS);
        country.run();

        assertThat(addedAt(home, received)).isNotEmpty().noneMatch(seconds -> seconds >= 3.9 && seconds < 5.11);
    }

    @Test
    void goodReceptionCostsNoDelayAndHardlyAnyTraffic() {
        Programme programme = Programme.of(Video.H264, Audio.MP2, 40, 6);
        House home = country.add(HOME, programme);
        House far = country.add(FAR, programme);
        country.run();

        assertUntouched(home);
        assertThat(home.channel.report().helpers()).isEqualTo(1);
        long bytesPerSecond = (home.sentBytes() + far.sentBytes()) / 40 / 2;
        System.out.printf("With nothing to mend, each house sends %d bytes a second%n", bytesPerSecond);
        assertThat(bytesPerSecond).isLessThan(50);
    }

    @Test
    void theDelayEndsSoonAfterTheLastHole() {
        Programme programme = Programme.of(Video.H264, Audio.MP2, 12, 7);
        House home = country.add(HOME, programme, Damage.hole(HOME.send(programme), HOME.videoPid(), 3, 2));
        country.add(FAR, programme);
        country.run();

        home.decoded().assertWhole(programme);
        assertThat(home.lastDelayedNanos).isBetween(3 * SECOND, 9 * SECOND);
    }

    @Test
    void whatWasRebuiltIsNotPassedOn() {
        House home = country.add(HOME, NEWS, Damage.outage(HOME.send(NEWS), 4.005, 4.05));
        House far = country.add(FAR, NEWS);
        House late = country.add("One", THIRD, NEWS, Damage.outage(THIRD.send(NEWS), 4.005, 4.05), 1.5);
        late.channel.setSameMultiplex(() -> List.of(far.id));
        country.run();

        home.decoded().assertWhole(NEWS);
        assertThat(late.channel.report().helpers()).isEqualTo(1);
        assertThat(late.decoded().brokenPictures(NEWS)).hasSize(2);
    }

    @Test
    void aMemberIsServedOnlyWithinTheOutageLimitOfShowingReception() {
        country.settings = new RepairSettings(Duration.ofSeconds(2), Duration.ofSeconds(3));
        House home = country.add(HOME, NEWS, Damage.outage(HOME.send(NEWS), 2, 99));
        House far = country.add(FAR, NEWS);
        for (int id : new int[] {1, 4, 5}) {
            country.at(id * SECOND, () -> deliver(new Fetch(id, 1, FAR.videoPid(), 100_000, 500), home, far));
        }
        country.run();

        assertThat(far.sent(Data.class)).extracting(Data::id).containsExactly(4);
        assertThat(far.sent(Refusal.class)).extracting(Refusal::id).containsExactly(1, 5);
    }

    @Test
    void bytesThatAHelperGaveAwayDoNotShowReception() {
        Intake here = filled(HOME);
        Intake there = filled(FAR);
        List<Message.Samples> samples = Proof.sample(here.tracks());
        assertThat(Proof.match(samples, there.tracks())).hasSize(2);

        there.tracks().forEach(track -> track.giveAway(0, (int) track.position()));

        assertThat(Proof.match(samples, there.tracks())).isEmpty();
    }

    @Test
    void aFloodOfRequestsIsCutOffAndCounted() {
        House home = country.add(HOME, NEWS);
        House far = country.add(FAR, NEWS);
        country.at(3 * SECOND, () -> {
            for (int id = 0; id < 2000; id++) {
                deliver(new Fetch(id, 1, FAR.videoPid(), 0, Wire.MAX_FETCH_BYTES), home, far);
            }
        });
        country.run();

        assertThat(far.sentBytes()).isBetween(10L << 20, 14L << 20);
        assertThat(far.repair.overflows().get("frames_request_rate")).isGreaterThan(1000);
    }

    private void deliver(Message message, House from, House to) {
        ByteBuffer bytes = ByteBuffer.allocate(100);
        Wire.write(message, bytes);
        to.repair.onMessage(from.id, bytes.flip(), country.nowNanos);
    }

    private static Intake filled(Transmitter transmitter) {
        Intake intake = new Intake(new Intake.Limits(SECOND, SECOND, 1 << 30), new Overflows());
        intake.setPrograms(List.of(transmitter.map(NEWS)));
        transmitter.send(NEWS).forEach(packet -> intake.add(packet.bytes(), 0, 0));
        intake.finish();
        return intake;
    }

    private static void assertUntouched(House house) {
        assertThat(house.passedEverythingThrough()).isTrue();
        assertThat(house.longestDelayNanos).isZero();
    }

    /** The air times of the received packets before which something was put in. All of them must have come out. */
    private static List<Double> addedAt(House house, List<Packet> received) {
        List<Double> times = new ArrayList<>();
        int next = 0;
        for (byte[] packet : house.packetsOut()) {
            if (Arrays.equals(packet, received.get(next).bytes())) {
                next++;
            } else if (!times.contains(received.get(next).seconds())) {
                times.add(received.get(next).seconds());
            }
        }
        assertThat(next).isEqualTo(received.size());
        return times;
    }
}
