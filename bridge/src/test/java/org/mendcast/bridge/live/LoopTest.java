package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bridges as each other's tuners. */
class LoopTest {
    @TempDir
    Path folder;

    private final FakeTuner real = new FakeTuner("real", 1);
    private final FakeTuner bridge = new FakeTuner("bridge", 1);

    @Test
    void deviceThatLeadsBackHereIsRefusedAndNeverTuned() {
        bridge.bridgeIds = Set.of("10B00001", "10A12347");
        try (LivingRoom room = new LivingRoom(folder, real, bridge)) {
            room.watch(1);
            room.pass(3);

            assertThat(bridge.openings).hasValue(0);
            assertThat(room.node.problems().all()).singleElement().asString().contains("It is this Mendcast");
            assertThat(room.television.tuners().upstreamBridgeIds()).isEmpty();
            assertThatThrownBy(() -> room.television.tuners().test(bridge.url))
                    .hasMessageContaining("name a real tuner");
        }
    }

    @Test
    void bridgeThatDoesNotTellItsSourcesIsLeftWhenOnlyBridgesWatch() {
        bridge.bridgeIds = Set.of("10B00001");
        try (LivingRoom room = new LivingRoom(folder, real, bridge)) {
            LivingRoom.Tv tv = room.watch(1);
            room.watch(1, new ViewRequest("bridge", "Mendcast", Duration.ZERO));
            room.pass(2);
            assertThat(bridge.tuned()).containsExactly(1);
            assertThat(room.television.tuners().upstreamBridgeIds()).containsExactly("10B00001");

            tv.leave();
            room.pass(0.3);
            assertThat(bridge.tuned()).isEmpty();
        }
    }
}
