package org.mendcast.engine.repair.wire;

/** A message that is cut short, breaks a limit, fails its check, or is of a version or kind not known here. */
public final class MalformedMessageException extends Exception {
    private static final long serialVersionUID = 1L;

    public MalformedMessageException(String reason) {
        super(reason, null, false, false);
    }
}
