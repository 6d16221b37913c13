package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Standing by on devices that other programs use too. */
class SharedDeviceTest {
    @TempDir
    Path folder;

    private final FakeTuner roof = new FakeTuner("roof", 2);
    private final FakeTuner loft = new FakeTuner("loft", 2);
    private LivingRoom room;

    @BeforeEach
    void open() {
        roof.shared = true;
        loft.shared = true;
        room = new LivingRoom(folder, roof, loft);
    }

    @AfterEach
    void close() {
        room.close();
    }

    @Test
    void standbyNeverTakesTheLastTuner() {
        room.watch(1);
        room.wishForStandby(3, true);
        room.pass(3);

        assertThat(roof.tuned()).containsExactly(1);
        assertThat(loft.tuned()).containsExactly(1);
    }

    @Test
    void standbyLeavesWhenAnotherProgramTakesTheLastTunerAndReturnsAfterIt() {
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        loft.takenByOthers = 1;
        room.passUntil(() -> loft.tuned().isEmpty());
        room.pass(25);
        assertThat(loft.openings).hasValue(1);

        loft.takenByOthers = 0;
        room.pass(11);
        assertThat(loft.tuned()).containsExactly(1);
        assertThat(tv.isWhole()).isTrue();
    }

    @Test
    void damageIsWorthTheLastTuner() {
        loft.takenByOthers = 1;
        roof.damagedFrames = frame -> frame == 30;
        room.watch(2);
        room.pass(2);
        assertThat(loft.tuned()).isEmpty();

        room.pass(2);
        assertThat(loft.tuned()).containsExactly(1);
    }

    @Test
    void viewersGetEveryTuner() {
        List<LivingRoom.Tv> tvs = new ArrayList<>();
        for (int channel = 1; channel <= 4; channel++) {
            tvs.add(room.watch(channel));
            room.pass(1);
        }
        room.pass(2);

        assertThat(tvs).allMatch(LivingRoom.Tv::isWhole);
    }
}
