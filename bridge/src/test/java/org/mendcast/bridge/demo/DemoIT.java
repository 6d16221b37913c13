package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.process.Child;
import org.mendcast.engine.testing.Tools;

class DemoIT {
    private static final Pattern COUNTS = Pattern.compile("lost (\\d+) +repaired (\\d+) +unrepaired (\\d+)");
    private static final Pattern FRAMES = Pattern.compile("(?m)^frame=(\\d+)$");

    @TempDir
    Path folder;

    @Test
    void channelOneDecodesWithoutErrorWhileChannelTwoBreaksUp() throws Exception {
        Path ffmpeg = Tools.require("ffmpeg");
        int port = Child.freePort();
        try (Child demo = Child.mendcast(folder, "demo", "--http-port", port)) {
            demo.await("the address", () -> demo.out().contains("Open http://127.0.0.1:" + port + "/"));
            assertThat(Child.get(port, "/lineup.json")).contains("Mended", "Unmended");
            assertThat(Child.get(port, "/api/settings"))
                    .as("open with no password")
                    .contains("max-delay");

            try (Child mended = decode(ffmpeg, port, 1);
                    Child unmended = decode(ffmpeg, port, 2)) {
                assertThat(Integer.parseInt(last(FRAMES, mended.result()).group(1)))
                        .isBetween(745, 750);
                assertThat(mended.err()).isEmpty();
                unmended.awaitExit();
                assertThat(unmended.err()).contains("error while decoding");
            }

            MatchResult counts = last(COUNTS, demo.out());
            assertThat(Long.parseLong(counts.group(1))).isGreaterThan(100);
            assertThat(counts.group(2)).isEqualTo(counts.group(1));
            assertThat(counts.group(3)).isEqualTo("0");
            assertThat(demo.err()).doesNotContain("ERROR", "WARN ");
        }
    }

    @Test
    void aPortInUseIsExplained() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Child demo = Child.mendcast(folder, "demo", "--http-port", taken.getLocalPort())) {
            assertThat(demo.awaitExit()).isOne();
            assertThat(demo.err()).contains("is in use", "--http-port").doesNotContain("\tat ");
        }
    }

    /** At this level ffmpeg also reports gaps in counters and time stamps that go back. */
    private Child decode(Path ffmpeg, int port, int channel) throws IOException {
        String arguments = "-nostdin -v warning -progress - -i http://127.0.0.1:%d/auto/v%d -t 30 -f null -";
        return Child.start(
                folder, ffmpeg, (Object[]) arguments.formatted(port, channel).split(" "));
    }

    private static MatchResult last(Pattern pattern, String text) {
        return pattern.matcher(text).results().reduce((earlier, later) -> later).orElseThrow();
    }
}
