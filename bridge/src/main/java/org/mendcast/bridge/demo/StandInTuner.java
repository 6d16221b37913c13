package org.mendcast.bridge.demo;

import io.undertow.server.HttpServerExchange;
import io.undertow.server.handlers.BlockingHandler;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.mendcast.bridge.http.WebServer;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.settings.Network;
import org.mendcast.bridge.store.Json;

/**
 * One house's aerial, behind as much of an HDHomeRun's HTTP API as a bridge uses. Channel <i>n</i> is service <i>n</i>.
 * Every channel shows the same pictures with the same damage.
 */
final class StandInTuner implements AutoCloseable {
    static final String LOOPBACK = "127.0.0.1";

    private static final int TUNERS = 4;
    private static final String STREAM_PATH = "/auto/v";

    private final Air air;
    private final int house;
    private final List<String> channelNames;
    private final Semaphore idleTuners = new Semaphore(TUNERS);
    private final WebServer server;
    private volatile boolean closed;

    /** @param port 0 for any that is free */
    StandInTuner(Air air, int house, List<String> channelNames, int port) {
        this.air = air;
        this.house = house;
        this.channelNames = List.copyOf(channelNames);
        server = new WebServer(
                Network.literal(LOOPBACK).orElseThrow(), port, new BlockingHandler(this::answer), new Overflows());
    }

    int port() {
        return server.port();
    }

    String url() {
        return "hdhomerun://" + LOOPBACK + ":" + port();
    }

    int tunersInUse() {
        return TUNERS - idleTuners.availablePermits();
    }

    @Override
    public void close() {
        closed = true;
        server.close();
    }

    private void answer(HttpServerExchange exchange) throws IOException {
        String path = exchange.getRequestPath();
        switch (path) {
            case "/discover.json" -> send(exchange, description());
            case "/lineup.json" ->
                send(exchange, numbers().mapToObj(this::lineupEntry).toList());
            case "/status.json" ->
                send(exchange, numbers().mapToObj(this::signal).toList());
            case "/lineup_status.json" -> send(exchange, Map.of("ScanInProgress", 0, "ScanPossible", 1));
            case "/lineup.post" -> exchange.setStatusCode(StatusCodes.OK);
            default ->
                numbers()
                        .filter(number -> path.equals(STREAM_PATH + number))
                        .findFirst()
                        .ifPresentOrElse(
                                number -> stream(exchange, number),
                                () -> refuse(exchange, StatusCodes.NOT_FOUND, "801 Unknown Channel"));
        }
    }

    private IntStream numbers() {
        return IntStream.rangeClosed(1, channelNames.size());
    }

    private Map<String, Object> description() {
        return Map.of(
                "FriendlyName",
                "Demo aerial",
                "ModelNumber",
                "Simulated",
                "DeviceID",
                "DE30%04X".formatted(house),
                "TunerCount",
                TUNERS);
    }

    private Map<String, Object> lineupEntry(int number) {
        return Map.of(
                "GuideNumber",
                String.valueOf(number),
                "GuideName",
                channelNames.get(number - 1),
                "TransportStreamID",
                number,
                "ProgramNumber",
                number,
                "VideoCodec",
                "H264",
                "AudioCodec",
                "MPEG",
                "URL",
                "http://" + LOOPBACK + ":" + port() + STREAM_PATH + number);
    }

    private Map<String, Object> signal(int number) {
        int severity = air.weather().severityPercent();
        return Map.of(
                "VctNumber", String.valueOf(number),
                "SignalStrengthPercent", 90 - severity * 2 / 5,
                "SignalQualityPercent", 100 - severity * 7 / 10);
    }

    private void stream(HttpServerExchange exchange, int number) {
        if (!idleTuners.tryAcquire()) {
            refuse(exchange, StatusCodes.SERVICE_UNAVAILABLE, "805 All Tuners In Use");
            return;
        }
        try {
            exchange.setPersistent(false).getResponseHeaders().put(Headers.CONTENT_TYPE, "video/mpeg");
            air.play(house, number, exchange.getOutputStream(), () -> !closed);
        } catch (IOException hungUp) {
            // That is how a client gives a tuner back.
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        } finally {
            idleTuners.release();
        }
    }

    private static void send(HttpServerExchange exchange, Object document) throws IOException {
        exchange.getResponseHeaders().put(Headers.CONTENT_TYPE, "application/json");
        exchange.getOutputStream().write(Json.MAPPER.writeValueAsBytes(document));
    }

    private static void refuse(HttpServerExchange exchange, int status, String error) {
        exchange.setStatusCode(status).getResponseHeaders().put(HttpString.tryFromString("X-HDHomeRun-Error"), error);
    }
}
