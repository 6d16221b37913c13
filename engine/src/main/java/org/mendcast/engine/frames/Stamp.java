package org.mendcast.engine.frames;

import org.mendcast.engine.ts.Clock90kHz;

/**
 * When a frame is decoded and shown, on the 90 kHz clock.
 *
 * @param randomAccess its packet said that decoding can start here
 */
record Stamp(long decodeTicks, long presentTicks, boolean randomAccess) {
    Stamp shifted(long ticks) {
        return new Stamp(Clock90kHz.wrap(decodeTicks + ticks), Clock90kHz.wrap(presentTicks + ticks), randomAccess);
    }
}
