package org.mendcast.plugin.server;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.extension.ResponseDefinitionTransformerV2;
import com.github.tomakehurst.wiremock.http.Request;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.module.ModuleDescriptor.Version;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Jellyfin or Emby on loopback that keeps state and has each version's rules: which headers it takes, who may add a
 * tuner, that a POST adds or replaces a whole entry, and that it calls the tuner back before saving it.
 */
public final class FakeMediaServer implements AutoCloseable {
    public static final String API_KEY = "0123456789abcdef0123456789abcdef";
    public static final String ADMIN = "admin";
    /** May manage Live TV, but is no administrator. */
    public static final String MANAGER = "manager";

    public static final String GUEST = "guest";
    public static final String PASSWORD = "pässword \"1\"";
    public static final String QUICK_CONNECT_CODE = "493817";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String QUICK_CONNECT_SECRET = "A1B2C3";

    private final boolean emby;
    private final String version;
    private final WireMockServer http;
    private final ArrayNode tuners = JSON.createArrayNode();
    private final ArrayNode guides = JSON.createArrayNode();
    private final Map<String, String> usersByToken = new HashMap<>();
    private String id = UUID.randomUUID().toString();
    private String baseUrl = "";
    private int startingReplies;
    private boolean quickConnectEnabled = true;
    private boolean quickConnectPending;
    private String approver;
    private int refreshes;

    private FakeMediaServer(boolean emby, String version) {
        this.emby = emby;
        this.version = version;
        http = new WireMockServer(options()
                .bindAddress("127.0.0.1")
                .dynamicPort()
                .containerThreads(8)
                .jettyAcceptors(1)
                .extensions(new Behaviour()));
        http.start();
        http.stubFor(any(anyUrl()).atPriority(10).willReturn(aResponse().withTransformers("media-server")));
    }

    public static FakeMediaServer jellyfin(String version) {
        return new FakeMediaServer(false, version);
    }

    public static FakeMediaServer emby() {
        return new FakeMediaServer(true, "4.8.11.0");
    }

    /** The address without any base URL. */
    public String url() {
        return "http://127.0.0.1:" + http.port();
    }

    /** For stubs that override the usual behaviour, and for checking requests. */
    public WireMockServer wireMock() {
        return http;
    }

    public synchronized void setBaseUrl(String path) {
        baseUrl = path;
    }

    public synchronized void beStartingFor(int replies) {
        startingReplies = replies;
    }

    public synchronized void reinstall() {
        id = UUID.randomUUID().toString();
    }

    public synchronized void disableQuickConnect() {
        quickConnectEnabled = false;
    }

    public synchronized void approveQuickConnect(String user) {
        approver = user;
    }

    public synchronized void expireQuickConnect() {
        quickConnectPending = false;
    }

    /** The live list: tests edit it as a user would in the dashboard. */
    public synchronized ArrayNode tuners() {
        return tuners;
    }

    public synchronized ArrayNode guides() {
        return guides;
    }

    public synchronized int refreshes() {
        return refreshes;
    }

    public synchronized int sessions() {
        return usersByToken.size();
    }

    @Override
    public void close() {
        http.stop();
    }

    private synchronized ResponseDefinitionBuilder answer(Request request) throws IOException {
        if (startingReplies > 0) {
            startingReplies--;
            return status(503);
        }
        String path = URI.create(request.getUrl()).getPath();
        if (!path.startsWith(baseUrl + "/")) {
            return status(302).withHeader("Location", baseUrl + "/web/");
        }
        path = path.substring(baseUrl.length());
        if (path.startsWith("/emby/") && (emby || !isAtLeast("12"))) {
            path = path.substring("/emby".length());
        } else if (emby) {
            return status(404);
        }
        String call = request.getMethod() + " " + path;
        JsonNode body = JSON.readTree(request.getBody());
        if (call.equals("GET /System/Info/Public")) {
            ObjectNode info = JSON.createObjectNode().put("Id", id).put("ServerName", "Living room");
            info.put("Version", version);
            return json(emby ? info : info.put("ProductName", "Jellyfin Server").put("StartupWizardCompleted", true));
        }
        return path.startsWith("/Users/") || path.startsWith("/QuickConnect/")
                ? signIn(call, request, body)
                : signedIn(call, request, body);
    }

    private ResponseDefinitionBuilder signIn(String call, Request request, JsonNode body) {
        if (List.of("Client", "Device", "DeviceId", "Version").stream()
                .anyMatch(name -> authorization(request, name).isEmpty())) {
            return status(400);
        }
        if (call.equals("POST /Users/AuthenticateByName")) {
            String user = body.path("Username").asText();
            return List.of(ADMIN, MANAGER, GUEST).contains(user)
                            && body.path("Pw").asText().equals(PASSWORD)
                    ? openSession(user)
                    : status(401);
        }
        if (emby || !quickConnectEnabled) {
            return status(emby ? 404 : 401);
        }
        if (call.equals("POST /QuickConnect/Initiate")) {
            quickConnectPending = true;
            return json(Map.of("Code", QUICK_CONNECT_CODE, "Secret", QUICK_CONNECT_SECRET, "Authenticated", false));
        }
        if (call.equals("GET /QuickConnect/Connect")
                && quickConnectPending
                && request.queryParameter("secret").firstValue().equals(QUICK_CONNECT_SECRET)) {
            return json(Map.of("Authenticated", approver != null));
        }
        boolean approved = approver != null && body.path("Secret").asText().equals(QUICK_CONNECT_SECRET);
        return call.equals("POST /Users/AuthenticateWithQuickConnect") && approved
                ? openSession(approver)
                : status(404);
    }

    private ResponseDefinitionBuilder signedIn(String call, Request request, JsonNode body) {
        String token = authorization(request, "Token");
        if (takesLegacyHeaders() && request.containsHeader("X-Emby-Token")) {
            token = request.getHeader("X-Emby-Token");
        }
        String user = token.equals(API_KEY) ? ADMIN : usersByToken.get(token);
        if (user == null) {
            return status(401);
        }
        if (call.equals("POST /Sessions/Logout")) {
            usersByToken.remove(token);
            return status(204);
        }
        if (call.equals("GET /System/Configuration/livetv") && !emby) {
            return json(Map.of("TunerHosts", tuners, "ListingProviders", guides));
        }
        boolean mayManage = user.equals(MANAGER) && call.contains("/LiveTv/") && !emby && !isAtLeast("10.11.7");
        if (!user.equals(ADMIN) && !mayManage) {
            return status(403);
        }
        return switch (call) {
            case "GET /LiveTv/TunerHosts" -> emby ? json(tuners) : status(405);
            case "GET /LiveTv/ListingProviders" -> emby ? json(guides) : status(405);
            case "GET /LiveTv/TunerHosts/Default/hdhomerun" ->
                emby ? json(Map.of("Type", "hdhomerun", "AllowMappingByNumber", true)) : status(404);
            case "POST /LiveTv/TunerHosts" -> saveTuner((ObjectNode) body);
            case "POST /LiveTv/ListingProviders" -> save(guides, withDefault((ObjectNode) body, "EnableAllTuners"));
            case "DELETE /LiveTv/TunerHosts" -> delete(tuners, request);
            case "DELETE /LiveTv/ListingProviders" -> delete(guides, request);
            case "GET /ScheduledTasks" ->
                json(List.of(
                        Map.of("Key", "RefreshLibrary", "Id", "7738"), Map.of("Key", "RefreshGuide", "Id", "bea9")));
            case "POST /ScheduledTasks/Running/bea9" -> {
                refreshes++;
                yield status(204);
            }
            default -> status(404);
        };
    }

    private ResponseDefinitionBuilder saveTuner(ObjectNode tuner) {
        if (!tuner.path("Type").asText().equals("hdhomerun")) {
            return status(404);
        }
        try (InputStream discover = URI.create(tuner.path("Url").asText() + "/discover.json")
                .toURL()
                .openStream()) {
            tuner.set("DeviceId", JSON.readTree(discover).path("DeviceID"));
        } catch (IOException unreachable) {
            return status(500).withBody("Error processing request.");
        }
        withDefault(tuner, "AllowHWTranscoding");
        withDefault(tuner, "IgnoreDts");
        return save(tuners, isAtLeast("10.10") ? withDefault(tuner, "AllowStreamSharing") : tuner);
    }

    private static ObjectNode withDefault(ObjectNode entry, String switchedOn) {
        return entry.has(switchedOn) ? entry : entry.put(switchedOn, true);
    }

    private static ResponseDefinitionBuilder save(ArrayNode entries, ObjectNode entry) {
        for (int i = 0; i < entries.size(); i++) {
            if (entries.get(i).path("Id").equals(entry.get("Id"))) {
                entries.set(i, entry);
                return json(entry);
            }
        }
        entries.add(entry.put("Id", UUID.randomUUID().toString().replace("-", "")));
        return json(entry);
    }

    private ResponseDefinitionBuilder delete(ArrayNode entries, Request request) {
        entries.removeIf(entry ->
                entry.path("Id").asText().equals(request.queryParameter("id").firstValue()));
        return status(emby ? 200 : 204);
    }

    private ResponseDefinitionBuilder openSession(String user) {
        String token = UUID.randomUUID().toString();
        usersByToken.put(token, user);
        return json(Map.of("AccessToken", token));
    }

    private String authorization(Request request, String field) {
        String header = Objects.requireNonNullElse(request.getHeader("Authorization"), "");
        if (emby || !header.startsWith("MediaBrowser ")) {
            header = takesLegacyHeaders() ? request.getHeader("X-Emby-Authorization") : "";
        }
        Matcher value = Pattern.compile("\\b" + field + "=\"([^\"]*)\"").matcher(String.valueOf(header));
        return value.find() ? URLDecoder.decode(value.group(1), StandardCharsets.UTF_8) : "";
    }

    private boolean takesLegacyHeaders() {
        return emby || !isAtLeast("12");
    }

    private boolean isAtLeast(String other) {
        return Version.parse(version).compareTo(Version.parse(other)) >= 0;
    }

    private static ResponseDefinitionBuilder json(Object value) {
        return okJson(JSON.valueToTree(value).toString());
    }

    private final class Behaviour implements ResponseDefinitionTransformerV2 {
        @Override
        public ResponseDefinition transform(ServeEvent event) {
            try {
                return answer(event.getRequest()).build();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public boolean applyGlobally() {
            return false;
        }

        @Override
        public String getName() {
            return "media-server";
        }
    }
}
