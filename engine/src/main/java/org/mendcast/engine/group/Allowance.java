package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.Collection;
import java.util.random.RandomGenerator;
import org.mendcast.engine.link.Links;

/**
 * The bytes that a member of a large group may cause, whoever sends them, by the links that it wants, its calls and its
 * questions. What it cannot do without goes ahead at once and is owed; what merely improves its links or its sample
 * waits until nothing is owed. A larger group offers more to improve, and this keeps it from costing more.
 */
final class Allowance {
    private static final double BYTES_PER_SECOND = 45;

    /** A ping and a pong every 25 s. */
    private static final double DIRECT_LINK_BYTES_PER_SECOND = 4.7;

    private static final double RELAYED_LINK_BYTES_PER_SECOND = 14;

    /** A handshake, two statuses, their acknowledgements, two pings and the eventual close. */
    private static final int DIRECT_CALL_BYTES = 1_500;

    /** The same on both legs of a relay, and the punching. */
    private static final int RELAYED_CALL_BYTES = 3_800;

    /** An evening of zapping is paid off in about half an hour. */
    private static final double MOST_OWED_BYTES = 36_000;

    /** Finding its place is free to a member that has just started. */
    private static final long SETTLING_NANOS = MINUTES.toNanos(1);

    /** Members that start together, as after a power cut, then take their turns at different times. */
    private static final double FIRST_DEBT_BYTES = 12_000;

    private final long settledNanos;
    private double owedBytes;
    private double linksBytesPerSecond;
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

    /** A link that both sides want is shared between their allowances. */
    void onPlanned(Collection<Member> wanted, long nowNanos) {
        spend(0, nowNanos);
        linksBytesPerSecond = 0;
        for (Member member : wanted) {
            if (member.isNeighbour()) {
                double whole = member.isDirect() ? DIRECT_LINK_BYTES_PER_SECOND : RELAYED_LINK_BYTES_PER_SECOND;
                linksBytesPerSecond += member.wantsLink() ? whole / 2 : whole;
            }
        }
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
            double paidBytes = (BYTES_PER_SECOND - linksBytesPerSecond) * (nowNanos - countedNanos) / 1e9;
            owedBytes = Math.min(Math.max(0, owedBytes - paidBytes) + bytes, MOST_OWED_BYTES);
            countedNanos = nowNanos;
        }
    }
}
