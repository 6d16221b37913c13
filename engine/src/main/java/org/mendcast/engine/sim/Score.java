package org.mendcast.engine.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.mendcast.engine.ts.TsPacket;

/** What one viewer, or several together, got of the broadcast. Tables are not judged. */
final class Score {
    static final int MAX_FAULTS = 12;

    long packets;
    long lost;
    long limit;
    long missing;
    long beyondLimit;
    long dropped;
    long undecidable;
    long wrong;
    long misplaced;
    long late;
    long upBytes;
    long downBytes;
    double seconds;
    final List<String> faults = new ArrayList<>();
    private long[] countsByDelayMillis = new long[0];

    /** How many broadcast packets were judged. */
    long packets() {
        return packets;
    }

    /** Did not reach the household's first aerial intact. */
    long lost() {
        return lost;
    }

    /** Reached no aerial intact, of those whose household stayed long enough to pass them on. */
    long limit() {
        return limit;
    }

    /** Did not reach the viewer intact and in their PID's order. */
    long missing() {
        return missing;
    }

    /** {@link #missing} less {@link #limit}, for each viewer, and never below zero. */
    long beyondLimit() {
        return beyondLimit;
    }

    /** Missing although the first aerial got them intact; packets that have twins are not counted. */
    long dropped() {
        return dropped;
    }

    /** Arrived wrong with no flag, and right at fewer than two aerials, so that no vote can settle them. */
    long undecidable() {
        return undecidable;
    }

    /** Reached the viewer with no flag, and were never broadcast. */
    long wrong() {
        return wrong;
    }

    /** Reached the viewer twice, or out of their PID's order. */
    long misplaced() {
        return misplaced;
    }

    /** Reached the viewer over 100 ms after the longest delay allowed. */
    long late() {
        return late;
    }

    long upBytes() {
        return upBytes;
    }

    long downBytes() {
        return downBytes;
    }

    /** The time judged, summed over the viewers. */
    double seconds() {
        return seconds;
    }

    /** All bytes downloaded, chatter and headers included, for each byte lost. */
    double downPerLostByte() {
        return lost == 0 ? Double.NaN : (double) downBytes / (lost * TsPacket.SIZE);
    }

    /** The delay from tuner to viewer that this share of packets stayed within. */
    int delayMillis(double share) {
        long wanted =
                (long) Math.ceil(share * Arrays.stream(countsByDelayMillis).sum());
        for (int millis = 0; millis < countsByDelayMillis.length; millis++) {
            wanted -= countsByDelayMillis[millis];
            if (wanted <= 0) {
                return millis;
            }
        }
        return 0;
    }

    /** The first few things that went wrong, with their times and PIDs. */
    List<String> faults() {
        return List.copyOf(faults);
    }

    void countDelay(int millis, long count) {
        if (millis >= countsByDelayMillis.length) {
            countsByDelayMillis = Arrays.copyOf(countsByDelayMillis, 2 * millis + 1);
        }
        countsByDelayMillis[millis] += count;
    }

    /** The scores of several viewers or runs as one. */
    static Score sum(List<Score> scores) {
        Score sum = new Score();
        for (Score score : scores) {
            sum.packets += score.packets;
            sum.lost += score.lost;
            sum.limit += score.limit;
            sum.missing += score.missing;
            sum.beyondLimit += score.beyondLimit;
            sum.dropped += score.dropped;
            sum.undecidable += score.undecidable;
            sum.wrong += score.wrong;
            sum.misplaced += score.misplaced;
            sum.late += score.late;
            sum.upBytes += score.upBytes;
            sum.downBytes += score.downBytes;
            sum.seconds += score.seconds;
            for (int millis = score.countsByDelayMillis.length - 1; millis >= 0; millis--) {
                if (score.countsByDelayMillis[millis] > 0) {
                    sum.countDelay(millis, score.countsByDelayMillis[millis]);
                }
            }
        }
        return sum;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "packets %d lost %d limit %d missing %d dropped %d wrong %d misplaced %d late %d"
                        + " | up %.0f down %.0f B/s (%.2f x lost) | delay %d/%d/%d ms",
                packets,
                lost,
                limit,
                missing,
                dropped,
                wrong,
                misplaced,
                late,
                upBytes / seconds,
                downBytes / seconds,
                downPerLostByte(),
                delayMillis(0.5),
                delayMillis(0.99),
                delayMillis(1));
    }
}
