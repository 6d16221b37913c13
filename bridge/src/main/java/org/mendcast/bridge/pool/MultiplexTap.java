package org.mendcast.bridge.pool;

import org.mendcast.engine.tuner.TunerChannel;

/** Listens in on whatever is tuned, without keeping any tuner. */
@FunctionalInterface
public interface MultiplexTap {
    /**
     * A multiplex is being tuned. Called under the engine lock.
     *
     * @param channel one of the channels on it, as the device lists it
     * @return what takes its packets until it is freed
     */
    Receiver onTuned(String tunerUrl, TunerChannel channel);
}
