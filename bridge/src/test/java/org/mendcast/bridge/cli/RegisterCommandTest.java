package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.bridge.app.Innards;
import org.mendcast.plugin.server.FakeMediaServer;

class RegisterCommandTest {
    @TempDir
    Path folder;

    @Test
    void registersARunningBridgeRepeatsWithTheStoredSignInAndRemoves() {
        try (FakeMediaServer jellyfin = FakeMediaServer.jellyfin("10.10.7");
                TestBridge bridge = TestBridge.start(folder, Map.of())) {
            jellyfin.setBaseUrl("/jellyfin");
            jellyfin.tuners()
                    .addObject()
                    .put("Id", "a")
                    .put("Type", "hdhomerun")
                    .put("Url", "http://real.invalid");
            jellyfin.approveQuickConnect(FakeMediaServer.ADMIN);

            assertThat(register(
                            0,
                            jellyfin.url(),
                            "--http-port",
                            "" + bridge.bridge().httpPort()))
                    .contains(FakeMediaServer.QUICK_CONNECT_CODE, "Registered in Jellyfin", "Warning:", "real.invalid");
            assertThat(register(0)).contains("Registered").doesNotContain("Quick Connect");
            assertThat(jellyfin.tuners()).hasSize(2);
            assertThat(Innards.of(bridge.bridge()).mediaServers().servers()).hasSize(1);
            assertThat(register(0, "--list")).contains(jellyfin.url() + "/jellyfin");

            assertThat(register(0, "--remove")).startsWith("Removed");
            assertThat(jellyfin.tuners()).hasSize(1);
            assertThat(register(
                            0,
                            jellyfin.url(),
                            "--remove",
                            "--api-key",
                            FakeMediaServer.API_KEY,
                            "--bridge-url",
                            bridge.url()))
                    .contains("has no tuner or guide");
        }
    }

    @Test
    void saysWhatIsMissing() {
        assertThat(register(1)).contains("No media server was found");
        assertThat(register(2, "--api-key", "k", "--user", "u")).contains("mutually exclusive");
        try (FakeMediaServer emby = FakeMediaServer.emby()) {
            assertThat(register(1, emby.url())).contains("Emby has no Quick Connect");
            assertThat(register(1, emby.url(), "--password", "p")).contains("needs --user");
        }
    }

    private String register(int expectedStatus, String... arguments) {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text, true);
        int status = Main.commandLine()
                .setOut(out)
                .setErr(out)
                .execute(Stream.concat(
                                Stream.of("register", "--data-dir", folder.toString(), "--discovery", "off"),
                                Stream.of(arguments))
                        .toArray(String[]::new));
        assertThat(status).as(text.toString()).isEqualTo(expectedStatus);
        return text.toString();
    }
}
