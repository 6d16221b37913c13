package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.process.Child;
import org.mendcast.plugin.server.FakeMediaServer;

class DoctorCommandTest {
    @TempDir
    Path folder;

    private int status;

    @Test
    void aHealthyBridgeIsFoundByItsFolderAndTellsTheFlagsItWasGiven() {
        try (StandIns air = new StandIns(1, 1, 1);
                TestBridge bridge = TestBridge.start(folder, Map.of("tuner", air.url(0)))) {
            assertThat(doctor())
                    .contains("is running", "TCP port " + bridge.bridge().httpPort(), air.url(0), "Channels: 3")
                    .contains("in no group", "None is connected", "No problem found");
            assertThat(status).isZero();
            assertThat(Child.get(bridge.bridge().httpPort(), "/doctor"))
                    .as("without the secret")
                    .isEmpty();
        }
        assertThat(folder.resolve("running.json")).doesNotExist();
    }

    @Test
    void aDeadTunerAndAGoneMediaServerAreProblems() throws Exception {
        String tuner = "hdhomerun://127.0.0.1:" + Child.freePort();
        try (TestBridge bridge = TestBridge.start(folder, Map.of("tuner", tuner))) {
            try (FakeMediaServer jellyfin = FakeMediaServer.jellyfin("10.11.11")) {
                run("register", jellyfin.url(), "--api-key", FakeMediaServer.API_KEY, "--bridge-url", bridge.url());
                assertThat(doctor()).contains(jellyfin.url() + " has the tuner and the guide", "Problems: 1.");
            }
            assertThat(doctor())
                    .containsOnlyOnce("Check its power")
                    .contains("Media servers\n  PROBLEM", "Problems: 2.");
            assertThat(status).isOne();
        }
    }

    @Test
    void aGroupOfOneIsToldHowToGrow() {
        try (TestBridge bridge = TestBridge.start(folder, Map.of("peer-port", "0"))) {
            bridge.bridge().group().create("Lane");
            assertThat(doctor()).contains("Nobody else has joined \"Lane\"", "There is no tuner");
        }
    }

    @Test
    void withNoBridgeItChecksWhatServeWouldMeet() throws Exception {
        Files.writeString(folder.resolve("group.json"), "{");
        Files.writeString(folder.resolve("running.json"), "left by a crash");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            int peerPort = Child.freePort();
            assertThat(doctor(
                            "--http-port=" + taken.getLocalPort(),
                            "--peer-port=" + peerPort,
                            "--tuner=file:/absent.ts"))
                    .contains("No Mendcast answers", "TCP port " + taken.getLocalPort() + " cannot be opened")
                    .contains(
                            "UDP port " + peerPort + " is free", "absent.ts", "group.json is damaged", "Problems: 4.");
        }
    }

    @Test
    void completionKnowsCommandsAndFlags() {
        StringWriter script = new StringWriter();
        assertThat(Main.commandLine().setOut(new PrintWriter(script)).execute("completion"))
                .isZero();
        assertThat(script.toString()).contains("doctor", "--max-delay", "complete -F _complete_mendcast");
    }

    private String doctor(String... flags) {
        List<String> arguments = new ArrayList<>(List.of("doctor", "--bind=127.0.0.1"));
        arguments.addAll(List.of(flags));
        return run(arguments.toArray(String[]::new));
    }

    private String run(String... command) {
        List<String> arguments = new ArrayList<>(List.of(command));
        arguments.addAll(List.of("--discovery=off", "--data-dir=" + folder));
        StringWriter out = new StringWriter();
        status = Main.commandLine().setOut(new PrintWriter(out)).execute(arguments.toArray(String[]::new));
        return out.toString();
    }
}
