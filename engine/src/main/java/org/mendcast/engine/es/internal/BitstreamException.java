package org.mendcast.engine.es.internal;

/** A header ran out, or broke its syntax. Damage makes this common, so it carries no stack trace. */
public final class BitstreamException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BitstreamException(String message) {
        super(message, null, false, false);
    }

    public static void require(boolean condition, String what) {
        if (!condition) {
            throw new BitstreamException(what);
        }
    }
}
