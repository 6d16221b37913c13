package org.mendcast.bridge.pool;

import org.mendcast.engine.tuner.TunerException;

/** Takes what a leased tuner delivers. It is called under the engine lock, and must not block. */
public interface Receiver {
    /** Every packet of the stream, flagged ones too. The bytes belong to the caller again when the call returns. */
    void onPacket(byte[] bytes, int offset, long nowNanos);

    /** The tuner failed, was taken by someone who outranks the lease, or was freed under a passenger. */
    void onEnded(TunerException reason, long nowNanos);
}
