package org.mendcast.engine.sim.membership;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LinkGraphTest {
    @Test
    void findsTheMembersThatHoldAGroupTogether() {
        assertThat(new LinkGraph(new int[][] {{1, 3}, {0, 2}, {1, 3}, {2, 0}}).cutMembers())
                .as("ring")
                .isZero();
        assertThat(new LinkGraph(new int[][] {{1}, {0, 2}, {1, 3}, {2}}).cutMembers())
                .as("chain")
                .isEqualTo(2);
        assertThat(new LinkGraph(new int[][] {{1, 2, 3}, {0}, {0}, {0}}).cutMembers())
                .as("star")
                .isEqualTo(1);
        assertThat(new LinkGraph(new int[][] {{1}, {0}, {3}, {2}}).cutMembers())
                .as("split")
                .isEqualTo(4);
    }
}
