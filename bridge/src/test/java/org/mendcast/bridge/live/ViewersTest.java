package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.tuner.TunerException;

class ViewersTest {
    @TempDir
    Path folder;

    private final FakeTuner tuner = new FakeTuner("only", 1);
    private LivingRoom room;

    @BeforeEach
    void open() {
        room = new LivingRoom(folder, tuner);
    }

    @AfterEach
    void close() {
        room.close();
    }

    @Test
    void viewersOfOneMultiplexShareATunerWhichIsFreedSoonAfterTheLast() {
        List<LivingRoom.Tv> tvs = List.of(room.watch(1), room.watch(1), room.watch(2));
        assertThat(tvs).allMatch(tv -> tv.stream.size() == 0);
        room.pass(3);

        assertThat(tvs).allMatch(LivingRoom.Tv::isWhole);
        assertThat(TestProgram.pids(tvs.get(2).stream.toByteArray()))
                .startsWith(0)
                .containsOnly(0, 0x200, 0x201, 0x202);
        assertThat(tuner.openings).hasValue(1);

        tvs.forEach(LivingRoom.Tv::leave);
        room.pass(2.2);
        assertThat(tuner.tuned()).isEmpty();
        assertThat(room.television.channels()).isEmpty();
    }

    @Test
    void laterViewerGetsAKeyFrameAtOnce() {
        room.watch(1);
        room.pass(3.7);

        assertThat(room.watch(1).pictures()).startsWith(30L * TestProgram.VIDEO_PACKETS);
    }

    @Test
    void viewerIsRefusedRatherThanAnotherDisturbed() {
        LivingRoom.Tv first = room.watch(1);
        LivingRoom.Tv second = room.watch(3);
        room.pass(3);

        assertThat(second.refusal).isEqualTo(TunerException.Kind.BUSY);
        assertThat(second.stream.size()).isZero();
        assertThat(first.isWhole()).isTrue();
    }

    @Test
    void zappingWorksWithOneTunerEvenIfTheOldStreamClosesLast() {
        LivingRoom.Tv before = room.watch(1);
        room.pass(1);
        LivingRoom.Tv after = room.watch(3);
        room.pass(0.3);
        before.leave();
        room.pass(2);

        assertThat(after.isWhole()).isTrue();
    }

    @Test
    void failedTuneIsRefusedWithItsReason() {
        tuner.refusal = TunerException.Kind.NO_SIGNAL;
        LivingRoom.Tv tv = room.watch(1);
        room.pass(1.5);

        assertThat(tv.refusal).isEqualTo(TunerException.Kind.NO_SIGNAL);
        assertThat(room.television.channels()).isEmpty();
    }

    @Test
    void tuneThatDeliversNothingFailsWithinSeconds() {
        LivingRoom.Tv tv = room.watch(1);
        for (int tenth = 0; tenth < 81; tenth++) {
            tuner.streams.forEach(stream -> stream.hung = true);
            room.pass(0.1);
        }

        assertThat(tv.refusal).isEqualTo(TunerException.Kind.NO_SIGNAL);
    }

    @Test
    void stalledViewerIsDroppedAlone() {
        LivingRoom.Tv stalled = room.watch(1);
        LivingRoom.Tv other = room.watch(1);
        stalled.stalled = true;
        room.pass(3);

        assertThat(stalled.ended).isTrue();
        assertThat(other.isWhole()).isTrue();
        assertThat(room.node.overflows().all()).containsEntry("viewer_backlog", 1L);
    }

    @Test
    void durationAndCapEndStreamsAndChangingSettingsCutsNone() {
        LivingRoom.Tv timed = room.watch(1, Duration.ofSeconds(2));
        LivingRoom.Tv forgotten = room.watch(1);
        room.pass(1.5);
        room.node.settings().change(Map.of("max-viewing-time", "5s", "max-delay", "1s", "data-pids", "off"));
        assertThat(timed.ended).isFalse();
        room.pass(3);
        assertThat(timed.ended).isTrue();
        assertThat(forgotten.isWhole()).isTrue();
        room.pass(1.5);
        assertThat(forgotten.ended).isTrue();
    }

    @Test
    void viewersPastTheLimitAreRefused() {
        IntStream.range(0, Television.MAX_VIEWERS).forEach(i -> room.watch(1));

        assertThat(room.watch(1).refusal).isEqualTo(TunerException.Kind.BUSY);
        assertThat(room.node.overflows().all()).containsEntry("viewers", 1L);
    }

    @Test
    void scanNeverCutsAViewer() {
        room.watch(1);

        assertThatThrownBy(() -> room.television.tuners().scan(tuner.url)).hasMessageContaining("Someone is watching");
    }

    @Test
    void connectionStaysOpenThroughAResetAndResumes() {
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        tuner.refusal = TunerException.Kind.UNREACHABLE;
        tuner.streams.get(0).close();
        room.pass(20);
        int sizeInOutage = tv.stream.size();
        room.pass(20);
        assertThat(tv.stream.size()).as("tables keep the connection alive").isGreaterThan(sizeInOutage);
        tuner.refusal = null;
        room.pass(6);

        assertThat(tv.isLive()).isTrue();
        assertThat(tv.pictures()).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void stalledMachineIsNotTakenForAHungTuner() {
        room.watch(1);
        room.pass(2);
        room.stall(6);
        room.pass(2);

        assertThat(tuner.openings).hasValue(1);
    }

    @Test
    void hungTunerIsTunedAgain() {
        LivingRoom.Tv tv = room.watch(1);
        room.pass(2);
        tuner.streams.get(0).hung = true;
        room.pass(8);

        assertThat(tuner.openings).hasValue(2);
        assertThat(tv.isLive()).isTrue();
    }
}
