package org.mendcast.bridge.live;

import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.tuner.TunerException;

/** Where one viewer's stream goes. It is called under the engine lock, and must not block. */
public interface Screen {
    /** Takes the next part of the stream. Returns false if it has fallen too far behind to take any more. */
    boolean show(Chunk chunk, long nowNanos);

    /** The channel could not be started. Nothing was shown, and nothing follows. */
    void refuse(TunerException reason);

    /** The stream is over. */
    void end();
}
