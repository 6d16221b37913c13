package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerView;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.TunerException;

/** What goes wrong beside a viewer, and must not reach it. */
class MisbehaviourTest {
    @TempDir
    Path folder;

    private final FakeTuner tuner = new FakeTuner("only", 2);

    @Test
    void receiverThatFailsCostsTheOthersOfItsTunerNoPacket() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            room.expectsFaults = true;
            room.node.engine().run(now -> room.television.pool().addTap((url, channel) -> new Choking()));
            LivingRoom.Tv tv = room.watch(1);
            room.pass(3);

            assertThat(tv.isWhole()).isTrue();
        }
    }

    @Test
    void deviceThatDeliversLessThanItListedIsAskedAgainInTimeForTheNextViewer() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            tuner.refusesMultiplexes = true;
            LivingRoom.Tv first = room.watch(1);
            room.pass(1);
            LivingRoom.await(() -> room.television
                    .lineup()
                    .byNumber("2")
                    .filter(entry -> entry.listing().multiplex().equals("v2"))
                    .isPresent());
            LivingRoom.Tv second = room.watch(2);
            room.pass(3);

            assertThat(first.isWhole()).isTrue();
            assertThat(second.isWhole()).isTrue();
        }
    }

    @Test
    void failedScanIsShownAndLeavesTheDeviceUsable() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            tuner.scanFails = true;
            room.television.tuners().scan(tuner.url);
            LivingRoom.await(
                    () -> room.television.tuners().views().get(0).scan().isEmpty());

            TunerView view = room.television.tuners().views().get(0);
            assertThat(view.problem()).contains("Nothing found.");
            assertThat(view.usable()).isTrue();
        }
    }

    private static final class Choking implements Receiver {
        private int packets;

        @Override
        public void onPacket(byte[] bytes, int offset, long nowNanos) {
            if (++packets % 97 == 0) {
                throw new IllegalStateException(
                        "a failure that this test causes, on PID " + TsPacket.pid(bytes, offset));
            }
        }

        @Override
        public void onEnded(TunerException reason, long nowNanos) {}
    }
}
