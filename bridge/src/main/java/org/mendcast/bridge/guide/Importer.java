package org.mendcast.bridge.guide;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mendcast.bridge.guide.internal.GuideManagement.SourceView;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.plugin.guide.XmltvSource;
import org.mendcast.plugin.guide.internal.ChannelMatch;
import org.mendcast.plugin.guide.internal.WantedChannel;

/** The household's XMLTV sources in their order. Each position in the list has a folder of its own. */
final class Importer {
    private static final String SUBJECT = "guide-xmltv";
    private static final int MAX_NAMED_CHANNELS = 10;

    /** A position that has a source. */
    record Active(XmltvSource source, SourceReader reader) {
        int position() {
            return reader.position();
        }

        SourceView view() {
            return reader.view(source);
        }
    }

    /** The address of a logo, and the source that gave it. */
    record Icon(String url, XmltvSource source) {}

    private final Node node;
    private final Lineup lineup;
    private final ChannelSettings channelSettings;
    private final Runnable onChange;
    private final List<SourceReader> readers = new ArrayList<>();
    private volatile List<Active> active = List.of();

    Importer(Node node, Lineup lineup, ChannelSettings channelSettings, Path folder, Clock clock, Runnable onChange) {
        this.node = node;
        this.lineup = lineup;
        this.channelSettings = channelSettings;
        this.onChange = onChange;
        for (int position = 1; position <= SettingTable.MAX_XMLTV_SOURCES; position++) {
            Path own = folder.resolve(position == 1 ? "xmltv" : "xmltv-" + position);
            Shelf shelf = new Shelf(own, lineup.deviceId(), node.problems(), node.overflows());
            readers.add(new SourceReader(node, position, shelf, clock));
        }
        follow(node.settings().get(SettingTable.GUIDE_XMLTV));
        node.settings().onChange(SettingTable.GUIDE_XMLTV, sources -> {
            follow(sources);
            onChange.run();
        });
        node.settings().onChange(SettingTable.GUIDE_SHIFT, shifts -> onChange.run());
    }

    List<Active> active() {
        return active;
    }

    boolean covers(int lineupId) {
        return active.stream().anyMatch(each -> each.reader.covers(lineupId));
    }

    boolean hasTriedAll() {
        return active.stream().allMatch(each -> each.reader.hasTried());
    }

    Optional<Icon> iconOf(int lineupId) {
        return active.stream()
                .map(each -> new Icon(each.reader.shelf().summary(lineupId).iconUrl(), each.source))
                .filter(icon -> !icon.url.isEmpty())
                .findFirst();
    }

    /** Call it often, from one thread. It blocks while it reads. */
    void importIfDue() {
        channelSettings.followLineup();
        List<Active> sources = active;
        Map<Integer, WantedChannel> channels = new LinkedHashMap<>();
        if (!sources.isEmpty()) {
            lineup.entries().stream()
                    .filter(LineupEntry::listed)
                    .forEach(entry -> channels.put(entry.id(), wanted(entry)));
        }
        for (SourceReader unused : readers.subList(sources.size(), readers.size())) {
            unused.forget();
            report(SUBJECT + " " + unused.position(), "");
        }
        for (Active each : sources) {
            if (each.reader.readIfDue(each.source, channels)) {
                onChange.run();
            }
            report(SUBJECT + " " + each.position(), each.reader.problem(each.source));
        }
        List<String> ambiguous = channels.entrySet().stream()
                .filter(each -> isAmbiguous(each.getKey()))
                .map(each -> each.getValue().key())
                .toList();
        report(
                SUBJECT,
                ambiguous.isEmpty()
                        ? ""
                        : "The XMLTV match is ambiguous for these channels, so they take none: " + some(ambiguous)
                                + ". Choose each one's id in guide-channels.");
    }

    void saveAndTidy(Set<Integer> ids, Instant untouchedSince) {
        for (SourceReader reader : readers) {
            reader.shelf().save();
            reader.shelf().tidy(reader.position() <= active.size() ? ids : Set.of(), untouchedSince);
        }
    }

    /** The first few, for a message. */
    static String some(List<String> numbers) {
        int more = numbers.size() - MAX_NAMED_CHANNELS;
        return numbers.stream().limit(MAX_NAMED_CHANNELS).collect(Collectors.joining(", "))
                + (more > 0 ? " and " + more + " more" : "");
    }

    private void follow(String setting) {
        List<XmltvSource> sources = setting.lines().map(XmltvSource::parse).toList();
        active = IntStream.range(0, sources.size())
                .mapToObj(i -> new Active(sources.get(i), readers.get(i)))
                .toList();
    }

    private WantedChannel wanted(LineupEntry entry) {
        return new WantedChannel(
                entry.number(),
                List.of(entry.name(), entry.listing().name()),
                entry.sources().stream()
                        .map(Source::channel)
                        .filter(listing -> !listing.numberMadeUp())
                        .map(TunerChannel::number)
                        .collect(Collectors.toSet()),
                channelSettings.chosenIdOf(entry));
    }

    private boolean isAmbiguous(int lineupId) {
        List<ChannelMatch> matches = active.stream()
                .flatMap(each -> each.reader.matchOf(lineupId).stream())
                .toList();
        return matches.stream().allMatch(match -> match.id().isEmpty())
                && matches.stream().anyMatch(match -> match.reason() == ChannelMatch.Reason.AMBIGUOUS);
    }

    private void report(String subject, String problem) {
        if (problem.isEmpty()) {
            node.problems().clear(subject);
        } else {
            node.problems().report(subject, problem);
        }
    }
}
