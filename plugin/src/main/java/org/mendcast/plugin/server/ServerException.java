package org.mendcast.plugin.server;

/** A media server would not do what was asked. The message is for the household, and never holds a secret. */
public final class ServerException extends Exception {
    private static final long serialVersionUID = 1L;

    /** What went wrong. */
    enum Reason {
        UNREACHABLE,
        STARTING,
        NOT_A_SERVER,
        NOT_SIGNED_IN,
        NO_RIGHTS,
        REFUSED
    }

    private final Reason reason;

    ServerException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    ServerException(Reason reason, String message, Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    Reason reason() {
        return reason;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
