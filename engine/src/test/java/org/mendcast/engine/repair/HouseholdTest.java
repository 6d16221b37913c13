package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.Random;
import java.util.function.LongPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message;
import org.mendcast.engine.repair.wire.Messages;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.ts.TsPacket;

/** Two households on one link, where the neighbour's messages can be tampered with. */
class HouseholdTest {
    private static final long STEP_NANOS = Spans.nanos(5);
    private static final long RUN_NANOS = Spans.nanos(8_000);

    private final Air air = new Air(Broadcast.television(1_000_000), RUN_NANOS, 1);
    private final Member own = new Member(1);
    private final Member neighbour = new Member(2);
    private final PeerId stranger = new PeerId(3);
    private final List<Message> toStranger = new ArrayList<>();
    private UnaryOperator<byte[]> tampering = UnaryOperator.identity();
    private long nowNanos;

    @Test
    void neighboursFillEachOthersHoles() {
        run(index -> index > 1_500 && index % 500 < 20, index -> index > 1_500 && (index + 250) % 500 < 20);
        assertThat(own.output).containsSubsequence(judged(index -> false));
        assertThat(neighbour.output).containsSubsequence(judged(index -> false));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void junkFromAPartnerCostsNoOwnPacketAndAddsNoFalseOne(long seed) {
        Random random = new Random(seed);
        tampering = message -> {
            byte[] junk = Arrays.copyOf(message, random.nextInt(10) > 0 ? message.length : 1 + random.nextInt(99));
            if (random.nextInt(3) == 0) {
                junk[random.nextInt(random.nextBoolean() ? junk.length : Math.min(26, junk.length))] ^=
                        (byte) (1 << random.nextInt(8));
            }
            return junk;
        };
        LongPredicate lost = index -> index > 1_000 && index % 170 < 9;
        run(lost, index -> index % 230 < 9);

        assertThat(own.output).doesNotContain(Air.NOT_FOUND).containsSubsequence(judged(lost));
        assertThat(own.household.peers().get(0).packetsFromPeer()).isPositive();
        assertThat(own.overflows(Overflow.MALFORMED_MESSAGES)).isPositive();
    }

    @Test
    void aMemberThatOnlyRepeatsAnothersProofGetsNoPackets() {
        own.household.onLinkUp(stranger, 0);
        tampering = message -> {
            own.household.onMessage(stranger, ByteBuffer.wrap(message), nowNanos);
            return message;
        };
        run(index -> false, index -> index > 1_500 && index % 500 < 20);

        assertThat(neighbour.output).containsSubsequence(judged(index -> false));
        assertThat(own.overflows(Overflow.UNPROVEN_REQUESTS)).isPositive();
        assertThat(toStranger).allMatch(message -> message instanceof Message.Beacon beacon && !beacon.serving());
    }

    private void run(LongPredicate lostHere, LongPredicate lostNextDoor) {
        own.household.onLinkUp(neighbour.self(), 0);
        neighbour.household.onLinkUp(own.self(), 0);
        for (; nowNanos < RUN_NANOS; nowNanos += STEP_NANOS) {
            long first = air.count();
            air.transmitUntil(nowNanos);
            own.step(first, lostHere, neighbour, tampering);
            neighbour.step(first, lostNextDoor, own, UnaryOperator.identity());
        }
    }

    /** The packets that had time to come out, each named by the first with its bytes. */
    private List<Long> judged(LongPredicate lost) {
        return LongStream.range(air.indexAt(Spans.nanos(1_000)), air.indexAt(Spans.nanos(5_500)))
                .filter(index -> !lost.test(index) && !Air.isTable(air.pid(index)))
                .filter(index -> air.pid(index) != TsPacket.NULL_PID)
                .mapToObj(index -> firstShowing(air.bytes(), air.offset(index)))
                .toList();
    }

    private long firstShowing(byte[] bytes, int offset) {
        long index = air.find(bytes, offset);
        while (index != Air.NOT_FOUND && air.earlierTwin(index) != Air.NOT_FOUND) {
            index = air.earlierTwin(index);
        }
        return index;
    }

    private final class Member implements Links, ChannelOutput {
        final Household household;
        final List<Long> output = new ArrayList<>();

        private final PeerId id;
        private final Aerial aerial;
        private final Queue<byte[]> outbox = new ArrayDeque<>();

        Member(long number) {
            id = new PeerId(number);
            household = new Household(RepairSettings.DEFAULT, this, Lender.NONE, number);
            Channel channel = household.open(this);
            channel.setWatched(true);
            aerial = channel.addAerial(Broadcast.PROGRAM_NUMBER);
        }

        void step(long first, LongPredicate lost, Member other, UnaryOperator<byte[]> path) {
            for (long index = first; index < air.count(); index++) {
                if (!lost.test(index) || Air.isTable(air.pid(index))) {
                    aerial.onPacket(air.bytes(), air.offset(index), nowNanos);
                }
            }
            while (!other.outbox.isEmpty()) {
                household.onMessage(other.id, ByteBuffer.wrap(path.apply(other.outbox.remove())), nowNanos);
            }
            household.onTimer(nowNanos);
        }

        long overflows(Overflow kind) {
            return household.overflows().get("repair_" + kind.name().toLowerCase(Locale.ROOT));
        }

        @Override
        public PeerId self() {
            return id;
        }

        @Override
        public boolean maySend(int messageBytes, long atNanos) {
            return true;
        }

        @Override
        public void send(PeerId to, Lane lane, byte[] message, int length, long atNanos) {
            if (!to.equals(stranger)) {
                outbox.add(Arrays.copyOf(message, length));
                return;
            }
            try {
                toStranger.add(
                        Messages.read(ByteBuffer.wrap(message, 0, length)).message());
            } catch (MalformedMessageException e) {
                throw new AssertionError(e);
            }
        }

        @Override
        public void onProgram(ProgramMap program) {}

        @Override
        public void onBlock(byte[] packets, long arrivalNanos, long atNanos) {
            for (int offset = 0; offset < packets.length; offset += TsPacket.SIZE) {
                output.add(firstShowing(packets, offset));
            }
        }
    }
}
