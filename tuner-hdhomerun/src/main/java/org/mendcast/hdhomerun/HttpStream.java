package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerStream;

/** A stream that a device sends over HTTP. The tuner is ours for as long as the connection stays open. */
final class HttpStream implements TunerStream {
    private static final Duration STATUS_PATIENCE = Duration.ofSeconds(1);

    private final HttpExchange exchange;
    private final InputStream body;
    private final Endpoint device;
    private final TunerChannel channel;
    private final String resource;

    HttpStream(HttpExchange exchange, Endpoint device, TunerChannel channel) throws IOException {
        this.exchange = exchange;
        this.body = exchange.endlessBody();
        this.device = device;
        this.channel = channel;
        this.resource = exchange.header("X-HDHomeRun-Resource").strip();
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        return body.read(buffer, offset, length);
    }

    @Override
    public Optional<Signal> signal() {
        try {
            for (JsonNode tuner : Json.fetch(device, "/status.json", STATUS_PATIENCE)) {
                if (isOurs(tuner)) {
                    return signalOf(tuner);
                }
            }
        } catch (IOException e) {
            // The stream itself shows whether the device is gone.
        }
        return Optional.empty();
    }

    /** Old firmware does not name the tuner that it gave us, but any tuner on our channel has the same signal. */
    private boolean isOurs(JsonNode tuner) {
        if (!resource.isEmpty()) {
            return resource.equals(Json.text(tuner, "Resource"));
        }
        return channel.number().equals(Json.text(tuner, "VctNumber"))
                || channel.frequencyHz() == Json.number(tuner, "Frequency", Long.MAX_VALUE, -1);
    }

    private static Optional<Signal> signalOf(JsonNode tuner) {
        int strength = (int) Json.number(tuner, "SignalStrengthPercent", 100, Signal.UNKNOWN);
        int quality = (int) Json.number(tuner, "SignalQualityPercent", 100, Signal.UNKNOWN);
        return strength == Signal.UNKNOWN && quality == Signal.UNKNOWN
                ? Optional.empty()
                : Optional.of(new Signal(quality > 0, strength, quality));
    }

    @Override
    public void close() {
        exchange.close();
    }
}
