package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.random.RandomGenerator;
import org.mendcast.engine.link.Links;

/**
 * The bytes that a member of a large group may cause, whoever sends them, by its calls and its questions. What it
 * cannot do without goes ahead at once and is owed; what merely improves its links or its sample waits until nothing is
 * owed. A larger group offers more to improve, and this keeps it from costing more.
 */
final class Allowance {
    /** A change of channel with clean reception each quarter of an hour, and a little over. */
    private static final double BYTES_PER_SECOND = 7;

    /** A handshake, two statuses, their acknowledgements, two pings and the eventual close. */
    private static final int DIRECT_CALL_BYTES = 1_500;

    /** The same, and the call once more on both legs of a relay. */
    private static final int RELAYED_CALL_BYTES = 2_400;

    /** An evening of zapping is paid off in about half an hour. */
    private static final double MOST_OWED_BYTES = 12_000;

    /** Finding its place is free to a member that has just started. */
    private static final long SETTLING_NANOS = MINUTES.toNanos(1);

    /** Members that start together, as after a power cut, then take their turns at different times. */
    private static final double FIRST_DEBT_BYTES = 2_000;

    private final long settledNanos;
    private double owedBytes;
    private long countedNanos;

    Allowance(RandomGenerator random, long nowNanos) {
        settledNanos = nowNanos + SETTLING_NANOS;
        countedNanos = settledNanos;
        owedBytes = random.nextDouble(FIRST_DEBT_BYTES);
    }

    boolean hasSpare(long nowNanos) {
        spend(0, nowNanos);
        return isSettling(nowNanos) || owedBytes == 0;
    }

    boolean isSettling(long nowNanos) {
        return nowNanos < settledNanos;
    }

    void onCall(boolean direct, long nowNanos) {
        spend(direct ? DIRECT_CALL_BYTES : RELAYED_CALL_BYTES, nowNanos);
    }

    /** For a question, or the answer to one. */
    void onMessage(int bodyBytes, boolean direct, long nowNanos) {
        int bytes = bodyBytes + Links.OVERHEAD_BYTES;
        spend(direct ? bytes : 2 * bytes, nowNanos);
    }

    private void spend(int bytes, long nowNanos) {
        if (nowNanos >= settledNanos) {
            double paidBytes = BYTES_PER_SECOND * (nowNanos - countedNanos) / 1e9;
            owedBytes = Math.min(Math.max(0, owedBytes - paidBytes) + bytes, MOST_OWED_BYTES);
            countedNanos = nowNanos;
        }
    }
}
