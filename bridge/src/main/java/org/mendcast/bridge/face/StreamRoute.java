package org.mendcast.bridge.face;

import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.Methods;
import io.undertow.util.SameThreadExecutor;
import java.time.Duration;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.live.ViewRequest;
import org.mendcast.engine.tuner.TunerText;

/** Serves {@code /auto/v5.1}, {@code /tuner0/v5.1}, {@code /auto/ch474000000-3} and {@code /stream/5.1.ts}. */
final class StreamRoute implements HttpHandler {
    static final Pattern PATHS =
            Pattern.compile("/(?:auto|tuner(?<tuner>\\d{1,3}))/(?<channel>.*)|/stream/(?<file>.*)");

    private static final Pattern BY_FREQUENCY = Pattern.compile("ch(?<hertz>\\d{1,11})-(?<program>\\d{1,5})");
    private static final HttpString RESOURCE = new HttpString("X-HDHomeRun-Resource");

    /** Jellyfin shares an M3U stream only under this type. */
    private static final String CONTENT_TYPE = "video/MP2T";

    private static final Duration LISTING_PATIENCE = Duration.ofSeconds(3);

    private final Television television;
    private final Requests requests;
    private final IntSupplier tunerCount;

    StreamRoute(Television television, Requests requests, IntSupplier tunerCount) {
        this.television = television;
        this.requests = requests;
        this.tunerCount = tunerCount;
    }

    @Override
    public void handleRequest(HttpServerExchange exchange) {
        if (television.tuners().awaitListings(Duration.ZERO)) {
            exchange.dispatch(SameThreadExecutor.INSTANCE, () -> answer(exchange));
        } else {
            exchange.dispatch(() -> {
                television.tuners().awaitListings(LISTING_PATIENCE);
                exchange.getIoThread().execute(() -> answer(exchange));
            });
        }
    }

    private void answer(HttpServerExchange exchange) {
        Matcher path = PATHS.matcher(exchange.getRequestPath());
        Optional<LineupEntry> entry = path.matches() ? find(path) : Optional.empty();
        // The pool chooses the real tuner. A client that names one of ours is only told what it asked for.
        int tuner = entry.isEmpty() || path.group("tuner") == null ? 0 : Integer.parseInt(path.group("tuner"));
        if (entry.isEmpty() || tuner >= tunerCount.getAsInt()) {
            StreamError.UNKNOWN_CHANNEL.send(exchange);
        } else if (entry.get().playableSources().isEmpty()) {
            StreamError.COPY_PROTECTED.send(exchange);
        } else {
            // Like the real device: no chunked encoding, and the stream ends with the connection.
            exchange.setPersistent(false)
                    .getResponseHeaders()
                    .put(Headers.CONTENT_TYPE, CONTENT_TYPE)
                    .put(Headers.CACHE_CONTROL, "no-store")
                    .put(new HttpString("X-Accel-Buffering"), "no")
                    .put(RESOURCE, "tuner" + tuner);
            if (exchange.getRequestMethod().equals(Methods.HEAD)) {
                answerHead(exchange);
            } else {
                stream(entry.get(), exchange);
            }
        }
    }

    /** Ending the exchange without a channel would add "Content-Length: 0", which a live stream does not have. */
    private static void answerHead(HttpServerExchange exchange) {
        exchange.getResponseChannel();
        exchange.endExchange();
    }

    private void stream(LineupEntry entry, HttpServerExchange exchange) {
        if (!exchange.getConnection().isOpen()) {
            return;
        }
        String userAgent =
                Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst(Headers.USER_AGENT), "");
        ViewRequest request = new ViewRequest(
                requests.client(exchange).getHostAddress(), TunerText.oneLine(userAgent), duration(exchange));
        long viewerId = television.watch(entry, request, new HttpScreen(exchange));
        exchange.getConnection().addCloseListener(connection -> television.stopViewer(viewerId));
    }

    /** A hidden channel still plays, so that hiding it breaks no recording that is already planned. */
    private Optional<LineupEntry> find(Matcher path) {
        String file = path.group("file");
        if (file != null) {
            return television.lineup().byNumber(file.replaceFirst("\\.ts$", ""));
        }
        String channel = path.group("channel");
        if (channel.startsWith("v")) {
            return television.lineup().byNumber(channel.substring(1));
        }
        Matcher tuning = BY_FREQUENCY.matcher(channel);
        if (!tuning.matches()) {
            return Optional.empty();
        }
        long hertz = Long.parseLong(tuning.group("hertz"));
        int program = Integer.parseInt(tuning.group("program"));
        return television
                .lineup()
                .find(entry -> entry.sources().stream()
                        .anyMatch(it -> it.channel().frequencyHz() == hertz
                                && it.channel().programNumber() == program));
    }

    /** Servers add parameters of their own, so whatever is not a number of seconds is ignored. */
    private static Duration duration(HttpServerExchange exchange) {
        Deque<String> values = exchange.getQueryParameters().get("duration");
        String seconds = values == null || values.isEmpty() ? "" : values.getFirst();
        return seconds.matches("\\d{1,9}") ? Duration.ofSeconds(Long.parseLong(seconds)) : Duration.ZERO;
    }
}
