package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import org.mendcast.engine.tuner.TunerText;

/**
 * A server's answer.
 *
 * @param location empty unless it redirects
 * @param body a missing node unless it is JSON
 */
record Reply(int status, String location, JsonNode body) {
    static final int UNAUTHORIZED = 401;
    static final int FORBIDDEN = 403;
    static final int NOT_FOUND = 404;
    static final int SERVER_ERROR = 500;
    static final int UNAVAILABLE = 503;

    boolean isSuccess() {
        return status / 100 == 2;
    }

    boolean isRedirect() {
        return status / 100 == 3;
    }

    /** A field as one short line, or nothing. */
    static String text(JsonNode object, String field) {
        return TunerText.oneLine(object.path(field).asText(""));
    }
}
