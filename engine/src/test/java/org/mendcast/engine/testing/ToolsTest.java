package org.mendcast.engine.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

class ToolsTest {
    @Test
    void anAbsentToolSkipsWithItsReason() {
        assertThatThrownBy(() -> Tools.require(false, "no ffmpeg", false))
                .isInstanceOf(TestAbortedException.class)
                .hasMessageContaining("no ffmpeg");
    }

    @Test
    void anAbsentToolFailsInCi() {
        assertThatThrownBy(() -> Tools.require(false, "no ffmpeg", true))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("no ffmpeg");
    }

    @Test
    void findsNoProgramThatIsNotInstalled() {
        assertThat(Tools.find("mendcast-no-such-program")).isEmpty();
    }
}
