package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.frames.Transmitter.FAR;
import static org.mendcast.engine.frames.Transmitter.HOME;
import static org.mendcast.engine.frames.Transmitter.THIRD;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.frames.Country.House;
import org.mendcast.engine.frames.Programme.Audio;
import org.mendcast.engine.frames.Programme.Video;
import org.mendcast.engine.frames.Transmitter.Packet;

class VoteTest {
    private static final Programme NEWS = Programme.of(Video.MPEG2, Audio.MP2, 7, 1);

    /** Damage without a sign is looked for only in a spell of damage that has one. */
    private static final List<Packet> IN_A_SPELL = Damage.hole(HOME.send(NEWS), HOME.videoPid(), 3, 1);

    private static final List<Packet> WITH_OUTAGE = Damage.outage(HOME.send(NEWS), 4.005, 4.06);
    private static final List<Packet> FAR_WITH_WRONG_BYTES =
            Damage.wrongBytes(FAR.send(NEWS), FAR.videoPid(), 4.02, 20);

    private final Country country = new Country();

    @Test
    void twoHelpersOutvoteOneWithWrongBytes() {
        House home = country.add(HOME, NEWS, WITH_OUTAGE);
        country.add(FAR, NEWS, FAR_WITH_WRONG_BYTES);
        country.add(FAR, NEWS);
        country.add(THIRD, NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void aTieLeavesTheHole() {
        House home = country.add(HOME, NEWS, WITH_OUTAGE);
        country.add(FAR, NEWS, FAR_WITH_WRONG_BYTES);
        country.add(THIRD, NEWS);
        country.run();

        assertThat(home.decoded().brokenPictures(NEWS)).hasSize(2);
        assertThat(home.decoded().brokenSounds(NEWS)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0x100, 0x101})
    void sixteenLostPacketsAreFoundThoughNoCounterShowsThem(int pid) {
        House home = country.add(HOME, NEWS, Damage.hole(IN_A_SPELL, pid, 4.01, 16));
        country.add(FAR, NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void twoHelpersCorrectWrongBytesThatCameWithoutAFlag() {
        House home = country.add(HOME, NEWS, Damage.wrongBytes(IN_A_SPELL, HOME.videoPid(), 4.01, 20));
        country.add(FAR, NEWS);
        country.add(THIRD, NEWS);
        country.run();

        home.decoded().assertWhole(NEWS);
        assertThat(home.channel.report().outvotedPackets()).isEqualTo(1);
    }

    @Test
    void oneHelperNeverOverridesWhatTheHouseholdReceived() {
        House home = country.add(HOME, NEWS, IN_A_SPELL);
        country.add(FAR, NEWS, FAR_WITH_WRONG_BYTES);
        country.run();

        home.decoded().assertWhole(NEWS);
    }

    @Test
    void aDifferenceTooSmallToBeDamageIsKept() {
        List<Packet> rewritten = Damage.wrongBytes(FAR.send(NEWS), FAR.videoPid(), 4.02, 2);
        House home = country.add(HOME, NEWS, IN_A_SPELL);
        country.add(FAR, NEWS, rewritten);
        country.add(FAR, NEWS, rewritten);
        country.run();

        home.decoded().assertWhole(NEWS);
    }
}
