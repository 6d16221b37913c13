package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.bridge.pool.TunerView;
import org.mendcast.engine.output.Chunk;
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
    void screenThatFailsCostsNoOtherViewerAnything() {
        try (LivingRoom room = new LivingRoom(folder, tuner)) {
            room.expectsFaults = true;
            Screen failing = new Screen() {
                @Override
                public boolean show(Chunk chunk, long nowNanos) {
                    throw new AssertionError("a failure that this test causes");
                }

                @Override
                public void refuse(TunerException reason) {}

                @Override
                public void end() {}
            };
            room.television.watch(
                    room.television.lineup().byNumber("1").orElseThrow(),
                    new ViewRequest("test", "", Duration.ZERO),
                    failing);
            LivingRoom.Tv sameChannel = room.watch(1);
            LivingRoom.Tv other = room.watch(3);
            room.pass(3);
            assertThat(other.isWhole()).isTrue();
            assertThat(sameChannel.isWhole()).isTrue();

            other.leave();
            room.pass(2.5);
            assertThat(tuner.tuned()).containsExactly(1);
        }
    }

    @Test
    void channelWhoseTimerFailsPlaysOnAndKeepsNoOtherFromBeingTended() {
        FakeTuner loft = new FakeTuner("loft", 2);
        try (LivingRoom room = new LivingRoom(folder, tuner, loft)) {
            room.expectsFaults = true;
            room.set("standby", "never");
            LivingRoom.Tv first = room.watch(1);
            LivingRoom.Tv second = room.watch(3);
            room.pass(1);
            room.node
                    .engine()
                    .run(now -> room.television.pool().addTap((url, channel) -> {
                        throw new IllegalStateException("a failure that this test causes");
                    }));
            room.set("standby", "always");
            room.pass(2);
            assertThat(first.isWhole()).isTrue();
            assertThat(second.isWhole()).isTrue();

            first.leave();
            second.leave();
            room.pass(2.5);
            assertThat(room.television.tuners().tunings()).isEmpty();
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
