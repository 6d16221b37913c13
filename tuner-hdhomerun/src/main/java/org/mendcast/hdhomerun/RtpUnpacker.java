package org.mendcast.hdhomerun;

import java.nio.ByteBuffer;
import org.mendcast.engine.ts.TsPacket;

/** Takes the RTP header off each datagram, and turns away those that come twice or after their successors. */
final class RtpUnpacker {
    private static final int HEADER_BYTES = 12;
    private static final int VERSION = 2;

    /** A longer step back is a new beginning rather than a late datagram (RFC 3550, appendix A.1). */
    private static final int MAX_MISORDER = 100;

    private int lastSequence = -1;

    /** Moves the buffer's position to the transport packets, or returns false if it holds none that are due. */
    boolean unwrap(ByteBuffer datagram) {
        int payloadBytes = datagram.limit() - HEADER_BYTES;
        if (payloadBytes <= 0 || payloadBytes % TsPacket.SIZE != 0 || (datagram.get(0) & 0xFF) >> 6 != VERSION) {
            return false;
        }
        int sequence = datagram.getChar(2);
        if (lastSequence >= 0 && ((lastSequence - sequence) & 0xFFFF) <= MAX_MISORDER) {
            return false;
        }
        lastSequence = sequence;
        datagram.position(HEADER_BYTES);
        return true;
    }
}
