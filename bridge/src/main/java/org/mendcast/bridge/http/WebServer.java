package org.mendcast.bridge.http;

import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.ServerConnection;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.problem.Refusal;
import org.xnio.Options;

/** Undertow on one port, sized for a small box, with a limit on everything that a client controls. */
public final class WebServer implements AutoCloseable {
    static final int MAX_CONNECTIONS = 1000;
    static final int MAX_HEADER_BYTES = 32 << 10;
    static final long MAX_BODY_BYTES = 8L << 20;
    private static final int REQUEST_HEAD_TIMEOUT_MILLIS = 10_000;
    private static final int IDLE_TIMEOUT_MILLIS = 30_000;
    private static final int WORKER_THREADS = 8;
    private static final int BUFFER_BYTES = 16 << 10;

    static {
        System.setProperty("org.jboss.logging.provider", "slf4j");
    }

    private final Undertow undertow;
    private final HttpHandler routes;
    private final AtomicLong refusedConnections;
    private final AtomicLong refusedBodies;
    private final Set<ServerConnection> connections = ConcurrentHashMap.newKeySet();

    /** @throws Refusal if the port cannot be had */
    public WebServer(InetAddress address, int port, HttpHandler routes, Overflows overflows) {
        this.routes = routes;
        refusedConnections = overflows.counter("http_connections");
        refusedBodies = overflows.counter("http_request_size");
        undertow = Undertow.builder()
                .addHttpListener(port, address.getHostAddress())
                .setIoThreads(1)
                .setWorkerThreads(WORKER_THREADS)
                .setWorkerOption(Options.THREAD_DAEMON, true)
                .setBufferSize(BUFFER_BYTES)
                .setDirectBuffers(true)
                // Room above the limit, so that the excess is told 503 at once instead of waiting in the backlog.
                .setWorkerOption(Options.CONNECTION_HIGH_WATER, MAX_CONNECTIONS + 200)
                .setSocketOption(Options.CONNECTION_HIGH_WATER, MAX_CONNECTIONS + 200)
                .setSocketOption(Options.CONNECTION_LOW_WATER, MAX_CONNECTIONS + 200)
                .setSocketOption(Options.KEEP_ALIVE, true)
                .setServerOption(UndertowOptions.MAX_HEADER_SIZE, MAX_HEADER_BYTES)
                .setServerOption(UndertowOptions.MAX_ENTITY_SIZE, MAX_BODY_BYTES)
                .setServerOption(UndertowOptions.REQUEST_PARSE_TIMEOUT, REQUEST_HEAD_TIMEOUT_MILLIS)
                .setServerOption(UndertowOptions.NO_REQUEST_TIMEOUT, IDLE_TIMEOUT_MILLIS)
                .setServerOption(UndertowOptions.SHUTDOWN_TIMEOUT, 1000)
                .setHandler(this::admit)
                .build();
        try {
            undertow.start();
        } catch (RuntimeException failure) {
            if (failure.getCause() instanceof IOException cause) {
                throw new Refusal(explain(address.getHostAddress(), port, String.valueOf(cause.getMessage())), failure);
            }
            throw failure;
        }
    }

    public int port() {
        return ((InetSocketAddress) undertow.getListenerInfo().get(0).getAddress()).getPort();
    }

    @Override
    public void close() {
        undertow.stop();
    }

    private void admit(HttpServerExchange exchange) throws Exception {
        if (connections.add(exchange.getConnection())) {
            exchange.getConnection().addCloseListener(connections::remove);
            if (connections.size() > MAX_CONNECTIONS) {
                refusedConnections.incrementAndGet();
                exchange.setPersistent(false).setStatusCode(StatusCodes.SERVICE_UNAVAILABLE);
                return;
            }
        }
        if (exchange.getRequestContentLength() > MAX_BODY_BYTES) {
            refusedBodies.incrementAndGet();
            exchange.setPersistent(false).setStatusCode(StatusCodes.REQUEST_ENTITY_TOO_LARGE);
            return;
        }
        routes.handleRequest(exchange);
    }

    private static String explain(String address, int port, String reason) {
        if (reason.contains("in use")) {
            return "TCP port " + port + " is in use. Stop the program that has it, or choose another --http-port.";
        }
        if (reason.contains("Permission denied")) {
            return "This user may not open TCP port " + port + ". Choose an --http-port above 1023.";
        }
        return "Cannot listen on " + address + " port " + port + " (" + reason
                + "). Give --bind one of this machine's addresses.";
    }
}
