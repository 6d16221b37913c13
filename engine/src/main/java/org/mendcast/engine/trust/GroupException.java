package org.mendcast.engine.trust;

/** Something that was asked of the group and cannot be done. The message is for the user. */
public final class GroupException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    GroupException(String message) {
        super(message);
    }
}
