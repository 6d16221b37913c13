package org.mendcast.plugin.face;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URLEncoder;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.mendcast.plugin.text.PlainText;

/** Writes the documents of a tuner. A {@code baseUrl} is absolute and has no slash at its end. */
public final class TunerFace {
    public static final String JSON_TYPE = "application/json; charset=utf-8";
    public static final String XML_TYPE = "application/xml; charset=utf-8";
    public static final String PLAYLIST_TYPE = "audio/x-mpegurl; charset=utf-8";

    /** Jellyfin asks any model with "HDTC" in its name to transcode. */
    static final String MODEL_NUMBER = "HDHR5-4DT";

    private static final String FIRMWARE_NAME = "hdhomerun5_dvbt";
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private TunerFace() {}

    public static String discoverJson(TunerIdentity tuner, String baseUrl) {
        return JSON.objectNode()
                .put("FriendlyName", PlainText.line(tuner.friendlyName()))
                .put("Manufacturer", "Mendcast")
                .put("ModelNumber", MODEL_NUMBER)
                .put("FirmwareName", FIRMWARE_NAME)
                .put("FirmwareVersion", tuner.version())
                .put("DeviceID", tuner.deviceId())
                .put("DeviceAuth", "mendcast")
                .put("TunerCount", tuner.tunerCount())
                .put("BaseURL", baseUrl)
                .put("LineupURL", baseUrl + "/lineup.json")
                .toString();
    }

    public static String lineupJson(List<ListedChannel> channels, String baseUrl) {
        ArrayNode lineup = JSON.arrayNode();
        for (ListedChannel channel : channels) {
            ObjectNode entry =
                    lineup.addObject().put("GuideNumber", channel.number()).put("GuideName", nameOf(channel));
            if (!channel.videoCodec().isEmpty()) {
                entry.put("VideoCodec", channel.videoCodec());
            }
            if (!channel.audioCodec().isEmpty()) {
                entry.put("AudioCodec", channel.audioCodec());
            }
            if (channel.highDefinition()) {
                entry.put("HD", 1);
            }
            if (channel.favourite()) {
                entry.put("Favorite", 1);
            }
            entry.put("URL", baseUrl + "/auto/v" + inPath(channel.number()));
        }
        return lineup.toString();
    }

    /** The status while no scan runs. Plex is reported to find no channels unless a scan is possible. */
    public static String lineupStatusJson() {
        ObjectNode status = JSON.objectNode()
                .put("ScanInProgress", 0)
                .put("ScanPossible", 1)
                .put("Source", "Cable");
        status.putArray("SourceList").add("Cable");
        return status.toString();
    }

    public static String scanningStatusJson(int percent, int channelsFound) {
        return JSON.objectNode()
                .put("ScanInProgress", 1)
                .put("Progress", percent)
                .put("Found", channelsFound)
                .toString();
    }

    /** The UPnP description. Plex is reported to look for this manufacturer. */
    public static String deviceXml(TunerIdentity tuner, String baseUrl) {
        return String.join(
                "\n",
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>",
                "<root xmlns=\"urn:schemas-upnp-org:device-1-0\">",
                "  <specVersion><major>1</major><minor>0</minor></specVersion>",
                "  <URLBase>" + PlainText.xml(baseUrl) + "</URLBase>",
                "  <device>",
                "    <deviceType>urn:schemas-upnp-org:device:MediaServer:1</deviceType>",
                "    <friendlyName>" + PlainText.xml(tuner.friendlyName()) + "</friendlyName>",
                "    <manufacturer>Silicondust</manufacturer>",
                "    <modelName>" + MODEL_NUMBER + "</modelName>",
                "    <modelNumber>" + MODEL_NUMBER + "</modelNumber>",
                "    <serialNumber>" + PlainText.xml(tuner.deviceId()) + "</serialNumber>",
                "    <UDN>" + uniqueDeviceName(tuner.deviceId()) + "</UDN>",
                "  </device>",
                "</root>",
                "");
    }

    /** The {@code uuid:…} of device.xml, which SSDP announcements must repeat. */
    public static String uniqueDeviceName(String deviceId) {
        return "uuid:" + UUID.nameUUIDFromBytes(("mendcast:" + deviceId).getBytes(UTF_8));
    }

    /** Stream URLs are {@code /stream/<number>.ts}: Jellyfin shares a connection only if the path ends in ".ts". */
    public static String playlistM3u(List<ListedChannel> channels, String baseUrl) {
        return playlistM3u(channels, baseUrl, channel -> "");
    }

    /** {@code logoUrls} gives an empty string for a channel that has none. */
    public static String playlistM3u(
            List<ListedChannel> channels, String baseUrl, Function<ListedChannel, String> logoUrls) {
        String guideUrl = baseUrl + "/xmltv.xml";
        StringBuilder out = new StringBuilder("#EXTM3U");
        out.append(attribute("url-tvg", guideUrl) + attribute("x-tvg-url", guideUrl) + "\n");
        for (ListedChannel channel : channels) {
            String logoUrl = logoUrls.apply(channel).replace(",", "%2C").replace("\"", "%22");
            out.append("#EXTINF:-1")
                    .append(attribute("channel-id", channel.number()))
                    .append(attribute("tvg-id", channel.number()))
                    .append(attribute("tvg-chno", channel.number()))
                    .append(attribute("tvg-name", nameOf(channel)))
                    .append(logoUrl.isEmpty() ? "" : attribute("tvg-logo", logoUrl))
                    .append(attribute("group-title", channel.radio() ? "Radio" : "TV"))
                    .append(channel.radio() ? attribute("radio", "true") : "")
                    .append("," + inPlaylist(nameOf(channel)) + "\n")
                    .append(baseUrl + "/stream/" + inPath(channel.number()) + ".ts\n");
        }
        return out.toString();
    }

    /** The name to show, which is never empty. */
    public static String nameOf(ListedChannel channel) {
        String name = PlainText.line(channel.name());
        return name.isEmpty() ? "Channel " + channel.number() : name;
    }

    private static String attribute(String name, String value) {
        return " " + name + "=\"" + inPlaylist(value) + "\"";
    }

    /** M3U has no escapes, and players split a line at its first comma or its last, so look-alikes stand in. */
    private static String inPlaylist(String text) {
        return PlainText.line(text).replace('"', '\'').replace(',', '‚');
    }

    private static String inPath(String number) {
        return URLEncoder.encode(number, UTF_8).replace("+", "%20");
    }
}
