package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.api.NowEndpoints.SignalJson;
import org.mendcast.bridge.discovery.TunerFinder;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.pool.TunerView;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.tuner.DeviceInfo;

/** The household's devices. Each is named by its URL, in a body or query: proxies mangle one in a path. */
final class TunerEndpoints {
    private static final Pattern DVB_ADAPTER = Pattern.compile("(?i)dvb://(?:adapter)?(\\d{1,3})/?(\\?.*)?");
    private static final Pattern OPTION_BESIDE_THE_LIST = Pattern.compile("(?i)[?&]((?!channels=)[a-z]+=[^&]*)");

    private final Tuners tuners;
    private final Lineup lineup;
    private final TunerFinder finder;
    private final Settings settings;

    record TunerList(List<TunerJson> tuners, @Nullable String fixedBy) {}

    record TunerJson(
            String url,
            @Nullable DeviceInfo device,
            String problem,
            int channels,
            TunerView.@Nullable Scan scan,
            List<TuningJson> tunings) {}

    record TuningJson(
            String multiplex,
            @Nullable Long frequencyHz,
            List<String> channels,
            String use,
            @Nullable SignalJson signal) {
        static TuningJson of(TuningView tuning, Lineup lineup) {
            return new TuningJson(
                    tuning.multiplex(),
                    tuning.frequencyHz() == 0 ? null : tuning.frequencyHz(),
                    Lookups.channelNames(lineup, tuning.tunerUrl(), tuning.multiplex()),
                    ApiJson.word(tuning.use()),
                    tuning.signal().map(SignalJson::of).orElse(null));
        }
    }

    TunerEndpoints(Parts parts) {
        this.tuners = parts.television().tuners();
        this.lineup = parts.television().lineup();
        this.finder = parts.tunerFinder();
        this.settings = parts.node().settings();
    }

    void addTo(RouteTable routes) {
        routes.topic("tuners", this::all);
        routes.add("POST", "/api/tuners", request -> Reply.created(tuners.add(url(request))));
        routes.command("DELETE", "/api/tuners", this::remove);
        routes.add("POST", "/api/tuners/test", request -> Reply.json(tuners.test(url(request))));
        routes.command("POST", "/api/tuners/scan", request -> tuners.scan(url(request)));
        routes.add("POST", "/api/tuners/search", request -> Reply.json(Map.of("tuners", finder.find())));
        routes.upload("/api/tuners/channel-list", this::useChannelList);
    }

    private TunerList all() {
        List<TuningView> tunings = tuners.tunings();
        return new TunerList(
                tuners.views().stream().map(tuner -> describe(tuner, tunings)).toList(),
                SettingsEndpoints.fixedBy(settings.view(SettingTable.TUNER)));
    }

    private void remove(Request request) {
        tuners.remove(listedUrl(request));
    }

    private HttpHandler useChannelList(Request request) {
        String old = listedUrl(request);
        Matcher adapter = DVB_ADAPTER.matcher(old);
        if (!adapter.matches()) {
            throw ApiException.badRequest("Only a DVB adapter takes a channel list. Scan with this tuner instead.");
        }
        String saved = finder.saveChannelList(Integer.parseInt(adapter.group(1)), request.bytes());
        String url = saved + optionsBesideTheList(old);
        settings.change(Map.of(
                SettingTable.TUNER.key(),
                settings.get(SettingTable.TUNER).stream()
                        .map(listed -> listed.equals(old) ? url : listed)
                        .collect(Collectors.joining("\n"))));
        return Reply.json(tuners.test(url));
    }

    /** Such as {@code &lnb=EXTENDED}, which a new list must not undo. */
    static String optionsBesideTheList(String url) {
        return OPTION_BESIDE_THE_LIST
                .matcher(url)
                .results()
                .map(option -> "&" + option.group(1))
                .collect(Collectors.joining());
    }

    private String listedUrl(Request request) {
        return request.query("url")
                .filter(settings.get(SettingTable.TUNER)::contains)
                .orElseThrow(() -> ApiException.notFound("No tuner has that url. It may have been removed already."));
    }

    private TunerJson describe(TunerView tuner, List<TuningView> tunings) {
        return new TunerJson(
                tuner.url(),
                tuner.device().orElse(null),
                tuner.problem(),
                tuner.channels(),
                tuner.scan().orElse(null),
                tunings.stream()
                        .filter(tuning -> tuning.tunerUrl().equals(tuner.url()))
                        .map(tuning -> TuningJson.of(tuning, lineup))
                        .toList());
    }

    private static String url(Request request) {
        return request.fields("url").text("url");
    }
}
