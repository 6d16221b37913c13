package org.mendcast.engine.es.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class BitstreamTest {
    @Property(tries = 200, seed = "1")
    void whatIsWrittenIsRead(@ForAll @Size(max = 30) List<Integer> values) {
        BitWriter out = new BitWriter();
        values.forEach(value ->
                out.bits(value & 31, value).ue(value >>> 2).se(value >> 2).bits(32, value));
        byte[] bytes =
                new BitWriter().zeros(3).copy(out.toBytes(), 0, out.position()).toBytes();

        BitReader in = new BitReader(bytes, 0, bytes.length);
        in.skip(3);
        for (int value : values) {
            assertThat(in.bits(value & 31)).isEqualTo(value & (1 << (value & 31)) - 1);
            assertThat(in.ue(Integer.MAX_VALUE)).isEqualTo(value >>> 2);
            assertThat(in.se()).isEqualTo(value >> 2);
            assertThat(in.bits(32)).isEqualTo(value);
        }
        assertThatThrownBy(() -> in.bits(8)).isInstanceOf(BitstreamException.class);
    }

    @Property(tries = 500, seed = "2")
    void unitsBeginAfterEveryStartCode(@ForAll @Size(max = 40) List<@IntRange(max = 2) Integer> values) {
        String text = values.stream().map(String::valueOf).collect(Collectors.joining());
        byte[] bytes = HexFormat.of().parseHex(text.replaceAll(".", "0$0"));

        List<Integer> starts = Pattern.compile("001.")
                .matcher(text)
                .results()
                .map(it -> it.end() - 1)
                .toList();

        assertThat(CodeUnit.split(bytes, 0, bytes.length).stream().map(CodeUnit::from))
                .isEqualTo(starts);
    }

    @Test
    void silenceHasTheFormatOfAnyFrameThatParses() {
        Random random = new Random(3);
        int written = 0;
        for (int i = 0; i < 20_000; i++) {
            byte[] input = new byte[24];
            random.nextBytes(input);
            written += AudioFrameFuzzer.run(input) ? 1 : 0;
        }

        assertThat(written).isGreaterThan(2000);
    }
}
