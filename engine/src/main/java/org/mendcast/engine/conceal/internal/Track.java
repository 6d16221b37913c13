package org.mendcast.engine.conceal.internal;

/** One PID of a program on its way through concealment. Arrays that it is given are never changed afterwards. */
interface Track {
    /** @param place the number of the packet among all those received */
    void onPacket(byte[] bytes, int offset, long place);

    /** Takes a PCR that was not broadcast. */
    void addPcr(long ticks, long place);

    /** The packets that follow come from another multiplex or PID. */
    void onSourceChange();

    /** Lets go of all that it holds. */
    default void flush() {}

    /**
     * Writes stand-ins for what should have come by some time.
     *
     * @param sureTicks what is decoded before this time of the clock cannot come any more
     */
    default void fill(long clockTicks, long sureTicks, long place) {}

    /** The place of the first packet that it holds. */
    default long firstHeldPlace() {
        return Long.MAX_VALUE;
    }
}
