package org.mendcast.engine.repair.wire;

import org.mendcast.engine.link.ServiceKey;

/**
 * A message with what every message says of its sender.
 *
 * @param headTicks the low 32 bits of the sender's broadcast time now
 * @param holdings bit {@code i} is set if the sender has the whole of slot {@code (headTicks >> SLOT_SHIFT) - 1 - i}
 */
public record Envelope(ServiceKey service, int headTicks, int holdings, Message message) {
    /** A slot is 8,192 ticks, or 91 ms. */
    public static final int SLOT_SHIFT = 13;

    public static final int SLOTS = 24;
}
