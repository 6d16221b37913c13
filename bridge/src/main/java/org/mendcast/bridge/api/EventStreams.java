package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import io.undertow.server.handlers.sse.ServerSentEventConnection;
import io.undertow.server.handlers.sse.ServerSentEventHandler;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.IoUtils;

/**
 * Server-sent events. Each event is a topic's whole document, sent when it differs from the one before. Nothing is
 * therefore ever queued or replayed: a reader that is slow or reconnects simply gets the newest.
 */
final class EventStreams {
    /** Beyond this the oldest stream is closed, since it is the likeliest to have lost its reader. */
    static final int MAX_STREAMS = 32;

    static final long INTERVAL_MILLIS = 1000;

    private static final Logger LOG = LoggerFactory.getLogger(EventStreams.class);
    private static final long KEEP_ALIVE_MILLIS = 15_000;

    private final Map<String, Supplier<Object>> topics;
    private final Gate gate;
    private final Queue<Stream> streams = new ConcurrentLinkedQueue<>();
    private final AtomicLong evictedStreams = new AtomicLong();
    private final AtomicLong skippedUpdates = new AtomicLong();

    EventStreams(Map<String, Supplier<Object>> topics, Gate gate) {
        this.topics = topics;
        this.gate = gate;
    }

    HttpHandler subscribe(Request request) {
        Gate.Caller caller = gate.caller(request.exchange());
        Set<String> wanted = request.query("topics")
                .map(list -> Set.copyOf(List.of(list.split(",", -1))))
                .orElse(topics.keySet());
        if (!topics.keySet().containsAll(wanted)) {
            throw ApiException.badRequest("Choose topics from: " + String.join(", ", topics.keySet()) + ".");
        }
        return exchange -> {
            exchange.getResponseHeaders().put(new HttpString("X-Accel-Buffering"), "no");
            new ServerSentEventHandler((connection, lastEventId) -> add(new Stream(connection, wanted, caller)))
                    .handleRequest(exchange);
        };
    }

    private void add(Stream stream) {
        stream.connection.setKeepAliveTime(KEEP_ALIVE_MILLIS);
        streams.add(stream);
        Stream oldest = streams.size() > MAX_STREAMS ? streams.peek() : null;
        if (oldest != null) {
            evictedStreams.incrementAndGet();
            end(oldest);
        }
    }

    /** Sends what has changed. One thread calls it. */
    void publish() {
        Map<String, String> documents = new HashMap<>();
        for (Stream stream : streams) {
            try {
                update(stream, documents);
            } catch (RuntimeException failure) {
                // The reader meets the same failure, with its message, when it asks for the document itself.
                LOG.debug("Could not update an event stream", failure);
                end(stream);
            }
        }
    }

    private void update(Stream stream, Map<String, String> documents) {
        if (!stream.connection.isOpen() || !gate.isSignedIn(stream.caller)) {
            end(stream);
        } else if (stream.unsentEvents.get() > 0) {
            skippedUpdates.incrementAndGet();
        } else {
            topics.forEach((topic, document) -> {
                if (stream.wanted.contains(topic)) {
                    stream.offer(topic, documents.computeIfAbsent(topic, absent -> ApiJson.write(document.get())));
                }
            });
        }
    }

    private void end(Stream stream) {
        streams.remove(stream);
        IoUtils.safeClose(stream.connection);
    }

    Map<String, Long> overflows() {
        return Map.of("event_streams", evictedStreams.get(), "event_updates", skippedUpdates.get());
    }

    private static final class Stream implements ServerSentEventConnection.EventCallback {
        final ServerSentEventConnection connection;
        final Set<String> wanted;
        final Gate.Caller caller;
        final AtomicInteger unsentEvents = new AtomicInteger();
        private final Map<String, String> lastSent = new HashMap<>();

        Stream(ServerSentEventConnection connection, Set<String> wanted, Gate.Caller caller) {
            this.connection = connection;
            this.wanted = wanted;
            this.caller = caller;
        }

        void offer(String topic, String document) {
            if (!document.equals(lastSent.put(topic, document))) {
                unsentEvents.incrementAndGet();
                connection.send(document, topic, null, this);
            }
        }

        @Override
        public void done(ServerSentEventConnection sender, String data, String event, String id) {
            unsentEvents.decrementAndGet();
        }

        @Override
        public void failed(ServerSentEventConnection sender, String data, String event, String id, IOException cause) {
            IoUtils.safeClose(connection);
        }
    }
}
