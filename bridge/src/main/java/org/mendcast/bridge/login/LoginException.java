package org.mendcast.bridge.login;

import java.time.Duration;

/** A refused login or change of credentials, with a message that names the cause and the remedy. */
public final class LoginException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Why it was refused. */
    public enum Kind {
        WRONG_SECRET,
        TOO_MANY_TRIES,
        WRONG_STATE
    }

    private final Kind kind;
    private final Duration retryAfter;

    LoginException(Kind kind, String message) {
        this(kind, message, Duration.ZERO);
    }

    LoginException(Kind kind, String message, Duration retryAfter) {
        super(message);
        this.kind = kind;
        this.retryAfter = retryAfter;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    public Kind kind() {
        return kind;
    }

    public Duration retryAfter() {
        return retryAfter;
    }
}
