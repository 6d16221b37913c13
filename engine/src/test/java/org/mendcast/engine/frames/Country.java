package org.mendcast.engine.frames;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.Consumer;
import org.mendcast.engine.frames.Transmitter.Packet;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Households on several transmitters, all linked, on virtual time. */
final class Country {
    static final long SECOND = 1_000_000_000;
    private static final long ONE_WAY_NANOS = 20_000_000;

    private record Event(long nanos, long order, Runnable action) {}

    record Sent(long nanos, PeerId to, Message message, int bytes) {}

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::nanos).thenComparingLong(Event::order));
    private final List<House> houses = new ArrayList<>();
    private final Random random = new Random(1);
    private long scheduled;
    RepairSettings settings = RepairSettings.DEFAULT;
    double messageLoss;
    Consumer<byte[]> garbler = message -> {};
    long nowNanos;

    final class House implements Links, ChannelOutput {
        final PeerId id = new PeerId(houses.size() + 1);
        final List<String> wanted = new ArrayList<>();
        final FrameRepair repair = new FrameRepair(settings, this, wanted::add);
        final FrameChannel channel;
        final List<byte[]> blocksIn = new ArrayList<>();
        final List<byte[]> blocksOut = new ArrayList<>();
        final List<Sent> sent = new ArrayList<>();
        private final Transmitter transmitter;
        long longestDelayNanos;
        long lastDelayedNanos;
        boolean online = true;

        private House(String name, Transmitter transmitter) {
            this.transmitter = transmitter;
            channel = repair.open(name, this);
        }

        List<byte[]> packetsOut() {
            return blocksOut.stream()
                    .flatMap(block -> Decoder.split(block).stream())
                    .toList();
        }

        Decoder decoded() {
            return new Decoder(transmitter, packetsOut());
        }

        /** Whether every block left as the very array that came in. */
        boolean passedEverythingThrough() {
            return blocksOut.equals(blocksIn);
        }

        long sentBytes() {
            return sent.stream().mapToLong(Sent::bytes).sum();
        }

        <T extends Message> List<T> sent(Class<T> type) {
            return sent.stream()
                    .map(Sent::message)
                    .filter(type::isInstance)
                    .map(type::cast)
                    .toList();
        }

        @Override
        public void onProgram(ProgramMap program) {}

        @Override
        public void onBlock(byte[] packets, long arrivalNanos, long now) {
            blocksOut.add(packets);
            longestDelayNanos = Math.max(longestDelayNanos, now - arrivalNanos);
            lastDelayedNanos = now == arrivalNanos ? lastDelayedNanos : now;
        }

        @Override
        public PeerId self() {
            return id;
        }

        @Override
        public boolean maySend(int messageBytes, long now) {
            return true;
        }

        @Override
        public void send(PeerId to, Lane lane, byte[] message, int length, long now) {
            byte[] copy = Arrays.copyOf(message, length);
            sent.add(new Sent(now, to, Wire.read(ByteBuffer.wrap(copy)), length + OVERHEAD_BYTES));
            garbler.accept(copy);
            House other = houses.get((int) to.bits() - 1);
            if (online && other.online && random.nextDouble() >= messageLoss) {
                at(now + ONE_WAY_NANOS, () -> other.repair.onMessage(id, ByteBuffer.wrap(copy), nowNanos));
            }
        }
    }

    House add(Transmitter transmitter, Programme programme) {
        return add(transmitter, programme, transmitter.send(programme));
    }

    House add(Transmitter transmitter, Programme programme, List<Packet> received) {
        return add("One", transmitter, programme, received, 0);
    }

    House add(String name, Transmitter transmitter, Programme programme, List<Packet> received, double lagSeconds) {
        House house = new House(name, transmitter);
        for (House other : houses) {
            other.repair.onLinkUp(house.id, nowNanos);
            house.repair.onLinkUp(other.id, nowNanos);
        }
        houses.add(house);
        house.channel.onProgram(transmitter.map(programme));
        ByteArrayOutputStream block = new ByteArrayOutputStream();
        for (int i = 0; i < received.size(); i++) {
            block.writeBytes(received.get(i).bytes());
            if (i == received.size() - 1 || TsPacket.hasPcr(received.get(i + 1).bytes(), 0)) {
                byte[] packets = block.toByteArray();
                block.reset();
                house.blocksIn.add(packets);
                long nanos = Clock90kHz.toNanos(received.get(i).ticks()) + (long) (lagSeconds * SECOND);
                at(nanos, () -> house.channel.onBlock(packets, nowNanos, nowNanos));
            }
        }
        return house;
    }

    void at(long nanos, Runnable action) {
        events.add(new Event(nanos, scheduled++, action));
    }

    /** Until every broadcast has ended and nothing is held. */
    void run() {
        while (true) {
            long timerNanos = houses.stream()
                    .mapToLong(house -> house.repair.nextTimerNanos(nowNanos))
                    .min()
                    .orElseThrow();
            if (!events.isEmpty() && events.peek().nanos() <= timerNanos) {
                nowNanos = Math.max(nowNanos, events.peek().nanos());
                events.poll().action().run();
            } else if (timerNanos < Long.MAX_VALUE) {
                nowNanos = Math.max(nowNanos, timerNanos);
                houses.forEach(house -> house.repair.onTimer(nowNanos));
            } else {
                return;
            }
        }
    }
}
