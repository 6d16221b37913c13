package org.mendcast.bridge.demo;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.time.Agenda;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** The demo's broadcast and weather on three repair engines, on virtual time. */
final class VirtualStreet {
    static final int HOUSES = 3;

    private static final Broadcast BROADCAST = new Broadcast();
    private static final int PMT_PID = 0x1000;
    private static final long MILLISECOND = 1_000_000;

    final Weather weather;
    UnaryOperator<byte[]> inTransit = message -> message;

    private final Agenda agenda = new Agenda();
    private final SplittableRandom random;
    private final List<House> houses = new ArrayList<>();
    private long frame;

    VirtualStreet(long seed, int sparedHouses, List<? extends PacketSink> viewers) {
        weather = new Weather(seed, sparedHouses);
        random = new SplittableRandom(seed);
        for (int i = 0; i < HOUSES; i++) {
            houses.add(new House(i, viewers.get(i)));
        }
        for (House house : houses) {
            houses.stream().filter(other -> other != house).forEach(other -> house.household.onLinkUp(other.self(), 0));
        }
    }

    void run(double seconds) {
        for (long end = frame + Agenda.nanos(seconds) / Broadcast.FRAME_NANOS; frame < end; frame++) {
            long number = frame;
            long startNanos = frame * Broadcast.FRAME_NANOS;
            for (House house : houses) {
                agenda.at(startNanos + random.nextLong(20 * MILLISECOND), () -> house.receive(number));
            }
            for (long nanos = startNanos; nanos < startNanos + Broadcast.FRAME_NANOS; nanos += 2 * MILLISECOND) {
                agenda.runUntil(nanos);
                houses.forEach(house -> house.household.onTimer(agenda.nowNanos()));
            }
        }
    }

    private final class House implements Links, ChannelOutput {
        private final int index;
        private final PacketSink viewer;
        private final Household household;
        private final Aerial aerial;
        private final SectionPacketizer pat = new SectionPacketizer(TsPacket.PAT_PID);
        private final SectionPacketizer pmt = new SectionPacketizer(PMT_PID);

        House(int index, PacketSink viewer) {
            this.index = index;
            this.viewer = viewer;
            household = new Household(RepairSettings.DEFAULT, this, Lender.NONE, random.nextLong());
            aerial = household.open(this).addAerial(1);
        }

        void receive(long number) {
            if (number % 3 == 0) {
                feed(pat.packetize(new Pat(1, 0, List.of(new Pat.Program(1, PMT_PID))).toSection()));
                feed(pmt.packetize(Broadcast.pmt(1).toSection()));
            }
            feed(weather.receive(index, number, BROADCAST.frame(number)));
        }

        private void feed(byte[] packets) {
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                aerial.onPacket(packets, at, agenda.nowNanos());
            }
        }

        @Override
        public PeerId self() {
            return new PeerId(index);
        }

        @Override
        public boolean maySend(int messageBytes, long nowNanos) {
            return true;
        }

        @Override
        public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
            ByteBuffer delivered = ByteBuffer.wrap(inTransit.apply(Arrays.copyOf(message, length)));
            Household receiver = houses.stream()
                    .filter(house -> house.self().equals(to))
                    .findAny()
                    .orElseThrow()
                    .household;
            agenda.at(nowNanos + MILLISECOND, () -> receiver.onMessage(self(), delivered, agenda.nowNanos()));
        }

        @Override
        public void onProgram(ProgramMap program) {}

        @Override
        public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                viewer.onPacket(packets, at);
            }
        }
    }
}
