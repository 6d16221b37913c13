package org.mendcast.bridge.api;

import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.Guide;
import org.mendcast.bridge.history.Recent;
import org.mendcast.bridge.history.Tally;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.live.ViewerView;
import org.mendcast.bridge.peer.MemberView;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.PeerReport;
import org.mendcast.engine.tuner.Signal;

/** The channels that are open, their viewers, and the demo's weather. */
final class NowEndpoints {
    private final Parts parts;

    record Now(List<ChannelJson> channels, @Nullable Integer weatherPercent) {}

    record ChannelJson(
            String number,
            String name,
            boolean lent,
            Guide.@Nullable Showing onNow,
            long delayMillis,
            long concealedPictureMillis,
            long concealedSoundMillis,
            Tally lastHour,
            BySecond bySecond,
            List<AerialJson> aerials,
            List<HelperJson> helpers,
            List<ViewerJson> viewers) {}

    record BySecond(List<Long> lost, List<Long> repaired, List<Long> unrepaired) {
        static BySecond of(List<Tally> seconds) {
            return new BySecond(
                    seconds.stream().map(Tally::lostPackets).toList(),
                    seconds.stream().map(Tally::repairedPackets).toList(),
                    seconds.stream().map(Tally::unrepairedPackets).toList());
        }
    }

    record AerialJson(
            String tuner,
            String multiplex,
            boolean delivering,
            @Nullable SignalJson signal) {
        static AerialJson of(TuningView tuning) {
            SignalJson signal = tuning.signal().map(SignalJson::of).orElse(null);
            return new AerialJson(tuning.tunerName(), tuning.multiplex(), tuning.delivering(), signal);
        }
    }

    record SignalJson(
            boolean locked,
            @Nullable Integer strengthPercent,
            @Nullable Integer qualityPercent) {
        static SignalJson of(Signal signal) {
            return new SignalJson(signal.locked(), known(signal.strengthPercent()), known(signal.qualityPercent()));
        }

        private static @Nullable Integer known(int percent) {
            return percent == Signal.UNKNOWN ? null : percent;
        }
    }

    /** @param packets that the member has given this household, on any channel */
    record HelperJson(String id, String name, long packets) {}

    record ViewerJson(String id, String address, String player, long ageSeconds, long bytes) {
        static ViewerJson of(ViewerView viewer) {
            return new ViewerJson(
                    Long.toString(viewer.id()),
                    viewer.address(),
                    viewer.userAgent(),
                    viewer.age().toSeconds(),
                    viewer.bytes());
        }
    }

    NowEndpoints(Parts parts) {
        this.parts = parts;
    }

    void addTo(RouteTable routes) {
        routes.topic("now", this::now);
        routes.command("DELETE", "/api/viewers/{id}", this::stopViewer);
        routes.command("PUT", "/api/weather", this::setWeather);
    }

    private Now now() {
        Map<PeerId, String> names =
                parts.group().members().stream().collect(Collectors.toMap(MemberView::id, MemberView::name));
        Map<PeerId, Long> given = parts.television().peers().stream()
                .collect(Collectors.toMap(PeerReport::peer, PeerReport::packetsFromPeer));
        Demo demo = parts.demo();
        return new Now(
                parts.television().channels().stream()
                        .map(channel -> describe(channel, names, given))
                        .toList(),
                demo == null ? null : demo.weatherPercent());
    }

    private ChannelJson describe(ChannelView channel, Map<PeerId, String> names, Map<PeerId, Long> given) {
        Recent recent = parts.history().recent();
        return new ChannelJson(
                channel.number(),
                channel.name(),
                channel.lent(),
                Lookups.onNow(parts.guide(), channel.number()),
                TimeUnit.NANOSECONDS.toMillis(channel.report().delayNanos()),
                channel.concealedPicture().toMillis(),
                channel.concealedSound().toMillis(),
                recent.lastHour(channel.entryId()),
                BySecond.of(recent.bySecond(channel.entryId())),
                channel.aerials().stream().map(AerialJson::of).toList(),
                channel.report().helpers().stream()
                        .map(id -> new HelperJson(
                                id.toString(), names.getOrDefault(id, id.toString()), given.getOrDefault(id, 0L)))
                        .toList(),
                channel.viewers().stream().map(ViewerJson::of).toList());
    }

    private void stopViewer(Request request) {
        if (!request.id().matches("\\d{1,18}") || !parts.television().stopViewer(Long.parseLong(request.id()))) {
            throw ApiException.notFound("That stream has ended already.");
        }
    }

    private void setWeather(Request request) {
        Demo demo = parts.demo();
        if (demo == null) {
            throw ApiException.notFound("Only mendcast demo has weather that can be set.");
        }
        demo.setWeatherPercent(request.fields("percent").number("percent", 0, 100));
    }
}
