package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.random.RandomGenerator;
import org.mendcast.engine.link.Links;

/**
 * The bytes that a member of a large group may cause by calls and questions, whoever sends them. What it cannot do
 * without goes ahead at once and is owed; what merely improves its links or its sample waits until nothing is owed. A
 * larger group offers more to improve, and this keeps it from costing more.
 */
final class Allowance {
    private static final long BYTES_PER_SECOND = 20;

    /** A handshake, two statuses, their acknowledgements, two pings and the eventual close. */
    private static final int DIRECT_CALL_BYTES = 1_500;

    /** The same on both legs of a relay, and the punching. */
    private static final int RELAYED_CALL_BYTES = 3_800;

    /** An evening of zapping does not stop gossip for longer. */
    private static final long LONGEST_DEBT_NANOS = MINUTES.toNanos(30);

    /** Finding its place is free to a member that has just started. */
    private static final long SETTLING_NANOS = MINUTES.toNanos(1);

    /** Members that start together, as after a power cut, then take their turns at different times. */
    private static final long FIRST_DEBT_NANOS = MINUTES.toNanos(10);

    private final long settledNanos;
    private long paidNanos;

    Allowance(RandomGenerator random, long nowNanos) {
        settledNanos = nowNanos + SETTLING_NANOS;
        paidNanos = settledNanos + random.nextLong(FIRST_DEBT_NANOS);
    }

    boolean hasSpare(long nowNanos) {
        return nowNanos < settledNanos || nowNanos >= paidNanos;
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
            long owedNanos = Math.max(0, paidNanos - nowNanos) + SECONDS.toNanos(bytes) / BYTES_PER_SECOND;
            paidNanos = nowNanos + Math.min(owedNanos, LONGEST_DEBT_NANOS);
        }
    }
}
