package org.mendcast.engine.frames;

import java.io.IOException;
import java.io.InputStream;

/** A transport stream that can be read from its beginning more than once. */
@FunctionalInterface
public interface Recording {
    InputStream open() throws IOException;
}
