package org.mendcast.bridge.guide;

import io.undertow.io.IoCallback;
import io.undertow.io.Sender;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.plugin.face.TunerFace;
import org.mendcast.plugin.guide.XmltvWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.IoUtils;

/** Sends the guide a channel at a time, each when the last has gone, so a slow reader holds no thread. */
final class XmltvRoute implements HttpHandler {
    private static final Logger LOG = LoggerFactory.getLogger(XmltvRoute.class);

    /** Each holds up to a few megabytes. One more is told to come back, and counted. */
    private static final int MAX_DOWNLOADS = 32;

    private final Guide guide;
    private final Lineup lineup;
    private final Requests requests;
    private final AtomicLong refused;
    private final Semaphore downloads = new Semaphore(MAX_DOWNLOADS);

    XmltvRoute(Guide guide, Lineup lineup, Requests requests, AtomicLong refused) {
        this.guide = guide;
        this.lineup = lineup;
        this.requests = requests;
        this.refused = refused;
    }

    @Override
    public void handleRequest(HttpServerExchange exchange) {
        exchange.getResponseHeaders()
                .put(Headers.CONTENT_TYPE, TunerFace.XML_TYPE)
                .put(Headers.CACHE_CONTROL, "no-cache")
                .put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff");
        if (!downloads.tryAcquire()) {
            refused.incrementAndGet();
            exchange.setStatusCode(StatusCodes.SERVICE_UNAVAILABLE)
                    .getResponseHeaders()
                    .put(Headers.RETRY_AFTER, 10);
            return;
        }
        exchange.addExchangeCompleteListener((done, next) -> {
            downloads.release();
            next.proceed();
        });
        Download download = new Download(
                exchange, pieces(guide, lineup, requests.baseUrl(exchange)).iterator());
        exchange.dispatch(download::sendNext);
    }

    /** The document, in pieces that are made only when they are asked for. */
    static List<Supplier<String>> pieces(Guide guide, Lineup lineup, String baseUrl) {
        List<LineupEntry> listed =
                lineup.entries().stream().filter(LineupEntry::listed).toList();
        Supplier<String> head = () -> {
            guide.fileEvents();
            return XmltvWriter.head(
                    listed.stream().map(LineupEntry::asListed).toList(),
                    guide.logoUrls(baseUrl),
                    guide.channelMarkup());
        };
        Stream<Supplier<String>> programmes = listed.stream().map(entry -> () -> guide.xmltvOf(entry));
        return Stream.concat(
                        Stream.concat(Stream.of(head), programmes), Stream.<Supplier<String>>of(() -> XmltvWriter.TAIL))
                .toList();
    }

    private record Download(HttpServerExchange exchange, Iterator<Supplier<String>> pieces) implements IoCallback {
        void sendNext() {
            try {
                ByteBuffer piece = ByteBuffer.wrap(pieces.next().get().getBytes(StandardCharsets.UTF_8));
                exchange.getIoThread().execute(() -> send(piece));
            } catch (RuntimeException bug) {
                // A broken connection, unlike a short document, cannot be taken for a guide.
                LOG.error("Cannot write the guide", bug);
                IoUtils.safeClose(exchange.getConnection());
            }
        }

        private void send(ByteBuffer piece) {
            exchange.getResponseSender().send(piece, pieces.hasNext() ? this : IoCallback.END_EXCHANGE);
        }

        @Override
        public void onComplete(HttpServerExchange sent, Sender sender) {
            exchange.getConnection().getWorker().execute(this::sendNext);
        }

        @Override
        public void onException(HttpServerExchange failed, Sender sender, IOException failure) {
            IoUtils.safeClose(exchange.getConnection());
        }
    }
}
