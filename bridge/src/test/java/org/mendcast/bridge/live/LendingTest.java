package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.tuner.TunerException;

class LendingTest {
    @TempDir
    Path folder;

    private FakeTuner tuner = new FakeTuner("only", 1);
    private LivingRoom room;

    @AfterEach
    void close() {
        room.close();
    }

    @Test
    void servesAnyChannelOfATunedMultiplexButTunesNothingForGoodReception() {
        room = new LivingRoom(folder, tuner);
        room.wish(2, false);
        room.pass(1);
        assertThat(tuner.openings).hasValue(0);

        LivingRoom.Tv tv = room.watch(1);
        room.pass(1);
        assertThat(room.lentChannels()).containsExactly("2");

        tv.leave();
        room.pass(2.5);
        assertThat(tuner.tuned()).isEmpty();
    }

    @Test
    void tunesAnIdleTunerForDamageUntilTheWishesStop() {
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        room.pass(10);
        room.wish(3, false);
        room.pass(30);
        assertThat(room.lentChannels()).containsExactly("3");

        room.pass(6);
        assertThat(tuner.tuned()).isEmpty();
        assertThat(tuner.openings).hasValue(1);
    }

    @Test
    void standsByForTheMemberThatChoseItUntilThatWithdraws() {
        room = new LivingRoom(folder, tuner);
        room.wishForStandby(3, true);
        room.pass(10);
        assertThat(room.lentChannels()).containsExactly("3");

        room.wishForStandby(3, false);
        room.pass(0.3);
        assertThat(tuner.tuned()).isEmpty();
    }

    @Test
    void settingSaysWhichWishesAreWorthATuner() {
        room = new LivingRoom(folder, tuner);
        room.set("lending-standby", "after-damage");
        room.wishForStandby(3, true);
        room.pass(1);
        assertThat(tuner.tuned()).isEmpty();

        room.wish(3, true);
        room.pass(1);
        assertThat(tuner.tuned()).containsExactly(3);

        room.set("lending-standby", "never");
        room.pass(0.3);
        assertThat(tuner.tuned()).isEmpty();
    }

    @Test
    void damagedMemberComesBeforeOneThatIsCautious() {
        room = new LivingRoom(folder, tuner);
        room.wishForStandby(3, true);
        room.pass(1);
        room.wish(4, true);
        room.pass(1);

        assertThat(tuner.tuned()).containsExactly(4);
    }

    @Test
    void tunesAnIdleTunerForAMemberOnAnotherTransmitterByName() {
        room = new LivingRoom(folder, tuner);
        room.node
                .engine()
                .run(now -> List.of("Channel 77", "CHANNEL 3 HD").forEach(room.television.lender()::onWantedByName));
        room.pass(10);
        assertThat(room.lentChannels()).containsExactly("3");

        room.pass(30);
        assertThat(tuner.tuned()).isEmpty();
        assertThat(tuner.openings).hasValue(1);
    }

    @Test
    void householdTakesItsTunerBackAtOnceAndLendsItAgainLater() {
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        room.pass(1);
        LivingRoom.Tv tv = room.watch(4);
        assertThat(tuner.tuned()).containsExactly(4);
        room.pass(3);
        assertThat(tv.isWhole()).isTrue();

        tv.leave();
        room.pass(0.3);
        assertThat(tuner.tuned()).containsExactly(3);
    }

    @Test
    void lentTunerIsTakenBackAlsoWhenOtherProgramsHoldTheRest() {
        tuner = new FakeTuner("shared", 2);
        tuner.takenByOthers = 1;
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        room.pass(1);
        room.watch(4);

        assertThat(tuner.tuned()).containsExactly(4);
    }

    @Test
    void viewerOfAChannelThatLostItsLentTunerIsRefusedAndNotGivenTablesAlone() {
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        room.pass(1);
        room.watch(4);
        LivingRoom.Tv late = room.watch(3);
        room.pass(2);

        assertThat(late.refusal).isEqualTo(TunerException.Kind.BUSY);
        assertThat(late.stream.size()).isZero();
    }

    @Test
    void switchingLendingOffFreesTheTuner() {
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        room.pass(1);
        room.node.settings().change(Map.of("lending", "off"));
        room.wish(3, true);
        room.pass(0.1);

        assertThat(tuner.tuned()).isEmpty();
    }

    @Test
    void findsTheServiceOnADeviceThatDoesNotTellAndRemembersIt() {
        tuner.tells = false;
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        for (int channel = 1; channel <= 3; channel++) {
            String number = "" + channel;
            room.pass(0.3);
            LivingRoom.await(() -> room.television
                    .lineup()
                    .byNumber(number)
                    .orElseThrow()
                    .sources()
                    .get(0)
                    .service()
                    .isPresent());
        }
        room.pass(0.5);
        assertThat(room.lentChannels()).containsExactly("3");

        room.close();
        tuner.openings.set(0);
        room = new LivingRoom(folder, tuner);
        room.wish(3, true);
        room.pass(0.5);
        assertThat(tuner.tuned()).containsExactly(3);
        assertThat(tuner.openings).hasValue(1);
    }

    @Test
    void wishesAreBounded() {
        room = new LivingRoom(folder, tuner);
        room.node
                .engine()
                .run(now -> IntStream.rangeClosed(0, Lending.MAX_WISHES)
                        .forEach(i -> room.television.lender().onWanted(new ServiceKey(999, i), true)));
        room.pass(1);

        assertThat(room.node.overflows().all()).containsEntry("lending_wishes", 1L);
        assertThat(tuner.openings).hasValue(0);
    }
}
