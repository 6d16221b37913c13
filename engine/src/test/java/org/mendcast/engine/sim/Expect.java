package org.mendcast.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;

/** What every run must show. A failure prints the seed and the whole account. */
final class Expect {
    private Expect() {}

    /** Nothing wrong, twice, out of order or late, and nothing dropped that the household's own aerial had. */
    static void neverWorseThanTheTuner(Result result) {
        Score total = result.total();
        assertThat(total.packets()).as("%s", result).isPositive();
        assertThat(total.wrong()).as("wrong: %s", result).isLessThanOrEqualTo(total.undecidable());
        assertThat(total.misplaced()).as("misplaced: %s", result).isZero();
        assertThat(total.dropped()).as("dropped: %s", result).isZero();
        assertThat(total.late()).as("late: %s", result).isZero();
    }

    /** There was damage, and every packet that some aerial had reached every viewer. */
    static void repairedToTheLimit(Result result) {
        neverWorseThanTheTuner(result);
        Score total = result.total();
        assertThat(total.lost()).as("lost: %s", result).isGreaterThan(total.limit());
        assertThat(total.beyondLimit()).as("beyond the limit: %s", result).isLessThanOrEqualTo(total.undecidable());
    }
}
