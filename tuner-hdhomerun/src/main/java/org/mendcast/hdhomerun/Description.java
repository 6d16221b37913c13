package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mendcast.engine.tuner.DeviceInfo;

/**
 * What {@code discover.json} says, without the DeviceAuth credential.
 *
 * @param legacy it has no lineup and no HTTP streams, only the control protocol and RTP
 * @param cableCard it decrypts, and only when asked for a channel by number
 * @param transcoder it re-encodes the video unless told not to
 * @param atsc3 some of its tuners receive ATSC 3.0
 * @param bridgeIds if it is a Mendcast, its own ID and those of the bridges that it takes streams from
 */
record Description(
        DeviceInfo info, boolean legacy, boolean cableCard, boolean transcoder, boolean atsc3, Set<String> bridgeIds) {
    private static final int MAX_TUNERS = 64;
    private static final int USUAL_TUNERS = 2;
    private static final int MAX_BRIDGES = 256;

    static Description ofLegacy(DeviceInfo info) {
        return new Description(info, /* legacy= */ true, false, false, false, Set.of());
    }

    static Optional<Description> parse(JsonNode document) {
        String id = Json.text(document, "DeviceID").toUpperCase(Locale.ROOT);
        if (id.isEmpty()) {
            return Optional.empty();
        }
        String name = Json.text(document, "FriendlyName");
        String model = Json.text(document, "ModelNumber");
        String firmware = Json.text(document, "FirmwareName");
        int tuners = (int) Json.number(document, "TunerCount", MAX_TUNERS, 0);
        return Optional.of(new Description(
                new DeviceInfo(id, name.isEmpty() ? "HDHomeRun" : name, model, tuners == 0 ? USUAL_TUNERS : tuners),
                Json.flag(document, "Legacy"),
                Json.flag(document, "ConditionalAccess") || firmware.contains("cablecard"),
                model.startsWith("HDTC") || firmware.startsWith("hdhomeruntc"),
                firmware.contains("atsc3"),
                bridgeIds(id, document)));
    }

    private static Set<String> bridgeIds(String id, JsonNode document) {
        if (!Json.text(document, "Manufacturer").equals("Mendcast")) {
            return Set.of();
        }
        Stream<String> upstream = document.path("UpstreamDeviceIDs")
                .valueStream()
                .map(item -> item.asText("").toUpperCase(Locale.ROOT))
                .filter(item -> item.matches("[0-9A-F]{8}"));
        return Stream.concat(Stream.of(id), upstream).limit(MAX_BRIDGES).collect(Collectors.toUnmodifiableSet());
    }
}
