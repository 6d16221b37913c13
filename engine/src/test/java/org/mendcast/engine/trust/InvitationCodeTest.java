package org.mendcast.engine.trust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

class InvitationCodeTest {
    private static final InvitationCode CODE = new InvitationCode(
            new Key(new byte[32]),
            new Key(Key.sha256(new byte[0])),
            new Secret(3, -4),
            new HostPort("tv.example.org", 5005));

    @Test
    void survivesMailAndChat() {
        String text = CODE.text();
        assertThat(List.of(
                        text,
                        text.toUpperCase(Locale.ROOT),
                        "\uFEFF" + text + "\r\n",
                        "\u201C" + text + "\u201D.",
                        "`" + text.replace('-', '\u2011') + "`",
                        text.replaceAll("(.{60})", "$1\n> ")))
                .allSatisfy(pasted -> assertThat(InvitationCode.parse(pasted)).isEqualTo(CODE));
    }

    @Test
    void everyTypoAndEveryCutIsNoticed() {
        String text = CODE.text();
        for (int at = 0; at < text.length() - 1; at++) {
            String cut = text.substring(0, at);
            String typo = cut + (text.charAt(at) == 'x' ? 'y' : 'x') + text.substring(at + 1);
            assertThatThrownBy(() -> InvitationCode.parse(cut)).isInstanceOf(MalformedException.class);
            assertThatThrownBy(() -> InvitationCode.parse(typo)).isInstanceOf(MalformedException.class);
        }
    }

    @Property(seed = "1", tries = 300)
    void junkIsRefusedWithAMessage(@ForAll String junk) {
        assertThatThrownBy(() -> InvitationCode.parse("mendcast-" + junk))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining("code");
    }

    @Test
    void itsSecretStaysOutOfLogs() {
        assertThat(CODE.toString()).doesNotContain("-4", "fffffffc", CODE.text());
    }
}
