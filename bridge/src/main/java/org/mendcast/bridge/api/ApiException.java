package org.mendcast.bridge.api;

import io.undertow.util.StatusCodes;

/** A refused request: an HTTP status, and a message for the household that names the cause and the remedy. */
final class ApiException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    ApiException(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    static ApiException badRequest(String message) {
        return new ApiException(StatusCodes.BAD_REQUEST, message);
    }

    static ApiException notFound(String message) {
        return new ApiException(StatusCodes.NOT_FOUND, message);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    int status() {
        return status;
    }
}
