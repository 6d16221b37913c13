package org.mendcast.engine.sim;

/**
 * The paths between households.
 *
 * @param latencySeconds one way
 * @param jitterSeconds the most that a datagram takes beyond the latency; datagrams may overtake each other
 * @param loss the share of datagrams dropped, each on its own
 * @param uplinkBitsPerSecond each household's line, behind a queue of 200 ms that drops at its tail
 */
record Internet(double latencySeconds, double jitterSeconds, double loss, double uplinkBitsPerSecond) {
    public static final Internet TYPICAL = new Internet(0.02, 0.005, 0, 20e6);

    public Internet withLatency(double seconds, double jitter) {
        return new Internet(seconds, jitter, loss, uplinkBitsPerSecond);
    }

    public Internet withLoss(double share) {
        return new Internet(latencySeconds, jitterSeconds, share, uplinkBitsPerSecond);
    }

    public Internet withUplink(double bitsPerSecond) {
        return new Internet(latencySeconds, jitterSeconds, loss, bitsPerSecond);
    }
}
