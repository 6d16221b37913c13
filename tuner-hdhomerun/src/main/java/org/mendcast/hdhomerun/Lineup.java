package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.TunerChannel;

/** A device's {@code lineup.json}: its channels, and how to ask for each. */
final class Lineup {
    private static final int STREAM_PORT = 5004;
    private static final long MAX_FREQUENCY_HZ = 3_000_000_000L;
    private static final Pattern ATSC3_NUMBER = Pattern.compile("1\\d\\d\\.\\d+");

    /**
     * The host of the lineup's URL is left out: it may be a {@code .local} name or an address that the device no longer
     * has, and a tuner has no business sending us to other machines.
     */
    record Entry(TunerChannel channel, int port, String target) {}

    private final Map<String, Entry> byNumber = new LinkedHashMap<>();

    /** Entries without a number are passed over, and of two with one number the first counts. */
    Lineup(JsonNode document, Description device, boolean wholeMultiplexes) {
        for (JsonNode item : document) {
            String number = Json.text(item, "GuideNumber");
            if (!number.isEmpty()) {
                byNumber.putIfAbsent(number, entry(channel(item, number, device, wholeMultiplexes), item));
            }
        }
    }

    List<TunerChannel> channels() {
        return byNumber.values().stream().map(Entry::channel).toList();
    }

    Optional<Entry> find(String number) {
        return Optional.ofNullable(byNumber.get(number));
    }

    static boolean isWholeMultiplex(TunerChannel channel) {
        return channel.multiplex().startsWith("ch");
    }

    private static TunerChannel channel(JsonNode item, String number, Description device, boolean wholeMultiplexes) {
        String name = Json.text(item, "GuideName");
        String video = Json.text(item, "VideoCodec");
        String audio = Json.text(item, "AudioCodec");
        long frequencyHz = Json.number(item, "Frequency", MAX_FREQUENCY_HZ, 0);
        int program = (int) Json.number(item, "ProgramNumber", 0xFFFF, 0);
        boolean rebuilt = isAtsc3(item, number, device);
        boolean whole = wholeMultiplexes && frequencyHz > 0 && program > 0 && !rebuilt && !device.cableCard();
        return new TunerChannel(
                number,
                name.isEmpty() ? number : name,
                whole ? "ch" + frequencyHz : "v" + number,
                frequencyHz,
                (int) Json.number(item, "TransportStreamID", 0xFFFF, TunerChannel.UNKNOWN),
                whole ? program : TunerChannel.UNKNOWN,
                video.isEmpty() && !audio.isEmpty(),
                Json.flag(item, "HD"),
                Json.flag(item, "DRM") || hasTag(item, "drm"),
                !rebuilt,
                video,
                audio);
    }

    /** ATSC 3.0 is not a transport stream on the air: the device makes one up, for one service at a time. */
    private static boolean isAtsc3(JsonNode item, String number, Description device) {
        String modulation = Json.text(item, "Modulation").toLowerCase(Locale.ROOT);
        if (!modulation.isEmpty()) {
            return modulation.contains("atsc3");
        }
        return device.atsc3()
                && (Json.text(item, "AudioCodec").equalsIgnoreCase("AC4")
                        || ATSC3_NUMBER.matcher(number).matches());
    }

    private static boolean hasTag(JsonNode item, String tag) {
        return Pattern.compile("\\s*,\\s*")
                .splitAsStream(Json.text(item, "Tags"))
                .anyMatch(tag::equalsIgnoreCase);
    }

    private static Entry entry(TunerChannel channel, JsonNode item) {
        try {
            URI url = new URI(new URI(item.path("URL").asText("").strip()).toASCIIString());
            if ("http".equalsIgnoreCase(url.getScheme()) && url.getHost() != null && url.getPort() <= 0xFFFF) {
                String query = url.getRawQuery() == null ? "" : "?" + url.getRawQuery();
                return new Entry(
                        channel, url.getPort() < 0 ? Endpoint.HTTP_PORT : url.getPort(), url.getRawPath() + query);
            }
        } catch (URISyntaxException e) {
            // Every model serves the form below, whatever its lineup says.
        }
        return new Entry(channel, STREAM_PORT, "/auto/v" + URLEncoder.encode(channel.number(), StandardCharsets.UTF_8));
    }
}
