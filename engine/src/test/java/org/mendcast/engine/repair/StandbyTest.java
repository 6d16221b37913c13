package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;

/** One household watches with clean reception, in a group of which few can lend a tuner. */
class StandbyTest {
    private static final long STEP_NANOS = Spans.nanos(10);
    private static final int MEMBERS = 13;
    private static final int HEADER_BYTES = 28 + 26;

    private final Air air = new Air(Broadcast.television(500_000), Spans.nanos(10_000), 1);
    private final List<Member> members =
            IntStream.range(0, MEMBERS).mapToObj(Member::new).toList();
    private final Member viewer = members.get(0);
    private final Queue<Runnable> inFlight = new ArrayDeque<>();
    private long nowNanos;

    StandbyTest() {
        viewer.household.setAsksForStandby(true);
        viewer.tune(true);
        for (Member other : members.subList(1, MEMBERS)) {
            viewer.household.onLinkUp(other.self(), 0);
            other.household.onLinkUp(viewer.self(), 0);
        }
    }

    @Test
    void exactlyOneStandsByCheaplyAndMendsTheFirstGlitch() {
        members.subList(3, MEMBERS).forEach(member -> member.hasIdleTuner = true);
        run(20);
        viewer.receivedBytes = 0;
        run(10);
        assertThat(tuned()).hasSize(1);
        assertThat(viewer.receivedBytes / 10).isLessThan(1_000);

        viewer.fading = true;
        run(0.3);
        viewer.fading = false;
        run(3);
        assertThat(viewer.channel.report().repairedPackets()).isGreaterThan(50);
        assertThat(viewer.channel.report().unrepairedPackets()).isZero();
    }

    @Test
    void standbyIsSentHomeWhenAnotherMemberWatchesAndWhenTheViewerLeaves() {
        members.forEach(member -> member.hasIdleTuner = true);
        run(6);
        Member watcher = members.stream()
                .filter(member -> member.channel == null)
                .findFirst()
                .orElseThrow();
        watcher.tune(true);
        run(4);
        assertThat(tuned()).containsExactly(watcher);

        watcher.untune();
        run(6);
        assertThat(tuned()).hasSize(1);
        viewer.untune();
        run(0.1);
        assertThat(tuned()).isEmpty();
    }

    @Test
    void askingMembersThatNeverAnswerCostsLittle() {
        run(60);
        members.forEach(member -> member.receivedBytes = 0);
        run(60);

        assertThat(members.stream().mapToLong(member -> member.receivedBytes).sum() / 60)
                .isLessThan(400);
    }

    private List<Member> tuned() {
        return members.stream().skip(1).filter(member -> member.channel != null).toList();
    }

    private void run(double seconds) {
        for (long endNanos = nowNanos + (long) (seconds * 1e9); nowNanos < endNanos; nowNanos += STEP_NANOS) {
            long first = air.count();
            air.transmitUntil(nowNanos);
            for (int n = inFlight.size(); n > 0; n--) {
                inFlight.remove().run();
            }
            for (Member member : members) {
                for (long index = first; index < air.count() && member.channel != null && !member.fading; index++) {
                    member.aerial.onPacket(air.bytes(), air.offset(index), nowNanos);
                }
                member.household.onTimer(nowNanos);
            }
        }
    }

    private final class Member implements Links, Lender, ChannelOutput {
        final Household household;
        Channel channel;
        Aerial aerial;
        boolean hasIdleTuner;
        boolean fading;
        long receivedBytes;

        private final int number;
        private boolean watches;

        Member(int number) {
            this.number = number;
            household = new Household(RepairSettings.DEFAULT, this, this, number);
        }

        void tune(boolean watched) {
            watches = watched;
            channel = household.open(this);
            channel.setWatched(watched);
            aerial = channel.addAerial(Broadcast.PROGRAM_NUMBER);
        }

        void untune() {
            channel.close();
            channel = null;
            watches = false;
        }

        @Override
        public void onWanted(ServiceKey service, boolean mayTune) {}

        @Override
        public void onStandbyWanted(ServiceKey service, PeerId member, boolean wanted) {
            if (wanted && hasIdleTuner && channel == null) {
                tune(false);
            } else if (!wanted && !watches && channel != null) {
                untune();
            }
        }

        @Override
        public PeerId self() {
            return new PeerId(number);
        }

        @Override
        public boolean maySend(int messageBytes, long atNanos) {
            return true;
        }

        @Override
        public void send(PeerId to, Lane lane, byte[] message, int length, long atNanos) {
            Member receiver = members.get((int) to.bits());
            ByteBuffer copy = ByteBuffer.wrap(Arrays.copyOf(message, length));
            receiver.receivedBytes += length + HEADER_BYTES;
            inFlight.add(() -> receiver.household.onMessage(self(), copy, nowNanos));
        }

        @Override
        public void onProgram(ProgramMap program) {}

        @Override
        public void onBlock(byte[] packets, long arrivalNanos, long atNanos) {}
    }
}
