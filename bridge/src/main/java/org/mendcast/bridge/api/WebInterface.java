package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.settings.SettingTable;

/**
 * The page, the API, {@code /metrics} and {@code /health}. It has threads of its own, so that no load on it can delay
 * the start of a stream, and it builds nothing until its first request.
 */
public final class WebInterface implements HttpHandler, AutoCloseable {
    private static final int WORKERS = 6;

    /** Beyond this Undertow answers 503. */
    private static final int MAX_WAITING_REQUESTS = 256;

    private final Parts parts;
    private final RouteTable routes = new RouteTable();
    private final ThreadPoolExecutor workers;
    private final ScheduledExecutorService publisher =
            Executors.newSingleThreadScheduledExecutor(Threads.named("events"));
    private @Nullable Dispatcher dispatcher;

    public WebInterface(Parts parts) {
        this.parts = parts;
        AtomicLong refusedRequests = parts.node().overflows().counter("api_waiting_requests");
        workers = new ThreadPoolExecutor(
                WORKERS,
                WORKERS,
                30,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(MAX_WAITING_REQUESTS),
                Threads.named("api"),
                (request, pool) -> {
                    refusedRequests.incrementAndGet();
                    throw new RejectedExecutionException();
                });
        workers.allowCoreThreadTimeOut(true);
    }

    @Override
    public void handleRequest(HttpServerExchange exchange) {
        exchange.dispatch(workers, (HttpHandler) onWorker -> dispatcher().handleRequest(onWorker));
    }

    @Override
    public void close() {
        publisher.shutdownNow();
        workers.shutdownNow();
    }

    List<RouteTable.Route> routes() {
        dispatcher();
        return routes.all();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Publishing catches its own failures, and ends with the executor.
    private synchronized Dispatcher dispatcher() {
        if (dispatcher == null) {
            Node node = parts.node();
            Gate gate = new Gate(parts.logins(), new Requests(node.settings()), parts.demo() != null);
            EventStreams events = new EventStreams(routes.topics(), gate);
            Endpoints.addAll(routes, parts, gate, events);
            node.overflows().include(events::overflows);
            node.overflows().include(parts.logins()::overflows);
            publisher.scheduleWithFixedDelay(events::publish, 0, EventStreams.INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
            BrowserGuard guard = new BrowserGuard(() -> node.settings().get(SettingTable.HOST_NAMES));
            dispatcher = new Dispatcher(routes, guard, gate, workers, node.overflows());
        }
        return dispatcher;
    }
}
