package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.SettingTable;

class MainTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void helpShowsExamplesAndEveryFlag() {
        assertThat(run("--help") + run("serve", "--help") + run("--version")).isZero();
        assertThat(out.toString()).contains("mendcast demo", "mendcast serve --tuner", "--data-dir");
        assertThat(SettingTable.all()).allMatch(setting -> out.toString().contains(setting.flag() + "="));
    }

    /** These are promised to every later release, so a row may only grow. The settings' own sample holds the rest. */
    @ParameterizedTest
    @CsvSource({
        "serve, --data-dir",
        "doctor, --data-dir",
        "demo, --http-port --weather",
        "invite, --data-dir --address --expires --uses --no-further-invites",
        "register, --data-dir --api-key --user --password --quick-connect --bridge-url --http-port --discovery",
        "register, --list --refresh --remove --forget",
        "repair, --output -o --json",
        "reset-password, --data-dir",
        "simulate, --seed --csv --plot --households --loss --max-delay --duration --bitrate --latency",
        "simulate, --internet-loss --shared --stay",
        "completion, --help"
    })
    void aCommandKeepsItsFlagsAndShowsAnExample(String command, String flags) {
        assertThat(Main.commandLine()
                        .getSubcommands()
                        .get(command)
                        .getCommandSpec()
                        .optionsMap())
                .containsKeys(flags.split(" "));
        assertThat(run(command, "--help")).isZero();
        assertThat(out.toString()).containsPattern("(?s)Example.*mendcast " + command);
    }

    @ParameterizedTest
    @CsvSource({"sevre, sevre", "serve --max-dealy 1s, mendcast serve --help", "serve --tuner, --tuner"})
    void wrongCommandIsOneLineAndStatusTwo(String command, String advice) {
        assertThat(run(command.split(" "))).isEqualTo(2);
        assertThat(err.toString())
                .startsWith("mendcast: ")
                .contains(advice, "--help")
                .hasLineCount(1);
    }

    @Test
    void wrongValueNamesTheFlagAndTheRemedy() {
        assertThat(run("serve", "--data-dir", folder.toString(), "--discovery", "off", "--max-delay", "2"))
                .isOne();
        assertThat(err.toString())
                .contains("--max-delay cannot be \"2\"", "such as 400ms")
                .hasLineCount(1);
    }

    @Test
    void portInUseIsReportedAndLeavesTheFolderFree() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String flags = "--bind 127.0.0.1 --discovery off --peer-port 0 --http-port " + taken.getLocalPort();
            Stream<String> command = Stream.of("serve", "--data-dir", folder.toString());

            assertThat(run(Stream.concat(command, Stream.of(flags.split(" "))).toArray(String[]::new)))
                    .isOne();
            assertThat(err.toString())
                    .contains(taken.getLocalPort() + " is in use", "--http-port")
                    .hasLineCount(1);
        }
        Node.open(folder, Map.of(), Map.of()).close();
    }

    private int run(String... arguments) {
        return Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(arguments);
    }
}
