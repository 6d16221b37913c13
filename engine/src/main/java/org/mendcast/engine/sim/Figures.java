package org.mendcast.engine.sim;

import java.util.List;

/** The columns that every repair scenario reports. Counts are summed over viewers, and rates are for each. */
final class Figures {
    static final String RESIDUAL = "residual";
    static final String COST = "down/lost";
    static final String DOWN = "down B/s";
    static final List<String> COLUMNS = List.of(
            "packets",
            "lost",
            "limit",
            "missing",
            RESIDUAL,
            "wrong",
            "misplaced",
            "up B/s",
            DOWN,
            COST,
            "p50 ms",
            "p99 ms");

    private Figures() {}

    static List<Object> of(Score score) {
        return List.of(
                score.packets(),
                score.lost(),
                score.limit(),
                score.missing(),
                residual(score),
                score.wrong(),
                score.misplaced(),
                Math.round(score.upBytes() / score.seconds()),
                Math.round(score.downBytes() / score.seconds()),
                score.downPerLostByte(),
                score.delayMillis(0.5),
                score.delayMillis(0.99));
    }

    /** The share of all packets that is missing beyond the limit. */
    static double residual(Score score) {
        return (double) score.beyondLimit() / score.packets();
    }

    static double percent(double share) {
        return Math.round(share * 1e8) / 1e6;
    }
}
