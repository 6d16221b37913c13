package org.mendcast.bridge.api;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.Guide;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;

/** The names by which a household knows what is playing, which several replies add to their figures. */
final class Lookups {
    private Lookups() {}

    static Guide.@Nullable Showing onNow(Guide guide, String number) {
        Instant now = Instant.now();
        return guide.nowAndNext(number).stream()
                .filter(showing -> !showing.start().isAfter(now))
                .findFirst()
                .orElse(null);
    }

    static List<String> channelNames(Lineup lineup, String tunerUrl, String multiplex) {
        return lineup.entries().stream()
                .filter(entry -> entry.sources().stream()
                        .anyMatch(source -> source.tunerUrl().equals(tunerUrl)
                                && source.channel().multiplex().equals(multiplex)))
                .map(LineupEntry::name)
                .toList();
    }
}
