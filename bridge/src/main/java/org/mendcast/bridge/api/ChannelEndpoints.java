package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.Guide;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.engine.tuner.TunerChannel;

/** The lineup, hidden channels too, and the household's edits of it. */
final class ChannelEndpoints {
    private final Lineup lineup;
    private final Guide guide;
    private final Requests requests;

    record ChannelJson(
            String id,
            String number,
            String name,
            String tunerNumber,
            String tunerName,
            boolean hidden,
            boolean favourite,
            boolean radio,
            boolean highDefinition,
            boolean copyProtected,
            String url,
            Guide.@Nullable Showing onNow,
            List<String> formerNumbers,
            List<SourceJson> sources) {}

    record SourceJson(
            String id,
            String tuner,
            String number,
            String name,
            @Nullable Long frequencyHz) {
        static SourceJson of(Source source) {
            TunerChannel listing = source.channel();
            return new SourceJson(
                    source.key(),
                    source.tunerUrl(),
                    listing.number(),
                    listing.name(),
                    listing.frequencyHz() == 0 ? null : listing.frequencyHz());
        }
    }

    ChannelEndpoints(Parts parts, Requests requests) {
        this.lineup = parts.television().lineup();
        this.guide = parts.guide();
        this.requests = requests;
    }

    void addTo(RouteTable routes) {
        routes.add("GET", "/api/channels", this::all);
        routes.add("PATCH", "/api/channels/{id}", this::edit);
        routes.add("POST", "/api/channels/{id}/join", this::join);
        routes.add("POST", "/api/channels/{id}/split", this::split);
        routes.add("POST", "/api/channels/{id}/order", this::order);
    }

    private HttpHandler all(Request request) {
        String baseUrl = requests.baseUrl(request.exchange());
        List<ChannelJson> channels =
                lineup.entries().stream().map(entry -> describe(entry, baseUrl)).toList();
        return Reply.json(Map.of("channels", channels));
    }

    /** One at a time, so that two edits of different fields do not undo each other. */
    private synchronized HttpHandler edit(Request request) {
        Fields fields = request.fields("number", "name", "hidden", "favourite");
        LineupEntry old = channel(request.id());
        LineupEntry edited = lineup.edit(
                old.id(),
                fields.optionalText("number").orElse(old.number()),
                fields.optionalText("name").orElse(old.ownName()),
                fields.optionalFlag("hidden").orElse(old.hidden()),
                fields.optionalFlag("favourite").orElse(old.favourite()));
        return reply(edited, request);
    }

    private HttpHandler join(Request request) {
        String other = request.fields("channel").text("channel");
        return reply(lineup.join(channel(request.id()).id(), channel(other).id()), request);
    }

    private HttpHandler split(Request request) {
        String source = request.fields("source").text("source");
        return reply(lineup.split(channel(request.id()).id(), source), request);
    }

    private HttpHandler order(Request request) {
        List<String> sources = request.fields("sources").texts("sources");
        return reply(lineup.order(channel(request.id()).id(), sources), request);
    }

    private LineupEntry channel(String id) {
        return lineup.find(entry -> Integer.toString(entry.id()).equals(id))
                .orElseThrow(() -> ApiException.notFound("That channel is gone. Reload the list."));
    }

    private HttpHandler reply(LineupEntry entry, Request request) {
        return Reply.json(describe(entry, requests.baseUrl(request.exchange())));
    }

    private ChannelJson describe(LineupEntry entry, String baseUrl) {
        TunerChannel listing = entry.listing();
        return new ChannelJson(
                Integer.toString(entry.id()),
                entry.number(),
                entry.name(),
                listing.number(),
                listing.name(),
                entry.hidden(),
                entry.favourite(),
                listing.radio(),
                listing.highDefinition(),
                entry.playableSources().isEmpty(),
                baseUrl + "/auto/v" + entry.number(),
                Lookups.onNow(guide, entry.number()),
                lineup.formerNumbers(entry),
                entry.sources().stream().map(SourceJson::of).toList());
    }
}
