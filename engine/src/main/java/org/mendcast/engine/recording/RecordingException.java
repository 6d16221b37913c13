package org.mendcast.engine.recording;

import java.io.IOException;

/** Recordings that cannot be merged, with a message that names the cause and the remedy. */
public final class RecordingException extends IOException {
    private static final long serialVersionUID = 1L;

    RecordingException(String message) {
        super(message);
    }
}
