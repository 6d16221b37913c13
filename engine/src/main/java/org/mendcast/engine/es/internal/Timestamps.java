package org.mendcast.engine.es.internal;

import org.mendcast.engine.ts.Clock90kHz;

/**
 * When a frame is decoded and shown, on the 90 kHz clock.
 *
 * @param randomAccess its packet said that decoding can start here
 */
public record Timestamps(long decodeTicks, long presentTicks, boolean randomAccess) {
    public Timestamps shifted(long ticks) {
        return new Timestamps(
                Clock90kHz.wrap(decodeTicks + ticks), Clock90kHz.wrap(presentTicks + ticks), randomAccess);
    }
}
