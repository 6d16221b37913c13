package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.testing.Unlinked;

/** Two channels of one household, of which the first is given a bug. */
class FaultIsolationTest {
    private static final long STEP_NANOS = Spans.nanos(10);

    private final Air air = new Air(Broadcast.television(1_000_000), Spans.nanos(20_000), 1);
    private final Household household = new Household(RepairSettings.DEFAULT, new Unlinked(), Lender.NONE, 1);
    private final List<Throwable> faults = new ArrayList<>();
    private final Screen broken = new Screen();
    private final Screen sound = new Screen();
    private long nowNanos;

    FaultIsolationTest() {
        household.onFault(faults::add);
    }

    @Test
    void stateThatThrowsOnEveryPassIsRebuiltAndCostsNoPacket() throws ReflectiveOperationException {
        run(3, index -> false);
        poison();
        run(3, index -> false);
        assertThat(faults).singleElement().isInstanceOf(NullPointerException.class);

        run(4, index -> index % 100 < 5);

        assertThat(broken.channel.report().repairedPackets())
                .as("repair works again")
                .isGreaterThan(50);
        assertThat(broken.stream.toByteArray()).isEqualTo(sound.stream.toByteArray());
    }

    @Test
    void faultThatKeepsComingBackIsTriedEverLessAndLeavesNothingWaiting() throws ReflectiveOperationException {
        run(1, index -> false);
        for (int tenth = 0; tenth < 160; tenth++) {
            poison();
            run(0.1, index -> false);
            assertThat(bench().timeline.pending).hasSizeLessThan(10);
        }

        assertThat(faults).hasSizeBetween(2, 6);
        byte[] expected = sound.stream.toByteArray();
        assertThat(broken.stream.toByteArray()).startsWith(Arrays.copyOf(expected, expected.length * 99 / 100));
    }

    @Test
    void errorInOneOutputLeavesTheOtherChannelAlone() {
        run(2, index -> false);
        broken.failing = true;
        run(1, index -> false);
        broken.failing = false;
        int sizeAfterFault = broken.stream.size();
        run(3, index -> false);

        assertThat(faults).isNotEmpty().allMatch(StackOverflowError.class::isInstance);
        assertThat(broken.stream.size()).isGreaterThan(sizeAfterFault + 200_000);
        assertThat(sound.channel.report().lostPackets()).isZero();
    }

    /** A doubt that cannot be settled. */
    private void poison() throws ReflectiveOperationException {
        Mender mender = bench().mender;
        FaultIsolationTest.<List<?>>field(mender, "doubts").add(null);
    }

    private Workbench bench() throws ReflectiveOperationException {
        return field(broken.channel, "bench");
    }

    @SuppressWarnings("unchecked")
    private static <T> T field(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return (T) field.get(owner);
    }

    private void run(double seconds, LongPredicate lostAtFirstAerial) {
        for (long endNanos = nowNanos + (long) (seconds * 1e9); nowNanos < endNanos; nowNanos += STEP_NANOS) {
            long first = air.count();
            air.transmitUntil(nowNanos);
            for (Screen screen : List.of(broken, sound)) {
                for (long index = first; index < air.count(); index++) {
                    if (!lostAtFirstAerial.test(index)) {
                        screen.roof.onPacket(air.bytes(), air.offset(index), nowNanos);
                    }
                    screen.loft.onPacket(air.bytes(), air.offset(index), nowNanos);
                }
            }
            household.onTimer(nowNanos);
        }
    }

    private final class Screen implements ChannelOutput {
        final ByteArrayOutputStream stream = new ByteArrayOutputStream();
        final Channel channel = household.open(this);
        final Aerial roof = channel.addAerial(Broadcast.PROGRAM_NUMBER);
        final Aerial loft = channel.addAerial(Broadcast.PROGRAM_NUMBER);
        boolean failing;

        @Override
        public void onProgram(ProgramMap program) {}

        @Override
        public void onBlock(byte[] packets, long arrivalNanos, long atNanos) {
            if (failing) {
                throw new StackOverflowError("a failure that this test causes");
            }
            stream.writeBytes(packets);
        }
    }
}
