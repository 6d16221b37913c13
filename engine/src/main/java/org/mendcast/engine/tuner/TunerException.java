package org.mendcast.engine.tuner;

import org.jspecify.annotations.Nullable;

/** A tuner's refusal or failure, with a message for the household that names the cause and the remedy. */
public final class TunerException extends Exception {
    private static final long serialVersionUID = 1L;

    /** What went wrong, as far as the choice of another tuner or an error code depends on it. */
    public enum Kind {
        UNREACHABLE,
        BUSY,
        UNKNOWN_CHANNEL,
        NO_SIGNAL,
        COPY_PROTECTED,
        FAILED
    }

    private final Kind kind;

    public TunerException(Kind kind, String message) {
        this(kind, message, null);
    }

    public TunerException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
