package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.app.Bridge;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.repair.PeerReport;

/**
 * A hub and its viewers are whole bridges in one process, which talk UDP on loopback. Members with no TV make up the
 * crowd that a hub needs to act.
 */
class HubIT {
    private static final long SEED = 1;
    private static final int MEMBERS = 17;
    private static final int VIEWERS = 6;
    private static final int PACKETS_TO_MEND = 150;
    private static final Duration PATIENCE = Duration.ofSeconds(120);

    // The weather spares house 0, and all the members' aerials are house 1's.
    private static final int CLEAR = 0;
    private static final int FADED = 1;

    @TempDir
    Path folder;

    private final Air air = new Air(new Weather(SEED, 1));
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final List<Resident> residents = new ArrayList<>();

    @AfterEach
    void stop() {
        closers.forEach(Runnable::run);
    }

    @Test
    void aHubMendsAFadeThatAllItsMembersShareAndReadsEachPacketAboutOnce() throws InterruptedException {
        Bridge hub = start(CLEAR, Map.of("hub", "on", "max-upload", "100Mbit/s"));
        hub.group().create("Town");
        String address = StandInTuner.LOOPBACK + ":" + hub.group().port();
        String code = hub.group().invite(new Invitations.Request(address, Duration.ofHours(1), 0, false));
        for (int member = 0; member < MEMBERS; member++) {
            Group group = member < VIEWERS ? start(FADED, Map.of("join", code)).group() : startIdle(code);
            // One at a time, so that the handshakes come no faster than the machine can do them.
            int others = member + 1;
            await("member " + member + " is linked", () -> group.status().linkedMembers() == others);
        }
        List<Resident> members = residents.subList(1, residents.size());
        // A hub that acts is no longer a neighbour, so its own household has nobody left to draw on.
        await("the hub acts", () -> {
            residents.forEach(Resident::keepWatching);
            return residents.get(0).helpers() == 0 && members.stream().allMatch(member -> member.helpers() == VIEWERS);
        });

        air.weather().setSeverityPercent(30);
        // A busy machine may make a repair late, so this waits for a stretch in which none is.
        long[] before = {-1, 0, 0};
        await("a stretch of fade with no packet left missing", () -> {
            long unrepaired = sum(members, ChannelReport::unrepairedPackets);
            long repaired = sum(members, ChannelReport::repairedPackets);
            if (unrepaired != before[0]) {
                before[0] = unrepaired;
                before[1] = repaired;
                before[2] = packetsRead(hub);
            }
            return repaired - before[1] >= VIEWERS * PACKETS_TO_MEND;
        });

        long repairedInOneHouse = (sum(members, ChannelReport::repairedPackets) - before[1]) / VIEWERS;
        assertThat(packetsRead(hub) - before[2])
                .as("packets that the hub took from its tuner for %d members", VIEWERS)
                .isBetween(1L, 3 * repairedInOneHouse);
    }

    private Bridge start(int house, Map<String, String> ownFlags) {
        StandInTuner tuner = new StandInTuner(air, house, List.of("One"), 0);
        closers.push(tuner::close);
        Map<String, String> flags = new HashMap<>(ownFlags);
        flags.putAll(Map.of("http-port", "0", "tuner", tuner.url(), "guide-gathering", "off", "lending", "off"));
        Bridge bridge = Bridge.start(open(flags));
        closers.push(bridge::close);
        residents.add(new Resident(bridge.television()));
        return bridge;
    }

    private Group startIdle(String code) {
        Node node = open(Map.of("join", code));
        closers.push(node::close);
        Group group = node.closeLater(new Group(node));
        group.start();
        return group;
    }

    private Node open(Map<String, String> ownFlags) {
        Map<String, String> flags = new HashMap<>(ownFlags);
        flags.putAll(Map.of("bind", StandInTuner.LOOPBACK, "peer-port", "0", "discovery", "off", "conceal", "off"));
        return Node.open(folder.resolve("house" + closers.size()), flags, Map.of());
    }

    private static long packetsRead(Bridge hub) {
        return hub.node().engine().call(now -> hub.television().household().peers()).stream()
                .mapToLong(PeerReport::packetsToPeer)
                .sum();
    }

    private static long sum(List<Resident> members, ToLongFunction<ChannelReport> figure) {
        return members.stream()
                .flatMap(member -> member.report().stream())
                .mapToLong(figure)
                .sum();
    }

    private void await(String what, BooleanSupplier condition) throws InterruptedException {
        long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - deadlineNanos)
                    .as(() -> what + ": "
                            + residents.stream().map(Resident::report).toList())
                    .isNegative();
            Thread.sleep(50);
        }
    }
}
