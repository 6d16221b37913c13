package org.mendcast.engine.coding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ReedSolomonTest {
    @Property(tries = 200, seed = "1")
    void anyKSourcesAndSharesInAnyOrderDecode(
            @ForAll @IntRange(min = 1, max = 64) int k,
            @ForAll @IntRange(min = 1, max = 192) int shareChoice,
            @ForAll long seed) {
        Random random = new Random(seed);
        byte[][] sources = new byte[k][20];
        for (byte[] source : sources) {
            random.nextBytes(source);
        }
        List<Integer> pieces =
                new ArrayList<>(IntStream.range(-k, shareChoice).boxed().toList());
        Collections.shuffle(pieces, random);
        ReedSolomon.Decoder decoder = new ReedSolomon.Decoder(k, 20);
        byte[] share = new byte[23];
        for (int piece : pieces.subList(0, k)) {
            assertThat(decoder.isComplete()).isFalse();
            if (piece < 0) {
                decoder.addSource(~piece, sources[~piece], 0);
            } else {
                ReedSolomon.encode(sources, new int[k], k, 20, 191 - piece, share, 3);
                decoder.addShare(191 - piece, share, 3);
            }
        }
        for (int j = 0; j < k; j++) {
            assertThat(decoder.source(j)).isEqualTo(sources[j]);
        }
    }

    @Test
    void sharesFollowTheDocumentedMatrix() {
        // 64 is 2^6 and 0x1D is 2^8, so the quotient is 2^2; 65 / (64 xor 1) is 1.
        byte[] bytes = {0x1D, 0, 0, 65};
        byte[] share = new byte[2];
        ReedSolomon.encode(new byte[][] {bytes, bytes}, new int[] {0, 2}, 2, 2, 0, share, 0);
        assertThat(share).containsExactly(4, 1);
    }

    @Test
    void repeatsDoNotCount() {
        ReedSolomon.Decoder decoder = new ReedSolomon.Decoder(3, 1);
        assertThat(decoder.addShare(7, new byte[1], 0)).isTrue();
        assertThat(decoder.addShare(7, new byte[1], 0)).isFalse();
        assertThat(decoder.addSource(1, new byte[1], 0)).isTrue();
        assertThat(decoder.addSource(1, new byte[1], 0)).isFalse();
        assertThat(decoder.needed()).isEqualTo(1);
        assertThatThrownBy(() -> decoder.source(0)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void refusesWhatTheFieldCannotHold() {
        assertThatThrownBy(() -> new ReedSolomon.Decoder(65, 1)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> new ReedSolomon.Decoder(2, 1).addShare(192, new byte[1], 0))
                .isInstanceOf(IndexOutOfBoundsException.class);
    }
}
