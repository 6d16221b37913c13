package org.mendcast.engine.failover.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.frames.FrameRepair;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Quirk;

/** Feeds of one broadcast, which the simulator makes. */
class MergedFeedsTest implements ChannelOutput, Links {
    private static final long STEP_NANOS = 20_000_000;

    private final Household household = new Household(RepairSettings.DEFAULT, this, Lender.NONE, 1);
    private final ChannelSources channel =
            new ChannelSources("One", household, new FrameRepair(RepairSettings.DEFAULT, this, name -> {}), this);
    private long nowNanos;
    private int messages;

    @ParameterizedTest
    @EnumSource(Quirk.class)
    void twoAerialsAreFoundToBeTheSameWhateverTheBroadcastDoes(Quirk quirk) {
        Air air = new Air(Broadcast.television(500_000).with(quirk), 2_000_000_000L, 1);
        Feed roof = channel.add(new Feed.Origin("roof", Broadcast.PROGRAM_NUMBER, true), 0, 0);
        Feed loft = channel.add(new Feed.Origin("loft", Broadcast.PROGRAM_NUMBER, true), 0, 0);

        run(air, 14, index -> {
            if (nowNanos < 3e9 || index % 200 > 5) {
                roof.onPacket(air.bytes(), air.offset(index), nowNanos);
            }
            loft.onPacket(air.bytes(), air.offset(index), nowNanos);
        });

        assertThat(loft.isLeading()).isTrue();
        assertThat(channel.takeovers()).isZero();
        assertThat(channel.report().repairedPackets()).isGreaterThan(50);
        // Repair may misplace a packet that was sent twice, where the first aerial lost one of the two.
        assertThat(channel.report().visibleGlitches()).isLessThanOrEqualTo(quirk == Quirk.LEGAL_DUPLICATES ? 2 : 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void channelIsOfferedToMembersOnlyWhileItsSourceIsAsBroadcast(boolean firstAsBroadcast) {
        Air air = new Air(Broadcast.television(500_000), 2_000_000_000L, 1);
        Feed first = channel.add(new Feed.Origin("first", Broadcast.PROGRAM_NUMBER, firstAsBroadcast), 0, 0);
        household.onLinkUp(new PeerId(2), 0);
        run(air, 3, index -> first.onPacket(air.bytes(), air.offset(index), nowNanos));
        assertThat(messages > 0).isEqualTo(firstAsBroadcast);

        first.close();
        Feed second = channel.add(new Feed.Origin("second", Broadcast.PROGRAM_NUMBER, !firstAsBroadcast), 1, nowNanos);
        run(air, 3, index -> second.onPacket(air.bytes(), air.offset(index), nowNanos));
        messages = 0;
        run(air, 5, index -> second.onPacket(air.bytes(), air.offset(index), nowNanos));
        assertThat(messages > 0).isEqualTo(!firstAsBroadcast);
    }

    private void run(Air air, double seconds, LongConsumer receive) {
        for (long endNanos = nowNanos + (long) (seconds * 1e9); nowNanos < endNanos; nowNanos += STEP_NANOS) {
            long first = air.count();
            air.transmitUntil(nowNanos);
            LongStream.range(first, air.count()).forEach(receive);
            household.onTimer(nowNanos);
            channel.onTimer(nowNanos);
        }
    }

    @Override
    public void onProgram(ProgramMap program) {}

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long atNanos) {}

    @Override
    public PeerId self() {
        return new PeerId(1);
    }

    @Override
    public boolean maySend(int messageBytes, long atNanos) {
        return true;
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long atNanos) {
        messages++;
    }
}
