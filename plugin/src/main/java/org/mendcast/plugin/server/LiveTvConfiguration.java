package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** A server's tuners and guides in its own order, kept as JSON so that fields unknown here survive a save. */
record LiveTvConfiguration(List<ObjectNode> tuners, List<ObjectNode> guides) {
    static final String TUNER_TYPE = "hdhomerun";
    static final String GUIDE_TYPE = "xmltv";

    static LiveTvConfiguration read(Api api) throws ServerException {
        String purpose = "read the Live TV settings";
        if (api.server().kind() == ServerKind.EMBY) {
            return new LiveTvConfiguration(
                    objects(api, api.call("GET", LiveTv.TUNERS, null, purpose)),
                    objects(api, api.call("GET", LiveTv.GUIDES, null, purpose)));
        }
        JsonNode settings = api.call("GET", "/System/Configuration/livetv", null, purpose);
        return new LiveTvConfiguration(
                objects(api, settings.path("TunerHosts")), objects(api, settings.path("ListingProviders")));
    }

    /** Found by any mark, since an address changes with the network and a DeviceID with the data folder. */
    List<ObjectNode> tunersOf(BridgeEntry bridge) {
        return tuners.stream()
                .filter(tuner -> has(tuner, "Type", TUNER_TYPE))
                .filter(tuner -> has(tuner, "DeviceId", bridge.deviceId()) || isAt(tuner, "Url", bridge.url()))
                .sorted(Comparator.comparing(tuner -> !has(tuner, "Id", bridge.tunerId())))
                .toList();
    }

    List<ObjectNode> guidesOf(BridgeEntry bridge) {
        List<String> urls = new ArrayList<>(List.of(bridge.guideUrl()));
        tunersOf(bridge).forEach(tuner -> urls.add(plain(tuner.path("Url").asText("")) + BridgeEntry.GUIDE_PATH));
        return guides.stream()
                .filter(guide -> has(guide, "Type", GUIDE_TYPE))
                .filter(guide -> urls.stream().anyMatch(url -> isAt(guide, "Path", url))
                        || (has(guide, "Id", bridge.guideId())
                                && guide.path("Path").asText("").endsWith(BridgeEntry.GUIDE_PATH)))
                .toList();
    }

    List<String> warnings(ServerKind kind, BridgeEntry bridge) {
        List<ObjectNode> own = tunersOf(bridge);
        List<String> warnings = new ArrayList<>();
        boolean ahead = true;
        for (ObjectNode tuner : tuners) {
            String named = "the tuner at " + Reply.text(tuner, "Url");
            if (own.contains(tuner)) {
                ahead = false;
            } else if (isAt(tuner, "Url", bridge.url() + "/playlist.m3u")) {
                warnings.add(kind.productName() + " also has Mendcast as an M3U tuner, so it lists each channel twice."
                        + " Remove one of the two.");
            } else if (has(tuner, "Type", TUNER_TYPE) && kind == ServerKind.EMBY) {
                warnings.add("Emby also uses " + named + " and lists its channels separately, without repair."
                        + " If Mendcast has that tuner, remove it from Emby.");
            } else if (has(tuner, "Type", TUNER_TYPE) && ahead) {
                warnings.add("Jellyfin has " + named + " ahead of Mendcast, so channels with the same number bypass"
                        + " repair. Remove that tuner in Dashboard > Live TV; added again, it becomes a fallback.");
            }
        }
        return warnings;
    }

    static boolean has(JsonNode object, String field, String value) {
        return !value.isEmpty() && object.path(field).asText("").equalsIgnoreCase(value);
    }

    private static boolean isAt(JsonNode object, String field, String url) {
        return plain(object.path(field).asText("")).equals(plain(url));
    }

    /** Servers take an address without its scheme. */
    private static String plain(String url) {
        return url.strip().toLowerCase(Locale.ROOT).replaceFirst("^http://", "").replaceFirst("/$", "");
    }

    /** Taking a strange answer for an empty list would add a duplicate. */
    private static List<ObjectNode> objects(Api api, JsonNode array) throws ServerException {
        if (!array.isArray()) {
            throw api.unintelligible("its list of tuners and guides");
        }
        return array.valueStream()
                .filter(JsonNode::isObject)
                .map(ObjectNode.class::cast)
                .toList();
    }
}
