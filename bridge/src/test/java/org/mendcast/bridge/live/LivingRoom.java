package org.mendcast.bridge.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Crank;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.tuner.TunerException;

/** A household's television on virtual time, with fake tuners whose threads are kept in step with the clock. */
final class LivingRoom implements AutoCloseable {
    final Node node;
    final Television television;
    boolean expectsFaults;
    private final List<FakeTuner> devices;
    private final AtomicLong frame = new AtomicLong();

    LivingRoom(Path folder, FakeTuner... tuners) {
        devices = List.of(tuners);
        DataDirectory data = DataDirectory.open(folder);
        Settings settings = new Settings(data, Map.of(), Map.of());
        settings.change(Map.of("tuner", devices.stream().map(it -> it.url).collect(Collectors.joining("\n"))));
        settings.change(Map.of("conceal", "off"));
        node = new Node(data, settings, new EngineLoop(() -> frame.get() * TestProgram.FRAME_MILLIS * 1_000_000));
        Lineup lineup = new Lineup(data, node.problems(), node.overflows(), () -> "10A12347");
        television = node.closeLater(new Television(
                node,
                lineup,
                new NoLinks(),
                url -> devices.stream()
                        .filter(it -> it.url.equals(url))
                        .findFirst()
                        .orElseThrow()));
        assertThat(television.tuners().awaitListings(Duration.ofMinutes(1))).isTrue();
    }

    Tv watch(int channel) {
        return watch(channel, Duration.ZERO);
    }

    Tv watch(int channel, Duration duration) {
        return watch(channel, new ViewRequest("test", "", duration));
    }

    Tv watch(int channel, ViewRequest request) {
        Tv tv = new Tv(FakeTuner.PROGRAMS.get(channel - 1));
        LineupEntry entry = television.lineup().byNumber("" + channel).orElseThrow();
        tv.id = television.watch(entry, request, tv);
        settle();
        return tv;
    }

    void wish(int channel, boolean damaged) {
        TestProgram program = FakeTuner.PROGRAMS.get(channel - 1);
        ServiceKey service = new ServiceKey(program.transportStreamId(), program.number());
        node.engine().run(now -> television.lender().onWanted(service, damaged));
    }

    void wishForStandby(int channel, boolean wanted) {
        wish(channel, false);
        TestProgram program = FakeTuner.PROGRAMS.get(channel - 1);
        ServiceKey service = new ServiceKey(program.transportStreamId(), program.number());
        node.engine().run(now -> television.lender().onStandbyWanted(service, new PeerId(1), wanted));
    }

    void set(String key, String value) {
        node.settings().change(Map.of(key, value));
    }

    /** Lets time pass until a device's own thread has brought something about. */
    void passUntil(BooleanSupplier condition) {
        await(() -> {
            pass(0.1);
            LockSupport.parkNanos(2_000_000);
            return condition.getAsBoolean();
        });
    }

    List<String> lentChannels() {
        return television.channels().stream()
                .filter(ChannelView::lent)
                .map(ChannelView::number)
                .toList();
    }

    void pass(double seconds) {
        settle();
        for (long left = Math.round(seconds * 1000 / TestProgram.FRAME_MILLIS); left > 0; left--) {
            long next = frame.incrementAndGet();
            for (FakeTuner device : devices) {
                device.broadcast(next);
                settle();
            }
            Crank.fireDueTimers(node);
            settle();
        }
    }

    /** The whole process stands still, and its timer is the first to run again. */
    void stall(int seconds) {
        frame.addAndGet(seconds * 1000 / TestProgram.FRAME_MILLIS);
        Crank.fireDueTimers(node);
    }

    static void await(BooleanSupplier condition) {
        long deadlineNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - deadlineNanos)
                    .as("time left to wait")
                    .isNegative();
            LockSupport.parkNanos(20_000);
        }
    }

    @Override
    public void close() {
        long faults = Crank.faults(node);
        node.close();
        assertThat(faults > 0).as("exceptions under the engine lock").isEqualTo(expectsFaults);
        assertThat(devices).as("tuners left in use").allMatch(device -> device.streams.isEmpty());
    }

    /** Waits until each tuning of the pool, and nothing else, is an open stream with nothing left to read. */
    private void settle() {
        await(() -> node.engine()
                .call(now -> devices.stream().allMatch(device -> {
                    List<FakeTuner.Tuned> streams = List.copyOf(device.streams);
                    List<String> wanted = television.pool().tunings(now).stream()
                            .filter(tuning -> tuning.tunerUrl().equals(device.url))
                            .map(TuningView::multiplex)
                            .sorted()
                            .toList();
                    return streams.stream().allMatch(FakeTuner.Tuned::isDrained)
                            && streams.stream()
                                    .map(FakeTuner.Tuned::multiplex)
                                    .sorted()
                                    .toList()
                                    .equals(wanted);
                })));
    }

    final class Tv implements Screen {
        final ByteArrayOutputStream stream = new ByteArrayOutputStream();
        private final TestProgram program;
        long id;
        TunerException.Kind refusal;
        boolean ended;
        boolean stalled;

        Tv(TestProgram program) {
            this.program = program;
        }

        List<Long> pictures() {
            return program.videoSerials(stream.toByteArray());
        }

        /** Whether it has every video packet from its first until a moment ago, once and in order. */
        boolean isWhole() {
            List<Long> serials = pictures();
            return isLive() && IntStream.range(0, serials.size()).allMatch(i -> serials.get(i) == serials.get(0) + i);
        }

        boolean isLive() {
            List<Long> serials = pictures();
            return !ended
                    && !serials.isEmpty()
                    && serials.get(serials.size() - 1) / TestProgram.VIDEO_PACKETS > frame.get() - 25;
        }

        void leave() {
            television.stopViewer(id);
        }

        @Override
        public boolean show(Chunk chunk, long nowNanos) {
            stream.write(chunk.bytes(), chunk.offset(), chunk.length());
            return !stalled;
        }

        @Override
        public void refuse(TunerException reason) {
            refusal = reason.kind();
        }

        @Override
        public void end() {
            ended = true;
        }
    }
}
