package org.mendcast.engine.frames;

/**
 * A transport packet with payload, as a track remembers it.
 *
 * @param sequence its number among all packets of the stream
 * @param position of its first byte of the elementary stream
 * @param bytes of the elementary stream, which are the last in the packet
 * @param pesBytes the payload length that a PES header ending in this packet declares, or {@link PesHeader#UNBOUNDED}
 */
record Carrier(
        long sequence, long position, int bytes, int counter, Carrier.Link link, boolean beginsPes, int pesBytes) {

    /** How a packet follows on the one before it. */
    enum Link {
        UNBROKEN,
        /** The counter shows that packets were lost. */
        LOSS,
        /** What came between is unknown or unreadable, and nothing may be put there. */
        BREAK
    }

    long end() {
        return position + bytes;
    }
}
