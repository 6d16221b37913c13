package org.mendcast.bridge.history;

import java.util.Objects;
import org.mendcast.bridge.pool.TuningView;

/**
 * What a history is kept of: one multiplex as one tuner receives it.
 *
 * @param frequencyHz 0 if the device does not tell
 */
public record Reception(String tunerUrl, String tunerName, String multiplex, long frequencyHz) {
    public Reception {
        Objects.requireNonNull(tunerUrl);
        Objects.requireNonNull(tunerName);
        Objects.requireNonNull(multiplex);
    }

    static Reception of(TuningView tuning) {
        return new Reception(tuning.tunerUrl(), tuning.tunerName(), tuning.multiplex(), tuning.frequencyHz());
    }

    /** Leaves out what may change while the aerial stays the same. */
    String key() {
        return tunerUrl + "\n" + multiplex;
    }
}
