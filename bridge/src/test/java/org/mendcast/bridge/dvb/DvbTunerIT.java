package org.mendcast.bridge.dvb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.process.Child;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;

@EnabledOnOs(OS.LINUX)
@Timeout(120)
class DvbTunerIT {
    private static final String ON_AIR = "One:474000:B8:T:0:101:0:0:0:1:0:0:0\n";
    private static final String OFF_AIR = "Far:700000:B8:T:0:101:0:0:0:5:0:0:0\n";

    @TempDir
    Path folder;

    private FakeDvbMachine machine;
    private Path list;
    private String url;
    private Node node;

    @BeforeEach
    void plugIn() throws IOException {
        machine = new FakeDvbMachine(folder);
        list = folder.resolve("channels.conf");
        url = DvbUrl.of(0, list);
        node = Node.open(folder.resolve("data"), Map.of("tuner", url, "discovery", "off"), Map.of());
    }

    @AfterEach
    void leavesNoProgramRunning() {
        node.close();
        assertThat(machine.zapIsRunning()).isFalse();
    }

    @Test
    void tunesStreamsTheMultiplexAndReportsTheSignal() throws Exception {
        TunerDevice tuner = tunerWith(ON_AIR);

        assertThat(tuner.describe()).isEqualTo(new DeviceInfo("dvb0", "DVB adapter 0", "Pretend demod", 1));
        try (TunerStream stream = tuner.open(tuner.channels().get(0))) {
            assertThat(programsIn(stream)).containsExactly(1, 2);
            assertThat(stream.signal()).contains(new Signal(true, 80, 50));
            assertThat(machine.zapIsRunning()).isTrue();
        }
        assertThat(machine.zapArguments()).matches("-a 0 -f 0 -c \\S+ -P -r multiplex\n");
    }

    @Test
    void findsTheProgramOfAnOldListByItsPid() throws Exception {
        TunerDevice tuner = tunerWith("[Radio]\nAUDIO_PID = 201\nFREQUENCY = 474000000\nDELIVERY_SYSTEM = DVBT\n");

        try (TunerStream stream = tuner.open(tuner.channels().get(0))) {
            assertThat(programsIn(stream)).containsExactly(2);
        }
    }

    @Test
    void givesUpWithoutALock() throws Exception {
        Files.writeString(list, "Dish:11836:h:1:27500:301:302:28\n");
        TunerDevice tuner = new DvbAdapters(node, machine.host(Duration.ofSeconds(1))).device(url);

        assertFails(() -> tuner.open(tuner.channels().get(0)), Kind.NO_SIGNAL, "11836.000 MHz");
        assertThat(machine.zapArguments()).contains("-l EXTENDED -S 1");
    }

    @Test
    void explainsWhyItCannotTune() throws Exception {
        TunerDevice tuner = tunerWith(ON_AIR + "Five:605000000:8VSB:49:52:3\n");
        List<TunerChannel> channels = tuner.channels();

        assertFails(() -> tuner.open(channels.get(1)), Kind.FAILED, "receives DVBT, DVBS, but not ATSC");
        machine.script("dvbv5-zap", "echo 'ERROR    Device or resource busy while opening frontend0' >&2; exit 255");
        assertFails(() -> tuner.open(channels.get(0)), Kind.BUSY, "another program");
        machine.script("dvbv5-zap", "echo 'ERROR    Permission denied while opening frontend0' >&2; exit 255");
        assertFails(() -> tuner.open(channels.get(0)), Kind.FAILED, "group video");
        Files.delete(machine.program("dvbv5-zap"));
        assertFails(tuner::describe, Kind.FAILED, "Install dvb-tools");
        Files.delete(machine.adapter().resolve("frontend0"));
        assertFails(() -> tuner.open(channels.get(0)), Kind.UNREACHABLE, "Plug the adapter in");
        assertThat(tuner.channels()).isEqualTo(channels);
    }

    @Test
    void reportsABadLineUntilItIsMended() throws Exception {
        TunerDevice tuner = tunerWith(ON_AIR + "rubbish\n");

        assertThat(tuner.channels()).hasSize(1);
        assertThat(node.problems().all()).singleElement().asString().contains("line 2", list.toString());
        Files.writeString(list, ON_AIR);
        tuner.channels();
        assertThat(node.problems().all()).isEmpty();
    }

    @Test
    void aScanNumbersByTheBroadcastAndStandsUntilTheListChanges() throws Exception {
        List<Integer> percents = new ArrayList<>();

        tunerWith(OFF_AIR + ON_AIR).scan((percent, found) -> percents.add(percent));

        assertThat(adapters().device(url).channels())
                .extracting(TunerChannel::number, TunerChannel::name, TunerChannel::radio, TunerChannel::videoCodec)
                .containsExactly(
                        tuple("11", "One", false, "H264"), tuple("700", "Two", true, ""), tuple("1", "Far", false, ""));
        assertThat(percents).isSorted().hasSizeGreaterThan(3).endsWith(100);
        assertThat(list).hasContent(OFF_AIR + ON_AIR);
        assertThat(tunerWith(ON_AIR).channels()).map(TunerChannel::number).containsExactly("1");
    }

    @Test
    void aScanThatFindsNothingChangesNothing() throws Exception {
        TunerDevice tuner = tunerWith(OFF_AIR);

        assertFails(() -> tuner.scan((percent, found) -> {}), Kind.NO_SIGNAL, "found no channel");
        assertThat(tuner.channels()).hasSize(1);
    }

    @Test
    void anAdapterIsFoundAndScannedWithoutAList() throws Exception {
        assertThat(adapters().find()).containsOnlyKeys("dvb://0");
        TunerDevice tuner = adapters().device("dvb://0");
        assertThat(tuner.channels()).isEmpty();

        tuner.scan((percent, found) -> {});

        assertThat(tuner.channels()).map(TunerChannel::number).containsExactly("11", "700");
    }

    @Test
    void anUploadedListIsCheckedBeforeItReplacesTheLast() throws Exception {
        String uploaded = adapters().saveChannelList(0, ON_AIR.getBytes());

        assertThatExceptionOfType(Refusal.class)
                .isThrownBy(() -> adapters().saveChannelList(0, "<html>".getBytes()))
                .withMessageContaining("line 1");
        assertThat(adapters().device(uploaded).channels()).hasSize(1);
    }

    @Test
    void anUploadedListIsFoundAfterTheDataFolderHasMoved() throws Exception {
        adapters().saveChannelList(0, ON_AIR.getBytes());
        String fromTheOldMachine = DvbUrl.of(0, folder.resolve("gone/channels-dvb0.conf"));

        assertThat(adapters().device(fromTheOldMachine).channels()).hasSize(1);
    }

    @Test
    void aSilentProgramDoesNotOutliveAKilledBridge() throws Exception {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        machine.script("dvbv5-zap", "echo $$ >\"$here/pid\"; exec sleep 120");
        Child holder = Child.start(
                folder,
                java,
                "-cp",
                System.getProperty("java.class.path"),
                Holder.class.getName(),
                machine.program("dvbv5-zap"));
        holder.await("dvbv5-zap", machine::zapIsRunning);

        holder.kill();

        for (int wait = 0; wait < 1_000 && machine.zapIsRunning(); wait++) {
            Thread.sleep(20);
        }
        assertThat(machine.zapIsRunning()).isFalse();
    }

    static final class Holder {
        public static void main(String[] command) throws Exception {
            Tool.start(List.of(command), line -> {}).await(Child.PATIENCE);
        }
    }

    private DvbAdapters adapters() {
        return new DvbAdapters(node, machine.host(Child.PATIENCE));
    }

    private TunerDevice tunerWith(String channels) throws IOException {
        Files.writeString(list, channels);
        return adapters().device(url);
    }

    private static List<Integer> programsIn(TunerStream stream) throws IOException {
        MultiplexFollower follower = new MultiplexFollower(program -> {});
        PacketFramer framer = new PacketFramer(follower);
        byte[] buffer = new byte[1_000];
        for (int count = 0; count >= 0; count = stream.read(buffer, 0, buffer.length)) {
            framer.accept(buffer, 0, count);
        }
        return follower.pat().orElseThrow().programs().stream()
                .map(Pat.Program::number)
                .toList();
    }

    private static void assertFails(ThrowingCallable call, Kind kind, String words) {
        assertThatExceptionOfType(TunerException.class)
                .isThrownBy(call)
                .withMessageContaining(words)
                .matches(failure -> failure.kind() == kind);
    }
}
