package org.mendcast.engine.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ReplayWindowTest {
    @Property(seed = "1", tries = 50)
    void agreesWithRememberingEverything(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        ReplayWindow window = new ReplayWindow();
        Set<Long> seen = new HashSet<>();
        long highest = -1;
        for (int i = 0; i < 2000; i++) {
            int reach = random.nextInt(50) == 0 ? 3 * ReplayWindow.SIZE : 100;
            long counter = Math.max(0, highest + random.nextInt(-reach, reach / 2));
            boolean fresh = !seen.contains(counter) && highest - counter < ReplayWindow.SIZE;
            assertThat(window.isFresh(counter)).isEqualTo(fresh);
            if (fresh) {
                window.mark(counter);
                seen.add(counter);
                highest = Math.max(highest, counter);
            }
        }
    }
}
