package org.mendcast.engine.es.internal;

import java.util.Arrays;
import org.mendcast.engine.ts.TsPacket;

/** Follows the continuity_counter of one PID (ISO/IEC 13818-1, 2.4.3.3). It keeps the last packet's array. */
public final class Continuity {
    public enum Step {
        NEXT,
        /** A legal duplicate, or a packet without payload. */
        NOTHING_NEW,
        LOSS,
        /** The first packet, or a jump that the broadcaster signalled. */
        RESTART
    }

    private byte[] lastBytes = {};
    private int lastOffset;
    private boolean restarting = true;
    private int lostPackets;

    public Step accept(byte[] bytes, int offset) {
        boolean signalled = TsPacket.signalsDiscontinuity(bytes, offset);
        if (!TsPacket.hasPayload(bytes, offset)) {
            restarting = restarting || (signalled && distance(bytes, offset) != 0);
            return Step.NOTHING_NEW;
        }
        Step step;
        if (restarting) {
            step = Step.RESTART;
        } else if (distance(bytes, offset) == 1) {
            step = Step.NEXT;
        } else if (distance(bytes, offset) == 0 && repeatsPayload(bytes, offset)) {
            step = Step.NOTHING_NEW;
        } else {
            step = signalled ? Step.RESTART : Step.LOSS;
        }
        lostPackets = step == Step.LOSS ? (distance(bytes, offset) - 1) & 0x0F : 0;
        restarting = false;
        lastBytes = bytes;
        lastOffset = offset;
        return step;
    }

    /** How many packets the latest {@link Step#LOSS} was at least. */
    public int lostPackets() {
        return lostPackets;
    }

    private int distance(byte[] bytes, int offset) {
        return TsPacket.counter(bytes, offset) - TsPacket.counter(lastBytes, lastOffset) & 0x0F;
    }

    private boolean repeatsPayload(byte[] bytes, int offset) {
        return Arrays.equals(
                bytes,
                offset + TsPacket.payloadStart(bytes, offset),
                offset + TsPacket.SIZE,
                lastBytes,
                lastOffset + TsPacket.payloadStart(lastBytes, lastOffset),
                lastOffset + TsPacket.SIZE);
    }
}
