package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.Guide;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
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
            Guide.@Nullable Showing onNow) {}

    ChannelEndpoints(Parts parts, Requests requests) {
        this.lineup = parts.television().lineup();
        this.guide = parts.guide();
        this.requests = requests;
    }

    void addTo(RouteTable routes) {
        routes.add("GET", "/api/channels", this::all);
        routes.add("PATCH", "/api/channels/{id}", this::edit);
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
        LineupEntry old = lineup.find(entry -> Integer.toString(entry.id()).equals(request.id()))
                .orElseThrow(() -> ApiException.notFound("That channel is gone. Reload the list."));
        LineupEntry edited = lineup.edit(
                old.id(),
                fields.optionalText("number").orElse(old.number()),
                fields.optionalText("name").orElse(old.ownName()),
                fields.optionalFlag("hidden").orElse(old.hidden()),
                fields.optionalFlag("favourite").orElse(old.favourite()));
        return Reply.json(describe(edited, requests.baseUrl(request.exchange())));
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
                Lookups.onNow(guide, entry.number()));
    }
}
