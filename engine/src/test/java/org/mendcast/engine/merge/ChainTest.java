package org.mendcast.engine.merge;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ChainTest {
    private final Chain chain = new Chain();

    @Property(tries = 200, seed = "1")
    void keepsAsMuchWeightAsAQuadraticSearch(@ForAll long seed) {
        Random random = new Random(seed);
        int[] positions =
                random.ints(0, 300).distinct().limit(random.nextInt(150)).toArray();
        int[] weights = random.ints(positions.length, 1, 33).toArray();
        int[] best = weights.clone();
        chain.clear();
        for (int n = 0; n < positions.length; n++) {
            chain.add(positions[n], weights[n]);
            for (int earlier = 0; earlier < n; earlier++) {
                best[n] = Math.max(best[n], positions[earlier] < positions[n] ? best[earlier] + weights[n] : 0);
            }
        }

        boolean whole = chain.solve();

        int[] kept = IntStream.range(0, positions.length).filter(chain::keeps).toArray();
        assertThat(whole).isEqualTo(kept.length == positions.length);
        assertThat(Arrays.stream(kept).map(n -> positions[n]).toArray()).isSorted();
        assertThat(Arrays.stream(kept).map(n -> weights[n]).sum())
                .isEqualTo(Arrays.stream(best).max().orElse(0));
    }
}
