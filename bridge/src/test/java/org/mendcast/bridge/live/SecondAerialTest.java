package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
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
    void comesInAtTheFirstDamageAndGoesWhenTheSpellIsOver() {
        roof.damagedFrames = frame -> frame == 30;
        loft.damagedFrames = frame -> frame == 100;
        room.watch(2);
        room.pass(2.9);
        assertThat(loft.tuned()).isEmpty();
        room.pass(0.2);
        assertThat(loft.tuned()).containsExactly(1);

        room.pass(Aerials.SPELL_NANOS / 1e9 - 5);
        assertThat(loft.tuned()).containsExactly(1);
        room.pass(10);
        assertThat(loft.tuned()).isEmpty();
        assertThat(roof.openings).hasValue(1);
    }

    @Test
    void givesWayToAViewerAndReturnsAfterwards() {
        roof.damagedFrames = frame -> true;
        LivingRoom.Tv first = room.watch(2);
        room.pass(2);
        LivingRoom.Tv second = room.watch(3);
        room.pass(4);
        assertThat(first.isLive()).isTrue();
        assertThat(second.isWhole()).isTrue();

        second.leave();
        room.pass(0.3);
        assertThat(loft.tuned()).containsExactly(1);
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

        assertThat(third.isWhole()).isTrue();
    }

    @Test
    void tunerThatReceivedAMultiplexBestIsChosenNextTime() {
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
