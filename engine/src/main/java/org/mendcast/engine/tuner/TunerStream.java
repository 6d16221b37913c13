package org.mendcast.engine.tuner;

import java.io.IOException;
import java.util.Optional;

/** The bytes of one tuned multiplex or program, in any chunking. */
public interface TunerStream extends AutoCloseable {
    /** Blocks until there are bytes. Returns their count, or -1 when the device has ended the stream. */
    int read(byte[] buffer, int offset, int length) throws IOException;

    /** The latest signal figures, if the device gives any. May block briefly; any thread may call it. */
    Optional<Signal> signal();

    /** Frees the tuner and ends a blocked read. Any thread may call it, more than once. */
    @Override
    void close();
}
