package org.mendcast.engine.repair;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.ts.Clock90kHz;

/** What one channel knows of one linked member: whether it receives the same broadcast, how well, and how late. */
final class Partner {
    /** Beacons are far apart in a large group, and some are lost. */
    private static final long PROOF_LIFE_NANOS = Spans.nanos(30_000);

    private static final double FAILURE_MEMORY_NANOS = Spans.nanos(20_000);
    private static final int DIGESTS_KEPT = 128;

    final Peer peer;

    /** Its bit among witnesses and holders; 0 if it has none. */
    int bit;

    /** The last beacon that it sent. */
    @Nullable
    Beacon beacon;

    /** The last beacon that it was sent. */
    @Nullable
    Beacon told;

    long toldNanos;
    long verifiedNanos;
    long courtedSinceNanos;
    boolean owedBeacon;
    long probedNanos;

    /** Whether this household wants its digests. */
    boolean subscribed;

    long digestsHeardNanos;
    long digestsThroughTicks = Long.MIN_VALUE;
    long digestsSentNanos;
    long digestsSentCount;

    private double failureShare;
    private long failureNanos;
    private boolean proven;
    private long provenNanos;
    private int behindTicks;
    private long lagNanos;
    private boolean lagKnown;
    private int headTicks;
    private int holdings;
    private int @Nullable [] digests;
    private int nextDigest;

    Partner(Peer peer, long nowNanos) {
        this.peer = peer;
        courtedSinceNanos = nowNanos;
    }

    /** @param receivedNanos when the packet that it has shown was broadcast */
    void onProof(long receivedNanos) {
        provenNanos = proven && provenNanos - receivedNanos > 0 ? provenNanos : receivedNanos;
        proven = true;
    }

    /** Notes one moment of the broadcast on both clocks. */
    void align(long ownTicks, int itsTicks) {
        int behind = (int) ownTicks - itsTicks;
        lagKnown &= Math.abs(behind - behindTicks) < Clock90kHz.TICKS_PER_SECOND / 4;
        behindTicks = behind;
    }

    int toItsClock(long ownTicks) {
        return (int) ownTicks - behindTicks;
    }

    long toOwnClock(int itsTicks, long nearTicks) {
        return BroadcastClock.widen(itsTicks + behindTicks, nearTicks);
    }

    void onEnvelope(Envelope envelope, long nowTicks) {
        headTicks = envelope.headTicks();
        holdings = envelope.holdings();
        if (proven) {
            long sampleNanos = Clock90kHz.toNanos(nowTicks - toOwnClock(headTicks, nowTicks));
            lagNanos += (sampleNanos - lagNanos) / (!lagKnown || sampleNanos < lagNanos ? 1 : 16);
            lagKnown = true;
        }
    }

    /** How long after a packet reaches this household, word that it reached the partner can be here. */
    long lagNanos() {
        return lagNanos;
    }

    /** Whether it may have packets: it receives the broadcast, or stopped doing so within the outage limit. */
    boolean isEntitled(long outageLimitNanos, long nowNanos) {
        long limitNanos = isDark() ? outageLimitNanos : Math.max(outageLimitNanos, PROOF_LIFE_NANOS);
        return proven && nowNanos - provenNanos <= limitNanos;
    }

    boolean isDark() {
        return beacon != null && beacon.dark();
    }

    boolean isServing() {
        return beacon != null && beacon.serving();
    }

    /** Whether it can be asked for help now. */
    boolean isHelper(long nowNanos) {
        return bit != 0
                && isServing()
                && !isDark()
                && nowNanos - provenNanos <= PROOF_LIFE_NANOS
                && !peer.isGone(nowNanos)
                && !peer.isDistrusted(nowNanos);
    }

    int gapsPer4096() {
        return beacon == null ? 0 : beacon.gapsPer4096();
    }

    /** @param fruitful it had something of a hole that it was asked about */
    void onAnswerAboutHole(boolean fruitful, long nowNanos) {
        double before = failureShare(nowNanos);
        failureShare = before + ((fruitful ? 0 : 1) - before) / 2;
        failureNanos = nowNanos;
    }

    /** How often it has lately had the same holes, as neighbours do in a fade. That is forgotten as fades pass. */
    double failureShare(long nowNanos) {
        return failureShare == 0 ? 0 : failureShare * Math.exp((failureNanos - nowNanos) / FAILURE_MEMORY_NANOS);
    }

    /** A hub claims the worst reception that a beacon can, to be asked last. */
    boolean isLastResort() {
        return gapsPer4096() == Beacon.MOST_GAPS;
    }

    /** The chance that its aerial lost none of so many packets. */
    double cleanChance(int packets) {
        return Math.exp(-gapsPer4096() * packets / 4096.0);
    }

    /** Whether its last message said that it has the whole of a block. */
    boolean advertises(Block block) {
        return !isLastResort() && holds(block);
    }

    /** Whether it stands for a hub that has pushed the block's listing, so that a survey does not leave this node. */
    boolean hasPushedListingOf(Block block) {
        return isLastResort() && holds(block);
    }

    private boolean holds(Block block) {
        int newest = slotsBack(block.endTicks - 1);
        int oldest = slotsBack(block.ticks);
        if (newest < 0 || oldest >= Envelope.SLOTS) {
            return false;
        }
        int slots = (2 << oldest) - (1 << newest);
        return (holdings & slots) == slots;
    }

    private int slotsBack(long ownTicks) {
        int headSlotTicks = headTicks >> Envelope.SLOT_SHIFT << Envelope.SLOT_SHIFT;
        return (headSlotTicks - toItsClock(ownTicks) - 1) >> Envelope.SLOT_SHIFT;
    }

    /** The oldest digest gives way, some seconds after it came. */
    void addDigest(int digest) {
        digests = digests == null ? new int[DIGESTS_KEPT] : digests;
        digests[nextDigest] = digest;
        nextDigest = (nextDigest + 1) % DIGESTS_KEPT;
    }

    boolean hasDigest(int digest) {
        for (int n = 0; digests != null && n < DIGESTS_KEPT; n++) {
            if (digests[n] == digest) {
                return true;
            }
        }
        return false;
    }
}
