package org.mendcast.bridge.pool;

import java.util.Optional;
import org.mendcast.engine.tuner.Signal;

/**
 * A tuned multiplex at one moment. Its counts start when it is tuned, and cover all its programs.
 *
 * @param id new for each time that a multiplex is tuned
 * @param frequencyHz 0 if the device does not tell
 * @param use the highest claim on it
 * @param damagedPackets a lower bound of those flagged or missing
 */
public record TuningView(
        long id,
        String tunerUrl,
        String tunerName,
        String multiplex,
        long frequencyHz,
        Priority use,
        boolean delivering,
        Optional<Signal> signal,
        long goodPackets,
        long damagedPackets) {}
