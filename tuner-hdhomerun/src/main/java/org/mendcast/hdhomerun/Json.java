package org.mendcast.hdhomerun;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.time.Duration;
import org.apache.hc.core5.http.Method;
import org.mendcast.engine.tuner.TunerText;

/** Fetches a device's documents and reads their fields, which firmwares and emulators type in several ways. */
final class Json {
    /** A cable lineup of 2,000 channels with tuning details takes about 500 kB. */
    private static final int MAX_DOCUMENT_BYTES = 4 << 20;

    private static final ObjectMapper MAPPER = new ObjectMapper();

    private Json() {}

    /** The document, or a missing node if the device answers with an error status or with something else than JSON. */
    static JsonNode fetch(Endpoint endpoint, String target, Duration patience) throws IOException {
        try (HttpExchange exchange = HttpExchange.send(Method.GET, endpoint, target, patience)) {
            return exchange.succeeded()
                    ? parse(exchange.readAll(MAX_DOCUMENT_BYTES, patience))
                    : MissingNode.getInstance();
        }
    }

    static JsonNode parse(byte[] document) {
        try {
            return MAPPER.readTree(TunerText.decode(document));
        } catch (JsonProcessingException e) {
            // Dropped rather than logged: the message quotes the document, which may hold the DeviceAuth credential.
            return MissingNode.getInstance();
        }
    }

    static String text(JsonNode object, String field) {
        return TunerText.oneLine(object.path(field).asText(""));
    }

    /** The field if it is a number from 0 to {@code max}, else {@code absent}. */
    static long number(JsonNode object, String field, long max, long absent) {
        long value = object.path(field).asLong(-1);
        return value >= 0 && value <= max ? value : absent;
    }

    static boolean flag(JsonNode object, String field) {
        JsonNode value = object.path(field);
        return value.asBoolean() || value.asInt() != 0;
    }
}
