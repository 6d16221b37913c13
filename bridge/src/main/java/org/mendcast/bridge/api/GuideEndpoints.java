package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.internal.GuideManagement;
import org.mendcast.bridge.guide.internal.GuideManagement.ChannelView;
import org.mendcast.bridge.guide.internal.GuideManagement.SourceView;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.plugin.guide.XmltvSource;
import org.mendcast.plugin.guide.internal.TimeShift;
import org.mendcast.plugin.text.PlainText;

/**
 * The guide's sources, each channel's match, and logos. Choices are kept as settings. A source's address is a secret
 * that is never sent back, so the list is edited here an entry at a time, and one edit at a time.
 */
final class GuideEndpoints {
    private static final int MAX_FOUND = 100;
    private static final Duration DEFAULT_SPAN = Duration.ofHours(6);

    private final GuideManagement guide;
    private final Lineup lineup;
    private final Settings settings;
    private final Requests requests;

    record GuideJson(List<SourceView> sources, @Nullable String sourcesFixedBy, List<ChannelView> channels) {}

    GuideEndpoints(Parts parts, Requests requests) {
        this.guide = parts.guide().management();
        this.lineup = parts.television().lineup();
        this.settings = parts.node().settings();
        this.requests = requests;
    }

    void addTo(RouteTable routes) {
        routes.add("GET", "/api/guide", this::all);
        routes.add("POST", "/api/guide/sources", this::addSource);
        routes.add("PATCH", "/api/guide/sources/{id}", this::editSource);
        routes.command("DELETE", "/api/guide/sources/{id}", this::removeSource);
        routes.add("GET", "/api/guide/xmltv-channels", request -> {
            String text = request.query("search").orElse("");
            return Reply.json(Map.of("channels", guide.search(text, MAX_FOUND)));
        });
        routes.add("PATCH", "/api/guide/channels/{id}", this::editChannel);
        routes.add("GET", "/api/guide/channels/{id}/programmes", this::programmes);
        routes.upload("/api/guide/channels/{id}/logo", request -> {
            guide.uploadLogo(channelOf(request), request.bytes());
            return described(request);
        });
        routes.command("DELETE", "/api/guide/channels/{id}/logo", request -> guide.removeLogo(channelOf(request)));
    }

    private HttpHandler all(Request request) {
        String baseUrl = requests.baseUrl(request.exchange());
        return Reply.json(new GuideJson(
                guide.sources(),
                SettingsEndpoints.fixedBy(settings.view(SettingTable.GUIDE_XMLTV)),
                lineup.entries().stream()
                        .filter(LineupEntry::listed)
                        .map(entry -> guide.channel(entry, baseUrl))
                        .toList()));
    }

    private synchronized HttpHandler addSource(Request request) {
        Fields fields = request.fields("location", "shiftMinutes", "zone");
        String location = oneLine("location", fields.text("location"));
        List<XmltvSource> sources = sources();
        SettingTable.GUIDE_XMLTV
                .parse(location, "location")
                .lines()
                .forEach(line -> sources.add(corrected(XmltvSource.parse(line), fields)));
        return Reply.created(store(sources));
    }

    private synchronized HttpHandler editSource(Request request) {
        Fields fields = request.fields("position", "shiftMinutes", "zone");
        List<XmltvSource> sources = sources();
        int index = indexOf(request, sources);
        int position = fields.optionalNumber("position", 1, sources.size()).orElse(index + 1);
        XmltvSource edited = corrected(sources.remove(index), fields);
        sources.add(position - 1, edited);
        return Reply.json(store(sources));
    }

    private synchronized void removeSource(Request request) {
        List<XmltvSource> sources = sources();
        sources.remove(indexOf(request, sources));
        store(sources);
    }

    private synchronized HttpHandler editChannel(Request request) {
        Fields fields = request.fields("chosenId", "shiftMinutes");
        guide.followRenumbering();
        String number = channelOf(request).number();
        Map<String, String> changes = new HashMap<>();
        fields.optionalText("chosenId")
                .map(id -> oneLine("chosenId", id))
                .ifPresent(id -> changes.put(
                        SettingTable.GUIDE_CHANNELS.key(),
                        replaced(settings.get(SettingTable.GUIDE_CHANNELS), Function.identity(), number, id)));
        shiftOf(fields)
                .map(shift -> shift.isZero() ? "" : TimeShift.format(shift))
                .ifPresent(shift -> changes.put(
                        SettingTable.GUIDE_SHIFT.key(),
                        replaced(settings.get(SettingTable.GUIDE_SHIFT), TimeShift::format, number, shift)));
        settings.change(changes);
        return described(request);
    }

    private HttpHandler programmes(Request request) {
        Instant from = time(request, "from").orElseGet(Instant::now);
        Instant until = time(request, "until").orElseGet(() -> from.plus(DEFAULT_SPAN));
        return Reply.json(Map.of("programmes", guide.programmes(channelOf(request), from, until)));
    }

    private HttpHandler described(Request request) {
        return Reply.json(guide.channel(channelOf(request), requests.baseUrl(request.exchange())));
    }

    private LineupEntry channelOf(Request request) {
        return lineup.find(entry -> Integer.toString(entry.id()).equals(request.id()))
                .orElseThrow(() -> ApiException.notFound("That channel is gone. Reload the list."));
    }

    private List<XmltvSource> sources() {
        return settings.get(SettingTable.GUIDE_XMLTV)
                .lines()
                .map(XmltvSource::parse)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private Map<String, List<SourceView>> store(List<XmltvSource> sources) {
        String text = sources.stream().map(XmltvSource::text).collect(Collectors.joining("\n"));
        settings.change(Map.of(SettingTable.GUIDE_XMLTV.key(), text));
        return Map.of("sources", guide.sources());
    }

    private static int indexOf(Request request, List<XmltvSource> sources) {
        int position = request.id().matches("\\d") ? Integer.parseInt(request.id()) : 0;
        if (position < 1 || position > sources.size()) {
            throw ApiException.notFound("That source is gone. Reload the list.");
        }
        return position - 1;
    }

    private static XmltvSource corrected(XmltvSource source, Fields fields) {
        XmltvSource shifted = shiftOf(fields).map(source::withShift).orElse(source);
        try {
            return fields.optionalText("zone").map(shifted::withZone).orElse(shifted);
        } catch (IllegalArgumentException unknown) {
            throw new Refusal("There is no such zone. " + unknown.getMessage(), unknown);
        }
    }

    private static Optional<Duration> shiftOf(Fields fields) {
        return fields.optionalNumber("shiftMinutes", -TimeShift.MAX_MINUTES, TimeShift.MAX_MINUTES)
                .map(Duration::ofMinutes);
    }

    /** A setting's text with one channel's value replaced, or taken out if the new one is empty. */
    private static <T> String replaced(
            List<Map.Entry<String, T>> byNumber, Function<T, String> format, String number, String value) {
        return Stream.concat(
                        byNumber.stream()
                                .filter(pair -> !pair.getKey().equals(number))
                                .map(pair -> (pair.getKey().isEmpty() ? "" : pair.getKey() + "=")
                                        + format.apply(pair.getValue())),
                        value.isEmpty() ? Stream.empty() : Stream.of(number + "=" + value))
                .collect(Collectors.joining("\n"));
    }

    private static String oneLine(String field, String text) {
        if (!PlainText.line(text).equals(text.strip())) {
            throw ApiException.badRequest("The field \"" + field + "\" must be one line of text.");
        }
        return text.strip();
    }

    private static Optional<Instant> time(Request request, String name) {
        try {
            return request.query(name).map(text -> OffsetDateTime.parse(text).toInstant());
        } catch (DateTimeParseException malformed) {
            throw ApiException.badRequest("Write " + name + " like 2030-01-01T20:00:00Z.");
        }
    }
}
