package org.mendcast.bridge.live;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongPredicate;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;

/**
 * A device that delivers only when the test says so. Channels 1 and 2 share a multiplex; 3 and 4 have one each. A
 * device that does not tell what it tunes delivers one program at a time.
 */
final class FakeTuner implements TunerDevice {
    static final List<TestProgram> PROGRAMS =
            List.of(new TestProgram(10, 1), new TestProgram(10, 2), new TestProgram(30, 3), new TestProgram(40, 4));

    final String url;
    final List<Tuned> streams = new CopyOnWriteArrayList<>();
    final AtomicInteger openings = new AtomicInteger();
    volatile TunerException.Kind refusal;
    volatile int takenByOthers;
    volatile boolean tells = true;
    volatile boolean refusesMultiplexes;
    volatile boolean scanFails;
    volatile boolean shared;
    volatile Set<String> bridgeIds = Set.of();

    /** What it lists, and what is on the air. */
    volatile List<TestProgram> listed = PROGRAMS;

    volatile List<TestProgram> onAir = PROGRAMS;
    volatile boolean garbled;
    LongPredicate damagedFrames = frame -> false;
    private final int tunerCount;

    FakeTuner(String name, int tunerCount) {
        url = "hdhomerun://" + name;
        this.tunerCount = tunerCount;
    }

    @Override
    public DeviceInfo describe() {
        return new DeviceInfo(url, url, "fake", tunerCount);
    }

    @Override
    public List<TunerChannel> channels() {
        return listed.stream()
                .map(it -> new TunerChannel(
                        "" + it.number(),
                        "Channel " + it.number(),
                        multiplexOf(it),
                        0,
                        tells ? it.transportStreamId() : TunerChannel.UNKNOWN,
                        tells ? it.number() : TunerChannel.UNKNOWN,
                        false,
                        false,
                        false,
                        true,
                        "",
                        ""))
                .toList();
    }

    @Override
    public synchronized TunerStream open(TunerChannel channel) throws TunerException {
        openings.incrementAndGet();
        if (refusal != null || streams.size() + takenByOthers >= tunerCount) {
            throw new TunerException(refusal == null ? TunerException.Kind.BUSY : refusal, "Refused.");
        }
        tells &= !refusesMultiplexes;
        String delivered = tells ? channel.multiplex() : "v" + channel.number();
        Tuned stream = new Tuned(channel.multiplex(), delivered);
        streams.add(stream);
        return stream;
    }

    @Override
    public void scan(ScanProgress progress) throws TunerException {
        if (scanFails) {
            throw new TunerException(TunerException.Kind.NO_SIGNAL, "Nothing found.");
        }
    }

    @Override
    public boolean isShared() {
        return shared;
    }

    @Override
    public OptionalInt busyTuners() {
        return OptionalInt.of(streams.size() + takenByOthers);
    }

    @Override
    public Set<String> bridgeIds() {
        return bridgeIds;
    }

    /** The first program of each tuned stream. */
    List<Integer> tuned() {
        return streams.stream().map(stream -> stream.programs().get(0).number()).toList();
    }

    void broadcast(long frame) {
        for (Tuned stream : streams) {
            if (!stream.hung) {
                byte[] packets = TestProgram.multiplex(stream.programs(), frame);
                for (int at = 0; garbled && at < packets.length; at += TsPacket.SIZE) {
                    packets[at + 1] |= (byte) 0x80;
                }
                packets[packets.length - 2 * TsPacket.SIZE + 1] |= (byte) (damagedFrames.test(frame) ? 0x80 : 0);
                stream.offer(packets);
            }
        }
    }

    private String multiplexOf(TestProgram program) {
        return tells ? "mux" + program.transportStreamId() : "v" + program.number();
    }

    final class Tuned implements TunerStream {
        private final String multiplex;
        private final String delivered;
        private byte[] next;
        private boolean waiting;
        private boolean ended;
        boolean hung;

        Tuned(String multiplex, String delivered) {
            this.multiplex = multiplex;
            this.delivered = delivered;
        }

        List<TestProgram> programs() {
            return onAir.stream()
                    .filter(it ->
                            delivered.equals("v" + it.number()) || delivered.equals("mux" + it.transportStreamId()))
                    .toList();
        }

        String multiplex() {
            return multiplex;
        }

        /** Whether its reader has dealt with all that it was given. */
        synchronized boolean isDrained() {
            return waiting && next == null && !ended;
        }

        synchronized void offer(byte[] packets) {
            next = packets;
            notifyAll();
        }

        @Override
        public synchronized int read(byte[] buffer, int offset, int length) throws IOException {
            waiting = true;
            while (next == null && !ended) {
                try {
                    wait();
                } catch (InterruptedException stop) {
                    throw new IOException(stop);
                }
            }
            waiting = false;
            if (ended) {
                throw new IOException("Connection reset");
            }
            int count = next.length;
            System.arraycopy(next, 0, buffer, offset, count);
            next = null;
            return count;
        }

        @Override
        public Optional<Signal> signal() {
            return Optional.empty();
        }

        @Override
        public synchronized void close() {
            streams.remove(this);
            ended = true;
            notifyAll();
        }
    }
}
