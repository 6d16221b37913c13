package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.mendcast.plugin.server.ServerException.Reason;

/**
 * Adds the bridge to a server's Live TV and takes it out again. A POST without a known id adds an entry and one with it
 * replaces the whole entry, so each is read, edited and sent back: nothing is doubled, and channel mappings survive.
 */
public final class LiveTv {
    static final String TUNERS = "/LiveTv/TunerHosts";
    static final String GUIDES = "/LiveTv/ListingProviders";

    private final Api api;

    LiveTv(Api api) {
        this.api = api;
    }

    /** Safe to repeat, also after it failed half way. */
    public Registration register(BridgeEntry bridge) throws ServerException {
        LiveTvConfiguration before = LiveTvConfiguration.read(api);
        JsonNode tuner = saveTuner(bridge, before.tunersOf(bridge));
        String tunerId = idOf(tuner);
        String guideId = idOf(saveGuide(bridge, tunerId, before.guidesOf(bridge)));
        BridgeEntry saved = new BridgeEntry(bridge.url(), Reply.text(tuner, "DeviceId"), tunerId, guideId);
        try {
            refreshGuide();
        } catch (ServerException notAllowed) {
            // Tasks are for administrators, but each save above has started a refresh anyway.
            if (notAllowed.reason() != Reason.NO_RIGHTS) {
                throw notAllowed;
            }
        }
        return new Registration(saved, before.warnings(api.server().kind(), bridge));
    }

    /** Changes nothing, and fails if the tuner or the guide is gone. */
    public Registration check(BridgeEntry bridge) throws ServerException {
        LiveTvConfiguration now = LiveTvConfiguration.read(api);
        boolean hasTuner = !now.tunersOf(bridge).isEmpty();
        if (!hasTuner || now.guidesOf(bridge).isEmpty()) {
            throw new ServerException(
                    Reason.REFUSED,
                    api.server().label() + " no longer has Mendcast's " + (hasTuner ? "guide" : "tuner")
                            + ". Connect again to add it.");
        }
        return new Registration(bridge, now.warnings(api.server().kind(), bridge));
    }

    /** Removes the bridge's guide and tuner and no others, and tells whether there were any. */
    public boolean unregister(BridgeEntry bridge) throws ServerException {
        LiveTvConfiguration now = LiveTvConfiguration.read(api);
        List<ObjectNode> guides = now.guidesOf(bridge);
        List<ObjectNode> tuners = now.tunersOf(bridge);
        for (ObjectNode guide : guides) {
            delete(GUIDES, guide, "remove a guide");
        }
        for (ObjectNode tuner : tuners) {
            delete(TUNERS, tuner, "remove a tuner");
        }
        return !guides.isEmpty() || !tuners.isEmpty();
    }

    /** Makes the server read lineup and guide again. */
    public void refreshGuide() throws ServerException {
        String purpose = "refresh the guide";
        for (JsonNode task : api.call("GET", "/ScheduledTasks", null, purpose)) {
            if (LiveTvConfiguration.has(task, "Key", "RefreshGuide")) {
                api.call("POST", "/ScheduledTasks/Running/" + Api.encode(idOf(task)), null, purpose);
            }
        }
    }

    /** Ends the session. Not for an API key, which Jellyfin would delete. */
    public void signOut() throws ServerException {
        api.call("POST", "/Sessions/Logout", null, "sign out");
    }

    private JsonNode saveTuner(BridgeEntry bridge, List<ObjectNode> existing) throws ServerException {
        ObjectNode tuner = existing.isEmpty() ? newTuner() : existing.get(0).deepCopy();
        Reply reply = api.send("POST", TUNERS, tuner.put("Url", bridge.url()));
        if (reply.status() == Reply.SERVER_ERROR) {
            throw new ServerException(
                    Reason.REFUSED,
                    api.server().label() + " cannot reach Mendcast at " + bridge.url() + ". Check that Mendcast is"
                            + " running, and give its address as the server sees it: in a container, localhost is the"
                            + " container.");
        }
        JsonNode saved = api.require(reply, "add a tuner");
        String answeredId = Reply.text(saved, "DeviceId");
        if (!bridge.deviceId().isEmpty() && !answeredId.isEmpty() && !answeredId.equalsIgnoreCase(bridge.deviceId())) {
            if (existing.isEmpty()) {
                delete(TUNERS, saved, "remove a tuner");
            } else {
                api.send("POST", TUNERS, existing.get(0));
            }
            throw new ServerException(
                    Reason.REFUSED,
                    api.server().label() + " finds another tuner at " + bridge.url()
                            + ". Give this Mendcast's address as the server sees it.");
        }
        return saved;
    }

    private ObjectNode newTuner() throws ServerException {
        ObjectNode tuner = Transport.JSON.createObjectNode();
        if (api.server().kind() == ServerKind.EMBY) {
            Reply defaults = api.send("GET", TUNERS + "/Default/" + LiveTvConfiguration.TUNER_TYPE, null);
            if (defaults.isSuccess() && defaults.body() instanceof ObjectNode fields) {
                tuner.setAll(fields);
                tuner.remove("Id");
            }
        }
        // No limit: the server would count two channels of one multiplex as two tuners, and abandoned streams too.
        return tuner.put("Type", LiveTvConfiguration.TUNER_TYPE)
                .put("FriendlyName", "Mendcast")
                .put("TunerCount", 0)
                .put("AllowHWTranscoding", false);
    }

    private JsonNode saveGuide(BridgeEntry bridge, String tunerId, List<ObjectNode> existing) throws ServerException {
        ObjectNode guide = existing.isEmpty()
                ? Transport.JSON
                        .createObjectNode()
                        .put("Type", LiveTvConfiguration.GUIDE_TYPE)
                        .put("EnableAllTuners", false)
                : existing.get(0).deepCopy();
        ArrayNode enabled =
                guide.get("EnabledTuners") instanceof ArrayNode list ? list : guide.putArray("EnabledTuners");
        if (enabled.valueStream().noneMatch(id -> id.asText().equals(tunerId))) {
            enabled.add(tunerId);
        }
        return api.call("POST", GUIDES, guide.put("Path", bridge.guideUrl()), "add a guide");
    }

    private void delete(String path, JsonNode entry, String purpose) throws ServerException {
        api.call("DELETE", path + "?id=" + Api.encode(idOf(entry)), null, purpose);
    }

    private String idOf(JsonNode entry) throws ServerException {
        String id = Reply.text(entry, "Id");
        if (id.isEmpty()) {
            throw api.unintelligible("an entry's id");
        }
        return id;
    }
}
