package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.engine.trust.InvitationCode;

class InviteCommandTest {
    @TempDir
    Path folder;

    private record Run(int status, String out, String err) {}

    @Test
    void printsOneCodeAndNothingElseAndKeepsToOneGroup() {
        Run first = invite("--address", "TV.example.org");
        Run second = invite("--address", "[2001:db8::7]:6000", "--expires", "2h", "--uses", "1");

        assertThat(first.out()).matches("mendcast-[a-z2-7]+\\R");
        assertThat(InvitationCode.parse(first.out()).address()).hasToString("tv.example.org:5005");
        assertThat(InvitationCode.parse(second.out()).group())
                .isEqualTo(InvitationCode.parse(first.out()).group());
        assertThat(InvitationCode.parse(second.out()).secret())
                .isNotEqualTo(InvitationCode.parse(first.out()).secret());
    }

    @Test
    void aWrongFlagIsExplainedAndMakesNoGroup() {
        assertThat(invite().err()).contains("--address");
        assertThat(invite("--address", "http://tv.example.org").err()).contains("such as tv.example.org:5005");
        assertThat(invite("--address", "a.example:70000").err()).contains("1 to 65535");
        assertThat(invite("--address", "a.example", "--expires", "7").err()).contains("--expires");
        assertThat(invite("--address", "a.example", "--uses", "0"))
                .isEqualTo(new Run(
                        1,
                        "",
                        "mendcast: --uses must be at least 1. Leave it out for no limit." + System.lineSeparator()));
        assertThat(folder.resolve("group.json")).doesNotExist();
    }

    private Run invite(String... flags) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Stream.concat(Stream.of("invite", "--data-dir", folder.toString()), Stream.of(flags))
                        .toArray(String[]::new));
        return new Run(status, out.toString(), err.toString());
    }
}
