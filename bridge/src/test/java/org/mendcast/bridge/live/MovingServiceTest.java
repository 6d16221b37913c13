package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.tuner.TunerException;

/** The service is judged, and not the multiplex that it is listed in. */
class MovingServiceTest {
    @TempDir
    Path folder;

    private final FakeTuner tuner = new FakeTuner("only", 1);

    @Test
    void serviceThatIsOffTheAirIsRefusedAlsoWhileOthersWaitForIt() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            LivingRoom.Tv waiting = room.watch(1);
            room.pass(2);
            tuner.onAir = FakeTuner.PROGRAMS.subList(1, 4);
            room.pass(3);
            LivingRoom.Tv newcomer = room.watch(1);
            room.pass(8.1);

            assertThat(newcomer.refusal).isEqualTo(TunerException.Kind.NO_SIGNAL);
            assertThat(newcomer.stream.size()).isZero();
            assertThat(waiting.ended).isFalse();
        }
    }

    @Test
    void viewerFollowsAServiceThatItsDeviceListsElsewhereLater() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            LivingRoom.Tv tv = room.watch(1);
            room.pass(2);
            List<TestProgram> replanned =
                    List.of(new TestProgram(10, 2), new TestProgram(30, 1), new TestProgram(30, 3));
            tuner.onAir = replanned;
            room.pass(5);
            assertThat(tv.isLive()).isFalse();

            tuner.listed = replanned;
            room.passUntil(tv::isLive);

            assertThat(tv.pictures()).isSorted().doesNotHaveDuplicates();
        }
    }

    @Test
    void oneTunerTriesEachFrequencyOfAJoinedChannel() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            Lineup lineup = room.television.lineup();
            lineup.join(
                    lineup.byNumber("1").orElseThrow().id(),
                    lineup.byNumber("3").orElseThrow().id());
            tuner.onAir = FakeTuner.PROGRAMS.subList(1, 4);
            LivingRoom.Tv tv = room.watch(3);
            room.pass(6);

            assertThat(tv.isWhole()).isTrue();
        }
    }
}
