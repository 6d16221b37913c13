package org.mendcast.bridge.guide;

import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sends a channel's present logo, also to a server that still has the address of an earlier one. */
record LogoRoute(Logos logos) implements HttpHandler {
    static final Pattern PATHS = Pattern.compile(Logos.PATH + "(\\d{1,9})-\\p{XDigit}{8}\\.[a-z]{3,4}");

    @Override
    public void handleRequest(HttpServerExchange exchange) {
        if (exchange.isInIoThread()) {
            exchange.dispatch(this);
            return;
        }
        Matcher path = PATHS.matcher(exchange.getRequestPath());
        Optional<StoredLogo> logo =
                path.matches() ? logos.pictureOf(Integer.parseInt(path.group(1))) : Optional.empty();
        if (logo.isEmpty()) {
            exchange.setStatusCode(StatusCodes.NOT_FOUND);
            return;
        }
        exchange.getResponseHeaders()
                .put(Headers.CONTENT_TYPE, "image/" + logo.get().kind())
                .put(Headers.CACHE_CONTROL, "max-age=86400")
                .put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff")
                .put(Headers.CONTENT_LENGTH, logo.get().picture().length);
        exchange.getResponseSender().send(ByteBuffer.wrap(logo.get().picture()));
    }
}
