package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Model.CommandSpec;

class RepairShortcutTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "repair a.ts b.ts --output c.ts",
                "repair -o c.ts --json a.ts b.ts",
                "repair a.ts --json @b.ts -o c.ts serve",
                "repair a.ts -o b.ts"
            })
    void readsAPlainCommandAsPicocliDoes(String command) {
        String[] words = command.split(" ");
        CommandSpec parsed = Main.commandLine().parseArgs(words).subcommand().commandSpec();

        assertThat(RepairShortcut.read(words))
                .isEqualTo(new RepairShortcut.Plain(
                        parsed.positionalParameters().get(0).getValue(),
                        parsed.findOption("--output").getValue(),
                        parsed.findOption("--json").getValue()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "repair",
                "serve a.ts b.ts -o c.ts",
                "repair a.ts b.ts",
                "repair -o c.ts",
                "repair a.ts b.ts -o",
                "repair a.ts b.ts -o --json",
                "repair a.ts b.ts --output=c.ts",
                "repair a.ts b.ts -o c.ts -o d.ts",
                "repair a.ts b.ts -o c.ts --json --json",
                "repair a.ts b.ts -o c.ts --help",
                "repair -o c.ts -- -a.ts b.ts",
                "repair a.ts b\0.ts -o c.ts"
            })
    void leavesAnyOtherToPicocli(String command) {
        assertThat(RepairShortcut.read(command.split(" "))).isNull();
    }
}
