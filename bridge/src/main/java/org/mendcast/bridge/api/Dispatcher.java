package org.mendcast.bridge.api;

import io.undertow.io.Receiver;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.Methods;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.bridge.api.RouteTable.Route;
import org.mendcast.bridge.login.LoginException;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.problem.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.IoUtils;
import org.xnio.XnioExecutor;

/**
 * Takes a request through the guards to its endpoint, and turns every refusal into a JSON error. The caller is checked
 * before the body is read, and the body is read without holding a thread, so a slow or huge upload costs nothing.
 */
final class Dispatcher implements HttpHandler {
    private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);
    private static final int BODY_TIMEOUT_SECONDS = 60;

    private final RouteTable routes;
    private final BrowserGuard guard;
    private final Gate gate;
    private final Executor workers;
    private final AtomicLong oversizedBodies;

    @FunctionalInterface
    private interface Step {
        HttpHandler next() throws LoginException;
    }

    Dispatcher(RouteTable routes, BrowserGuard guard, Gate gate, Executor workers, Overflows overflows) {
        this.routes = routes;
        this.guard = guard;
        this.gate = gate;
        this.workers = workers;
        this.oversizedBodies = overflows.counter("api_request_size");
    }

    /** Must be called on a worker. */
    @Override
    public void handleRequest(HttpServerExchange exchange) throws Exception {
        BrowserGuard.addHeaders(exchange);
        attempt(exchange, () -> route(exchange));
    }

    private HttpHandler route(HttpServerExchange exchange) {
        String path = exchange.isHostIncludedInRequestURI() ? exchange.getRequestPath() : exchange.getRequestURI();
        boolean reads = exchange.getRequestMethod().equals(Methods.GET)
                || exchange.getRequestMethod().equals(Methods.HEAD);
        String method = reads ? "GET" : exchange.getRequestMethod().toString();
        // Monitors call /health by any name, and it tells nothing.
        if (!path.equals("/health")) {
            guard.checkHost(exchange.getRequestHeaders());
        }
        if (!reads) {
            BrowserGuard.checkOrigin(exchange.getRequestHeaders());
        }
        List<String> otherMethods = new ArrayList<>();
        for (Route route : routes.all()) {
            Optional<String> id = route.match(path);
            if (id.isPresent() && route.method().equals(method)) {
                gate.check(route.access(), gate.caller(exchange));
                return admitted -> receive(admitted, route, id.get());
            }
            id.ifPresent(matched -> otherMethods.add(route.method()));
        }
        if (!otherMethods.isEmpty()) {
            String allowed = String.join(", ", otherMethods);
            exchange.getResponseHeaders().put(Headers.ALLOW, allowed);
            throw new ApiException(StatusCodes.METHOD_NOT_ALLOWED, "This address takes " + allowed + ".");
        }
        if (path.startsWith("/api/")) {
            throw ApiException.notFound("There is no such route. /api/openapi.json lists them.");
        }
        // No body: a media server that asks for a stream at a wrong address would take one for video.
        return (reads ? PageFiles.find(path) : Optional.<HttpHandler>empty())
                .orElse(unknown -> unknown.setStatusCode(StatusCodes.NOT_FOUND));
    }

    private void receive(HttpServerExchange exchange, Route route, String id) throws Exception {
        if (exchange.isRequestComplete()) {
            attempt(exchange, () -> route.endpoint().answer(new Request(exchange, id, new byte[0])));
            return;
        }
        XnioExecutor.Key timeout = exchange.getIoThread()
                .executeAfter(
                        () -> IoUtils.safeClose(exchange.getConnection()), BODY_TIMEOUT_SECONDS, TimeUnit.SECONDS);
        Receiver receiver = exchange.getRequestReceiver();
        receiver.setMaxBufferSize(route.maxBodyBytes());
        receiver.receiveFullBytes(
                (received, body) -> {
                    timeout.remove();
                    Step answer = () -> route.endpoint().answer(new Request(exchange, id, body));
                    received.dispatch(workers, (HttpHandler) resumed -> attempt(resumed, answer));
                },
                (failed, failure) -> {
                    timeout.remove();
                    refuseBody(failed, route, failure);
                });
    }

    private void refuseBody(HttpServerExchange exchange, Route route, IOException failure) {
        if (!(failure instanceof Receiver.RequestToLargeException)) {
            IoUtils.safeClose(exchange.getConnection());
            return;
        }
        oversizedBodies.incrementAndGet();
        String message = "The request is larger than " + route.maxBodyBytes() / 1024 + " KiB. Check what you send.";
        exchange.dispatch(workers, Reply.error(StatusCodes.REQUEST_ENTITY_TOO_LARGE, message));
    }

    private static void attempt(HttpServerExchange exchange, Step step) throws Exception {
        HttpHandler reply;
        try {
            reply = step.next();
        } catch (ApiException refused) {
            reply = Reply.error(refused.status(), refused.getMessage());
        } catch (Refusal refused) {
            reply = Reply.error(StatusCodes.UNPROCESSABLE_ENTITY, refused.getMessage());
        } catch (LoginException refused) {
            reply = refusedLogin(exchange, refused);
        } catch (RuntimeException bug) {
            LOG.error("Could not answer a request to the API", bug);
            reply = Reply.error(
                    StatusCodes.INTERNAL_SERVER_ERROR,
                    "Mendcast failed to do that. Its log has the details to report.");
        }
        reply.handleRequest(exchange);
    }

    private static HttpHandler refusedLogin(HttpServerExchange exchange, LoginException refused) {
        if (!refused.retryAfter().isZero()) {
            exchange.getResponseHeaders()
                    .put(Headers.RETRY_AFTER, refused.retryAfter().toSeconds());
        }
        int status = switch (refused.kind()) {
            case WRONG_SECRET -> StatusCodes.UNAUTHORIZED;
            case TOO_MANY_TRIES -> StatusCodes.TOO_MANY_REQUESTS;
            case WRONG_STATE -> StatusCodes.CONFLICT;
        };
        return Reply.error(status, refused.getMessage());
    }
}
