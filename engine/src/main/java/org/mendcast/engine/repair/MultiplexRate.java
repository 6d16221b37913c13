package org.mendcast.engine.repair;

/**
 * Counts all that one aerial delivers, flagged packets and other programs' too. In a whole multiplex each of them took
 * the same time on the air, so the count tells how far a packet is at least from the PCRs around it. That orders what
 * two aerials bring out of one fade, where no PCR is left and counters tell nothing.
 */
final class MultiplexRate {
    /** A stream that a PID filter has thinned out does not keep its rate this exactly for this many PCRs. */
    private static final double TOLERANCE = 0.005;

    private static final int STEADY_STEPS = 16;

    /** A shorter step is too coarse a measure. */
    private static final long SHORTEST_STEP_TICKS = Spans.ticks(10);

    private long packets;
    private double ticksPerPacket;
    private int steadySteps;

    void onPacket() {
        packets++;
    }

    long packets() {
        return packets;
    }

    /** @param damaged packets may be absent from the count */
    void onStep(long stepTicks, long stepPackets, boolean damaged) {
        if (stepTicks < SHORTEST_STEP_TICKS) {
            return;
        }
        double measured = (double) stepTicks / stepPackets;
        if (Math.abs(measured - ticksPerPacket) <= TOLERANCE * ticksPerPacket) {
            steadySteps = Math.min(STEADY_STEPS, steadySteps + 1);
        } else if (!damaged || measured < ticksPerPacket) {
            ticksPerPacket = measured;
            steadySteps = 0;
        }
    }

    boolean isConstant() {
        return steadySteps == STEADY_STEPS;
    }

    /** The least time that so many packets can have taken. */
    long leastTicks(long count) {
        return (long) (count * ticksPerPacket * (1 - 2 * TOLERANCE));
    }
}
