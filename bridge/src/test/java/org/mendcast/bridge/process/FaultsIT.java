package org.mendcast.bridge.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.ApiClient;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.bridge.peer.MemberView;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.testing.Tools;

/** What goes wrong around a real process: its disk, its clock, its signals and its twin. */
class FaultsIT {
    @TempDir
    Path folder;

    private final StandIns air = new StandIns(1, 1, 1);
    private final int port = Child.freePort();

    FaultsIT() throws IOException {}

    @AfterEach
    void stopBroadcast() {
        air.close();
    }

    @Test
    void killWhileSettingsAreWrittenLeavesTheOldOrTheNew() throws Exception {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        Random random = new Random(1);
        for (int round = 0; round < 6; round++) {
            Child writer = Child.start(
                    folder,
                    java,
                    "-XX:TieredStopAtLevel=1",
                    "-cp",
                    System.getProperty("java.class.path"),
                    Writer.class.getName(),
                    data());
            writer.await("some writes", () -> writer.out().lines().count() > 20);
            Thread.sleep(random.nextInt(20));
            writer.kill();

            Settings settings = new Settings(DataDirectory.open(data()), Map.of(), Map.of());
            long stored = settings.get(SettingTable.OUTAGE_LIMIT).toMillis();
            long confirmed = writer.out().lines().count();
            assertThat(stored).isBetween(confirmed, confirmed + 1);
            assertThat(settings.get(SettingTable.MAX_VIEWING_TIME)).hasMillis(stored);
        }
    }

    @Test
    void fullDiskLosesNoSettingAndStopsNoStream() throws Exception {
        ApiClient script = prepareFolder();
        String mount =
                "cp -a \"$0\" \"$0.copy\" && mount -t tmpfs -o size=256k tmpfs \"$0\" && cp -a \"$0.copy/.\" \"$0\"";
        try (Child serve = serveAfterMounting(mount);
                Viewer viewer = watch(serve)) {
            Path seenByServe = Path.of("/proc/" + serve.pid() + "/root" + data());
            assertThatThrownBy(() -> Files.write(seenByServe.resolve("filler"), new byte[1 << 20]))
                    .isInstanceOf(IOException.class);

            assertThat(changeDelay(script).error()).contains("the disk is full");
            assertThat(seenByServe.resolve("settings.json")).content().contains("1500ms");
            viewer.assertPlaysOn(serve);

            Files.delete(seenByServe.resolve("filler"));
            assertThat(changeDelay(script).status()).isEqualTo(200);
        }
    }

    @Test
    void readOnlyDiskStillGivesTelevision() throws Exception {
        ApiClient script = prepareFolder();
        try (Child serve = serveAfterMounting("mount --bind \"$0\" \"$0\" && mount -o remount,bind,ro \"$0\"");
                Viewer viewer = watch(serve)) {
            viewer.assertPlaysOn(serve);
            assertThat(serve.err()).contains("Nothing can be saved", "read-only");
            assertThat(changeDelay(script).error()).contains("read-only");
        }
    }

    @Test
    void wallClockJumpsMoveNothing() throws Exception {
        String library = Child.start(folder, Tools.require("faketime"), "-m", "-f", "+0", "printenv", "LD_PRELOAD")
                .result()
                .strip();
        Path offset = Files.writeString(folder.resolve("offset"), "+0");
        List<Object> faked = List.of(
                "LD_PRELOAD=" + library,
                "FAKETIME_TIMESTAMP_FILE=" + offset,
                "FAKETIME_CACHE_DURATION=1",
                "FAKETIME_DONT_FAKE_MONOTONIC=1",
                "FAKETIME_FORCE_MONOTONIC_FIX=0");
        try (Child serve = serve("env", faked, "--max-viewing-time", "1h");
                Viewer viewer = watch(serve)) {
            for (int years : new int[] {3, -3}) {
                AtomicFiles.write(offset, "%+dd".formatted(366 * years).getBytes(StandardCharsets.US_ASCII));
                String year = " " + LocalDate.now().plusDays(366 * years).getYear() + " ";
                serve.await(
                        "the jump",
                        () -> ApiClient.anonymous(port)
                                .get("/discover.json")
                                .header("Date")
                                .contains(year));
                viewer.assertPlaysOn(serve);
            }
            viewer.close();
            serve.await("the tuner to be freed", () -> air.tunersInUse(0) == 0);
        }
    }

    @Test
    void secondInstanceIsRefusedAndDisturbsNothing() throws Exception {
        try (Child serve = serve("env", List.of());
                Viewer viewer = watch(serve)) {
            Child twin = Child.mendcast(
                    folder,
                    "serve",
                    "--data-dir",
                    data(),
                    "--bind",
                    "127.0.0.1",
                    "--discovery",
                    "off",
                    "--http-port",
                    0);
            assertThat(twin.awaitExit()).isOne();
            assertThat(twin.err()).contains("Another Mendcast is running").hasLineCount(1);
            viewer.assertPlaysOn(serve);
        }
    }

    @Test
    void sigtermEndsTheStreamAndTellsTheGroup() throws Exception {
        try (TestBridge neighbour = TestBridge.start(folder.resolve("neighbour"), Map.of())) {
            Group group = neighbour.bridge().group();
            group.create("Street");
            String code =
                    group.invite(new Invitations.Request("127.0.0.1:" + group.port(), Duration.ofHours(1), 0, true));
            BooleanSupplier linked =
                    () -> group.members().stream().anyMatch(it -> it.connection() == MemberView.Connection.DIRECT);
            try (Child serve = serve("env", List.of(), "--join", code);
                    Viewer viewer = watch(serve)) {
                serve.await("a link", linked);
                serve.close();
                // Well short of the 3 s after which a silent member is doubted.
                for (int tries = 0; tries < 100 && (linked.getAsBoolean() || !viewer.hasEnded()); tries++) {
                    Thread.sleep(10);
                }

                assertThat(linked.getAsBoolean()).isFalse();
                assertThat(viewer.hasEnded()).isTrue();
                assertThat(serve.err()).contains("Stopped.").doesNotContain("Exception");
            }
        }
    }

    /** In this process, since an exit would close the connection anyway. A legacy model's lock would outlive it. */
    @Test
    @Timeout(90)
    void theStopThatSigtermCausesFreesTheTuner() throws Exception {
        TestBridge home = TestBridge.start(data(), Map.of("tuner", air.url(0), "guide-gathering", "off"));
        try (Viewer viewer = new Viewer(home.bridge().httpPort(), 1)) {
            try (home) {
                while (viewer.firstKeyFrameNanos() == 0) {
                    Thread.sleep(10);
                }
                assertThat(air.tunersInUse(0)).isOne();
            }
            while (air.tunersInUse(0) > 0) {
                Thread.sleep(10);
            }
        }
    }

    /** Changes two settings together for ever, and prints a line for each change that was confirmed. */
    static final class Writer {
        public static void main(String[] arguments) {
            Settings settings = new Settings(DataDirectory.open(Path.of(arguments[0])), Map.of(), Map.of());
            for (int change = 1; ; change++) {
                settings.change(Map.of("outage-limit", change + "ms", "max-viewing-time", change + "ms"));
                System.out.println(change);
            }
        }
    }

    private Path data() {
        return folder.resolve("data");
    }

    private ApiClient prepareFolder() {
        try (TestBridge earlier = TestBridge.start(data(), Map.of())) {
            earlier.bridge().node().settings().change(Map.of("max-delay", "1500ms"));
            return new ApiClient(port, earlier.script().headers());
        }
    }

    private static ApiClient.Response changeDelay(ApiClient script) {
        return script.send("PATCH", "/api/settings", "{'max-delay': '1s'}");
    }

    /** Runs the bridge in a mount namespace of its own, after a shell command in which $0 is the data folder. */
    private Child serveAfterMounting(String mount) throws Exception {
        Path unshare = Tools.require("unshare");
        Tools.require(Child.start(folder, unshare, "-rm", "true").awaitExit() == 0, "No mount namespace can be made");
        return serve(unshare, List.of("-rm", "sh", "-c", mount + " && exec \"$@\"", data()));
    }

    private Child serve(Object wrapper, List<Object> wrapperArguments, String... flags) throws Exception {
        List<Object> arguments = new ArrayList<>(wrapperArguments);
        arguments.addAll(List.of(Tools.projectRoot().resolve("deploy/mendcast"), "serve", "--data-dir", data()));
        arguments.addAll(List.of("--bind", "127.0.0.1", "--discovery", "off", "--http-port", port, "--peer-port", 0));
        arguments.addAll(List.of("--tuner", air.url(0)));
        arguments.addAll(List.of(flags));
        return Child.start(folder, wrapper, arguments.toArray())
                .await("a lineup", () -> Child.get(port, "/lineup.json").contains("GuideNumber"));
    }

    private Viewer watch(Child serve) throws Exception {
        Viewer viewer = new Viewer(port, 1);
        serve.await("a picture", () -> viewer.firstKeyFrameNanos() != 0);
        return viewer;
    }
}
