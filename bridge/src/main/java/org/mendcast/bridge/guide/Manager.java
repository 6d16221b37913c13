package org.mendcast.bridge.guide;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mendcast.bridge.guide.internal.GuideManagement;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.plugin.guide.internal.ChannelMatch;
import org.mendcast.plugin.guide.internal.XmltvChannel;

/** Describes the guide's state for the API. */
record Manager(Guide guide, Importer importer, ChannelSettings channelSettings, Logos logos)
        implements GuideManagement {
    private record SourceMatch(int position, ChannelMatch match) {}

    @Override
    public List<SourceView> sources() {
        return importer.active().stream().map(Importer.Active::view).toList();
    }

    @Override
    public ChannelView channel(LineupEntry entry, String baseUrl) {
        Guide.Supply supply = guide.supplyOf(entry);
        List<SourceMatch> matches = new ArrayList<>();
        List<Candidate> candidates = new ArrayList<>();
        for (Importer.Active source : importer.active()) {
            source.reader().matchOf(entry.id()).ifPresent(match -> {
                matches.add(new SourceMatch(source.position(), match));
                match.candidates().forEach(channel -> candidates.add(candidate(source.position(), channel)));
            });
        }
        Optional<Match> match = matches.stream()
                .min(Comparator.comparing((SourceMatch each) -> each.position != supply.position())
                        .thenComparing(each -> each.match.reason()))
                .map(each -> new Match(
                        each.position,
                        each.match.id(),
                        each.match.reason().name().toLowerCase(Locale.ROOT).replace('_', '-'),
                        each.match.reason().sentence()));
        String from = supply.isEmpty() ? "none" : supply.position() > 0 ? "xmltv" : "broadcast";
        String logo = logos.urlOf(entry.id(), baseUrl);
        return new ChannelView(
                Integer.toString(entry.id()),
                entry.number(),
                entry.name(),
                guide.needsPlaceholders(supply) ? "placeholders" : from,
                supply.isEmpty() ? null : Instant.ofEpochSecond(supply.untilSeconds()),
                match.orElse(null),
                candidates,
                channelSettings.chosenIdOf(entry),
                (int) channelSettings.shiftOf(entry).toMinutes(),
                logo,
                logos.isUploaded(entry.id()) ? "upload" : logo.isEmpty() ? "none" : "xmltv");
    }

    @Override
    public List<ProgrammeView> programmes(LineupEntry entry, Instant from, Instant until) {
        return guide.supplyOf(entry).schedule().listing().stream()
                .map(programme -> new ProgrammeView(
                        programme.title(),
                        Instant.ofEpochSecond(programme.start()),
                        Instant.ofEpochSecond(programme.stop())))
                .filter(view -> view.stop().isAfter(from) && view.start().isBefore(until))
                .toList();
    }

    @Override
    public List<Candidate> search(String text, int most) {
        String wanted = text.strip().toLowerCase(Locale.ROOT);
        return importer.active().stream()
                .flatMap(source -> source.reader().channels().stream()
                        .filter(channel -> (channel.id() + "\n" + channel.name())
                                .toLowerCase(Locale.ROOT)
                                .contains(wanted))
                        .map(channel -> candidate(source.position(), channel)))
                .limit(most)
                .toList();
    }

    @Override
    public void followRenumbering() {
        channelSettings.followLineup();
    }

    @Override
    public void uploadLogo(LineupEntry entry, byte[] picture) {
        logos.upload(entry.id(), picture);
    }

    @Override
    public void removeLogo(LineupEntry entry) {
        logos.removeUploaded(entry.id());
    }

    private static Candidate candidate(int position, XmltvChannel channel) {
        return new Candidate(position, channel.id(), channel.name(), channel.programmes());
    }
}
