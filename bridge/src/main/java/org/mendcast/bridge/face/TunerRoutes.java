package org.mendcast.bridge.face;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.undertow.server.HttpServerExchange;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.pool.TunerView;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.Json;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.face.TunerFace;
import org.mendcast.plugin.face.TunerIdentity;

/** The bridge as an HDHomeRun and as an M3U source. */
public final class TunerRoutes {
    /** On the very first start no lineup is stored, and a moment's wait is better than an empty answer. */
    private static final Duration LINEUP_PATIENCE = Duration.ofSeconds(4);

    private static final Duration IDENTITY_PATIENCE = Duration.ofMillis(500);

    private final Television television;
    private final Settings settings;

    public TunerRoutes(Television television, Settings settings) {
        this.television = television;
        this.settings = settings;
    }

    /** With no logos in the playlist. */
    public void addTo(Routes routes) {
        addTo(routes, baseUrl -> channel -> "");
    }

    public void addTo(Routes routes, Function<String, Function<ListedChannel, String>> logosForBaseUrl) {
        add(routes, "/discover.json", TunerFace.JSON_TYPE, this::discoverJson);
        add(routes, "/device.xml", TunerFace.XML_TYPE, base -> TunerFace.deviceXml(identity(), base));
        add(routes, "/lineup.json", TunerFace.JSON_TYPE, base -> TunerFace.lineupJson(channels(), base));
        add(routes, "/lineup_status.json", TunerFace.JSON_TYPE, base -> status());
        for (String path : List.of("/playlist.m3u", "/lineup.m3u")) {
            add(
                    routes,
                    path,
                    TunerFace.PLAYLIST_TYPE,
                    base -> TunerFace.playlistM3u(channels(), base, logosForBaseUrl.apply(base)));
        }
        routes.post("/lineup.post", this::onLineupPost);
        routes.get(StreamRoute.PATHS, new StreamRoute(television, routes.requests(), this::tunerCount));
    }

    /** What the bridge says of itself, here and in answers to discovery. */
    public TunerIdentity identity() {
        return new TunerIdentity(television.lineup().deviceId(), "Mendcast", Version.NUMBER, tunerCount());
    }

    /** Another bridge learns from the added list whether taking streams from this one would make a loop. */
    private String discoverJson(String baseUrl) {
        String plain = TunerFace.discoverJson(settledIdentity(), baseUrl);
        List<String> upstream = television.tuners().upstreamBridgeIds();
        try {
            ObjectNode document = (ObjectNode) Json.MAPPER.readTree(plain);
            return upstream.isEmpty()
                    ? plain
                    : document.set("UpstreamDeviceIDs", Json.MAPPER.valueToTree(upstream))
                            .toString();
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private TunerIdentity settledIdentity() {
        television.tuners().awaitListings(IDENTITY_PATIENCE);
        return identity();
    }

    private int tunerCount() {
        int stated = settings.get(SettingTable.TUNER_COUNT);
        return stated > 0 ? stated : Math.max(1, television.tuners().tunerCount());
    }

    private List<ListedChannel> channels() {
        television.tuners().awaitListings(LINEUP_PATIENCE);
        return television.lineup().listed();
    }

    private String status() {
        return television.tuners().views().stream()
                .flatMap(tuner -> tuner.scan().stream())
                .min(Comparator.comparingInt(TunerView.Scan::percent))
                .map(scan -> TunerFace.scanningStatusJson(scan.percent(), scan.channelsFound()))
                .orElseGet(TunerFace::lineupStatusJson);
    }

    /** It needs no login, and a scan of the air would cut recordings, so this only asks the devices for their lists. */
    private void onLineupPost(HttpServerExchange exchange) {
        Deque<String> scan = exchange.getQueryParameters().get("scan");
        if (scan != null && scan.contains("start")) {
            television.tuners().refresh();
        }
    }

    private static void add(Routes routes, String path, String type, UnaryOperator<String> renderForBaseUrl) {
        routes.document(path, type, base -> renderForBaseUrl.apply(base).getBytes(StandardCharsets.UTF_8));
    }
}
