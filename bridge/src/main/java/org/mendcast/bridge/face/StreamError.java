package org.mendcast.bridge.face;

import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.StatusCodes;
import org.mendcast.engine.tuner.TunerException;

/** An HDHomeRun's refusals. They never have a body, because Jellyfin takes any body for video. */
enum StreamError {
    UNKNOWN_CHANNEL(StatusCodes.NOT_FOUND, "801 Unknown Channel"),
    ALL_TUNERS_IN_USE(StatusCodes.SERVICE_UNAVAILABLE, "805 All Tuners In Use"),
    TUNE_FAILED(StatusCodes.SERVICE_UNAVAILABLE, "806 Tune Failed"),
    NO_VIDEO_DATA(StatusCodes.SERVICE_UNAVAILABLE, "807 No Video Data"),
    COPY_PROTECTED(StatusCodes.SERVICE_UNAVAILABLE, "811 Content Protection Required");

    private static final HttpString HEADER = new HttpString("X-HDHomeRun-Error");

    private final int status;
    private final String text;

    StreamError(int status, String text) {
        this.status = status;
        this.text = text;
    }

    static StreamError of(TunerException reason) {
        return switch (reason.kind()) {
            case BUSY -> ALL_TUNERS_IN_USE;
            case NO_SIGNAL -> NO_VIDEO_DATA;
            case COPY_PROTECTED -> COPY_PROTECTED;
            case UNKNOWN_CHANNEL -> UNKNOWN_CHANNEL;
            case UNREACHABLE, FAILED -> TUNE_FAILED;
        };
    }

    void send(HttpServerExchange exchange) {
        exchange.getResponseHeaders().clear();
        exchange.getResponseHeaders().put(HEADER, text).put(Headers.CONTENT_LENGTH, 0);
        exchange.setStatusCode(status).endExchange();
    }
}
