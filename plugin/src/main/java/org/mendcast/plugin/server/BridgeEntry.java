package org.mendcast.plugin.server;

/**
 * The marks by which the bridge's own tuner and guide are known among a server's. All but the URL may be empty.
 *
 * @param url the bridge as the server reaches it, with no slash at its end
 * @param tunerId the server's id for the tuner, from an earlier registration
 * @param guideId the server's id for the guide, from an earlier registration
 */
public record BridgeEntry(String url, String deviceId, String tunerId, String guideId) {
    static final String GUIDE_PATH = "/xmltv.xml";

    String guideUrl() {
        return url + GUIDE_PATH;
    }
}
