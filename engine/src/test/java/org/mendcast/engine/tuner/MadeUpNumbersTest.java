package org.mendcast.engine.tuner;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MadeUpNumbersTest {
    @Test
    void numbersThatWereAssignedAreKnownAgain() {
        assertThat(madeUp(Set.of(), "", "", "")).containsExactly("1", "2", "3");
        assertThat(madeUp(Set.of(), "7", "2", "7", "", "5.1")).containsExactly("800", "801");
        assertThat(madeUp(Set.of("1", "2", "801"), "1", "2", "801", "")).containsExactly("800");
    }

    private static List<String> madeUp(Set<String> stated, String... wishes) {
        List<TunerChannel> channels = ChannelNumbers.assign(Stream.of(wishes).toList()).stream()
                .map(number -> new TunerChannel(number, "", "", 0, 1, 1, false, false, false, true, "", ""))
                .toList();
        return ChannelNumbers.markMadeUp(channels, stated).stream()
                .filter(TunerChannel::numberMadeUp)
                .map(TunerChannel::number)
                .toList();
    }
}
