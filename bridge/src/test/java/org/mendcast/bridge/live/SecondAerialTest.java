package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.tuner.TunerException;

class SecondAerialTest {
    @TempDir
    Path folder;

    private final FakeTuner roof = new FakeTuner("roof", 1);
    private final FakeTuner loft = new FakeTuner("loft", 1);
    private LivingRoom room;

    @BeforeEach
    void open() {
        room = new LivingRoom(folder, roof, loft);
    }

    @AfterEach
    void close() {
        room.close();
    }

    @Test
    void standsByFromTheStartAndMendsTheFirstGlitch() {
        roof.damagedFrames = frame -> frame == 30;
        LivingRoom.Tv tv = room.watch(2);
        assertThat(loft.tuned()).containsExactly(1);
        room.pass(6);

        assertThat(tv.isWhole()).isTrue();
        tv.leave();
        room.pass(2.5);
        assertThat(loft.tuned()).isEmpty();
    }

    @Test
    void neverStandsByIfToldSoButStillTakesOver() {
        room.set("standby", "never");
        roof.damagedFrames = frame -> true;
        LivingRoom.Tv tv = room.watch(2);
        room.pass(5);
        assertThat(loft.openings).hasValue(0);

        roof.streams.get(0).hung = true;
        room.pass(6);
        assertThat(tv.isLive()).isTrue();
        assertThat(roof.tuned()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "after-damage", "never"})
    void takesOverFromOneThatLocksButFlagsEveryPacket(String standby) {
        room.set("standby", standby);
        roof.garbled = true;
        LivingRoom.Tv tv = room.watch(1);
        room.pass(4);

        assertThat(tv.isWhole()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "after-damage", "never"})
    void takesOverFromOneWhoseMultiplexLosesTheService(String standby) {
        room.set("standby", standby);
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        roof.onAir = FakeTuner.PROGRAMS.subList(1, 4);
        room.pass(5);

        assertThat(tv.isLive()).isTrue();
        assertThat(tv.pictures()).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void afterDamageItComesInAtTheFirstAndGoesWhenTheSpellIsOver() {
        room.set("standby", "after-damage");
        roof.damagedFrames = frame -> frame == 30;
        loft.damagedFrames = frame -> frame == 100;
        room.watch(2);
        room.pass(2.9);
        assertThat(loft.tuned()).isEmpty();
        room.pass(0.2);
        assertThat(loft.tuned()).containsExactly(1);

        room.pass(Aerials.SPELL_NANOS / 1e9 - 5);
        assertThat(loft.tuned()).containsExactly(1);
        room.pass(25);
        assertThat(loft.tuned().size() + roof.tuned().size()).isEqualTo(1);
        assertThat(roof.openings).hasValue(1);
    }

    @Test
    void givesWayToAViewerAndReturnsAfterwards() {
        roof.damagedFrames = frame -> frame > 10;
        LivingRoom.Tv first = room.watch(2);
        room.pass(2);
        LivingRoom.Tv second = room.watch(3);
        room.pass(4);
        assertThat(first.isWhole()).as("it keeps the better aerial").isTrue();
        assertThat(second.isLive()).isTrue();

        second.leave();
        room.pass(0.3);
        assertThat(roof.tuned()).containsExactly(1);
    }

    @Test
    void secondChannelOfTheMultiplexDoesNotPinTheSecondAerial() {
        roof.damagedFrames = frame -> true;
        room.watch(1);
        room.pass(3);
        room.watch(2);
        room.pass(1);
        LivingRoom.Tv third = room.watch(3);
        room.pass(3);

        assertThat(third.isLive()).isTrue();
    }

    @Test
    void tunerThatReceivedAMultiplexBestIsChosenNextTime() {
        room.set("standby", "after-damage");
        roof.damagedFrames = frame -> true;
        LivingRoom.Tv tv = room.watch(2);
        room.pass(3);
        tv.leave();
        room.pass(3);
        room.watch(2);
        room.pass(1);

        assertThat(roof.tuned()).isEmpty();
        assertThat(loft.tuned()).containsExactly(1);
    }

    @Test
    void takesOverAtOnceFromATunerThatVanishes() {
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        roof.refusal = TunerException.Kind.UNREACHABLE;
        roof.streams.get(0).close();
        room.pass(0.1);
        assertThat(loft.tuned()).containsExactly(1);
        room.pass(4);

        assertThat(tv.isLive()).isTrue();
        assertThat(tv.pictures()).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void takesOverWithinASecondFromOneThatHangs() {
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        roof.streams.get(0).hung = true;
        room.pass(0.7);
        assertThat(loft.tuned()).containsExactly(1);
        room.pass(6);

        assertThat(tv.isLive()).isTrue();
    }

    @Test
    void takesOverFromOneThatIsRemoved() {
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        room.television.tuners().remove(roof.url);
        room.pass(4);

        assertThat(roof.tuned()).isEmpty();
        assertThat(tv.isLive()).isTrue();
    }

    @Test
    void startsTheViewerWhenTheFirstDeviceIsBusyElsewhere() {
        roof.takenByOthers = 1;
        LivingRoom.Tv tv = room.watch(1);
        room.pass(3);

        assertThat(tv.isWhole()).isTrue();
    }
}
