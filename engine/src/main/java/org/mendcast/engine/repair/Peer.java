package org.mendcast.engine.repair;

import org.mendcast.engine.link.PeerId;

/** What has been measured of one linked member, over all channels: its path, its use, and its record in votes. */
final class Peer {
    private static final long SAMPLE_LIFE_NANOS = Spans.nanos(30_000);
    private static final long SLOW_SAMPLE_LIFE_NANOS = Spans.nanos(1_000);
    private static final long SLOW_NANOS = Spans.nanos(250);

    /**
     * The window follows queueing delay, as in LEDBAT (RFC 6817): the member's uplink also carries its own household's
     * traffic, and loss alone says little on a path that drops at random.
     */
    private static final long TOLERATED_QUEUE_NANOS = Spans.nanos(80);

    private static final int LEAST_WINDOW_PACKETS = 18;
    private static final int FIRST_WINDOW_PACKETS = 120;

    /** 3 Mbit/s. A long path would take longer than a burst can wait to open its window that far. */
    private static final long FIRST_PACKETS_PER_SECOND = 2_000;

    private static final int MOST_WINDOW_PACKETS = 2400;
    private static final double CONGESTED_LOSS_SHARE = 0.4;
    private static final long BASE_ROUND_TRIP_LIFE_NANOS = Spans.nanos(60_000);

    private static final int TIMEOUTS_WHEN_GONE = 4;
    private static final long SILENCE_WHEN_GONE_NANOS = Spans.nanos(600);
    private static final double LOAD_MEMORY_NANOS = Spans.nanos(3_000);

    private static final int LEAST_OUTVOTED_TO_DISTRUST = 10;
    private static final double OUTVOTED_SHARE_TO_DISTRUST = 0.01;
    private static final int TESTIMONY_REMEMBERED = 200_000;
    private static final long DISTRUST_NANOS = Spans.nanos(600_000);

    final PeerId id;
    long packetsFromPeer;
    long packetsToPeer;

    /** Packets asked for that have neither come nor been given up. */
    int outstandingPackets;

    private final RoundTrips roundTrips = new RoundTrips();
    private long baseRoundTripNanos;
    private long baseMeasuredNanos;
    private long sampledNanos;
    private double lossShare = 0.02;
    private double windowPackets = FIRST_WINDOW_PACKETS;
    private long shrunkNanos;
    private int timeoutsInRow;
    private long heardNanos;
    private double loadPackets;
    private long loadNanos;

    private long outvotedPackets;
    private int recentOutvoted;
    private int recentTestimony;
    private boolean distrusted;
    private long distrustedNanos;

    Peer(PeerId id, long nowNanos) {
        this.id = id;
        heardNanos = nowNanos;
        shrunkNanos = nowNanos;
        loadNanos = nowNanos;
    }

    void onHeard(long nowNanos) {
        heardNanos = nowNanos;
        timeoutsInRow = 0;
    }

    void onRoundTrip(long sampleNanos, long nowNanos) {
        boolean first = roundTrips.count() == 0;
        boolean learning = roundTrips.count() < RoundTrips.KEPT;
        roundTrips.add(sampleNanos);
        if (learning && roundTrips.count() == RoundTrips.KEPT) {
            long forItsLength = FIRST_PACKETS_PER_SECOND * Spans.millis(roundTripNanos()) / 1_000;
            windowPackets = Math.max(windowPackets, (double) Math.min(forItsLength, MOST_WINDOW_PACKETS));
        }
        sampledNanos = nowNanos;
        if (first || sampleNanos < baseRoundTripNanos || nowNanos - baseMeasuredNanos > BASE_ROUND_TRIP_LIFE_NANOS) {
            baseRoundTripNanos = Math.min(sampleNanos, roundTripNanos());
            baseMeasuredNanos = nowNanos;
        }
        if (sampleNanos - baseRoundTripNanos > TOLERATED_QUEUE_NANOS && outstandingPackets > windowPackets / 2) {
            shrinkWindow(nowNanos);
        }
    }

    void onPacketsDelivered(int count) {
        boolean queueing = roundTripNanos() - baseRoundTripNanos > TOLERATED_QUEUE_NANOS / 2;
        if (!queueing && outstandingPackets > windowPackets / 2) {
            windowPackets = Math.min(MOST_WINDOW_PACKETS, windowPackets + count / 4.0);
        }
    }

    /** @param lostShare of the answer; 1 if nothing came */
    void onRequestEnded(double lostShare, long nowNanos) {
        lossShare += (lostShare - lossShare) / 16;
        timeoutsInRow += lostShare >= 1 ? 1 : 0;
        if (lostShare > 0 && lossShare > CONGESTED_LOSS_SHARE) {
            shrinkWindow(nowNanos);
        }
    }

    private void shrinkWindow(long nowNanos) {
        if (nowNanos - shrunkNanos > roundTripNanos()) {
            windowPackets = Math.max(LEAST_WINDOW_PACKETS, windowPackets * 0.75);
            shrunkNanos = nowNanos;
        }
    }

    /** A member that has once seemed slow is not asked, and so would never be found quick again without a probe. */
    boolean needsProbe(long maxDelayNanos, long nowNanos) {
        boolean seemsSlow = timeoutNanos() > 3 * baseRoundTripNanos + SLOW_NANOS;
        long ageNanos = nowNanos - sampledNanos;
        // Its first answers may all have met a process that was still starting.
        long lifeNanos = roundTripNanos() > maxDelayNanos / 4 ? SLOW_SAMPLE_LIFE_NANOS : SAMPLE_LIFE_NANOS;
        return roundTrips.count() < RoundTrips.KEPT || ageNanos > lifeNanos || (seemsSlow && ageNanos > SLOW_NANOS);
    }

    long roundTripNanos() {
        return roundTrips.usualNanos();
    }

    long marginNanos() {
        return roundTrips.marginNanos();
    }

    long marginNanos(long leftNanos) {
        return roundTrips.marginNanos(leftNanos);
    }

    long timeoutNanos() {
        return roundTripNanos() + marginNanos();
    }

    double lossShare() {
        return lossShare;
    }

    int roomPackets() {
        return (int) windowPackets - outstandingPackets;
    }

    /** What a request may be expected to take, with the queue before it and the chance that it must be repeated. */
    long costNanos() {
        double waits = 1 + outstandingPackets / windowPackets + 2 * lossShare + 3 * timeoutsInRow;
        return (long) (roundTripNanos() * waits);
    }

    /** Whether it seems to have left without a word. Any message from it takes that back. */
    boolean isGone(long nowNanos) {
        return timeoutsInRow >= TIMEOUTS_WHEN_GONE && nowNanos - heardNanos > SILENCE_WHEN_GONE_NANOS;
    }

    /** The packets that it was asked for lately. */
    double loadPackets(long nowNanos) {
        if (nowNanos != loadNanos) {
            loadPackets *= Math.exp((loadNanos - nowNanos) / LOAD_MEMORY_NANOS);
            loadNanos = nowNanos;
        }
        return loadPackets;
    }

    void addLoad(int packets, long nowNanos) {
        loadPackets = loadPackets(nowNanos) + packets;
    }

    /** Whether it has given at least a tenth of what it took, once it has taken more than a burst or two. */
    boolean gives() {
        return packetsFromPeer * 10 + 1000 >= packetsToPeer;
    }

    void onTestimony(int packets) {
        recentTestimony += packets;
        if (recentTestimony > TESTIMONY_REMEMBERED) {
            recentTestimony /= 2;
            recentOutvoted /= 2;
        }
    }

    void onOutvoted(long nowNanos) {
        outvotedPackets++;
        if (++recentOutvoted >= LEAST_OUTVOTED_TO_DISTRUST
                && recentOutvoted > recentTestimony * OUTVOTED_SHARE_TO_DISTRUST) {
            distrusted = true;
            distrustedNanos = nowNanos;
            recentOutvoted = 0;
            recentTestimony = 0;
        }
    }

    /** Distrust wears off, since the cause is mostly a faulty tuner, and a member that is not asked cannot improve. */
    boolean isDistrusted(long nowNanos) {
        return distrusted && nowNanos - distrustedNanos < DISTRUST_NANOS;
    }

    PeerReport report(long nowNanos) {
        return new PeerReport(
                id,
                roundTrips.count() == 0 ? 0 : lossShare,
                packetsFromPeer,
                packetsToPeer,
                outvotedPackets,
                isDistrusted(nowNanos));
    }
}
