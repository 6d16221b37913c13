package org.mendcast.bridge.guide;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.guide.GuideException;
import org.mendcast.plugin.guide.ImportedGuide;
import org.mendcast.plugin.guide.Listing;
import org.mendcast.plugin.guide.XmltvReader;
import org.mendcast.plugin.guide.XmltvSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the household's XMLTV when it, the settings or the lineup change. A failure leaves the last good guide. */
final class Importer {
    private static final Logger LOG = LoggerFactory.getLogger(Importer.class);
    private static final String SUBJECT = "guide-xmltv";
    private static final Duration REFRESH = Duration.ofHours(6);
    private static final Duration FIRST_RETRY = Duration.ofMinutes(1);
    private static final int RETRY_DOUBLINGS = 6;
    /** Editing the lineup channel by channel must not download the guide each time. */
    private static final Duration BETWEEN_DOWNLOADS = Duration.ofMinutes(5);

    private static final int MAX_NAMED_CHANNELS = 10;

    private record Choice(String source, List<Map.Entry<String, String>> idsByNumber) {
        String fingerprint() {
            return UUID.nameUUIDFromBytes((source + idsByNumber).getBytes(StandardCharsets.UTF_8))
                    .toString();
        }
    }

    private record Attempt(Choice choice, List<String> channels, String fileStamp, long atNanos) {}

    private final Node node;
    private final Lineup lineup;
    private final Shelf shelf;
    private final Clock clock;
    private final Runnable onChange;
    private @Nullable Attempt last;
    private int failures;
    private volatile Set<Integer> coveredIds = Set.of();

    Importer(Node node, Lineup lineup, Shelf shelf, Clock clock, Runnable onChange) {
        this.node = node;
        this.lineup = lineup;
        this.shelf = shelf;
        this.clock = clock;
        this.onChange = onChange;
    }

    /** Whether the latest import has days to come for a channel, so that no tuner need visit it. */
    boolean covers(int lineupId) {
        return coveredIds.contains(lineupId);
    }

    /** Call it often, from one thread. It blocks while it reads. */
    void importIfDue() {
        Choice choice = new Choice(
                node.settings().get(SettingTable.GUIDE_XMLTV), node.settings().get(SettingTable.GUIDE_CHANNELS));
        if (choice.source().isEmpty()) {
            if (last != null) {
                last = null;
                coveredIds = Set.of();
                node.problems().clear(SUBJECT);
            }
            return;
        }
        XmltvSource source = XmltvSource.parse(choice.source());
        List<LineupEntry> listed =
                lineup.entries().stream().filter(LineupEntry::listed).toList();
        Attempt attempt = new Attempt(
                choice,
                listed.stream()
                        .map(entry -> entry.id() + " " + entry.number() + " " + entry.name())
                        .toList(),
                source.file().map(Importer::stampOf).orElse(""),
                node.engine().nowNanos());
        if (listed.isEmpty() || !isDue(attempt, source)) {
            return;
        }
        last = attempt;
        try {
            read(source, choice, listed);
            failures = 0;
        } catch (GuideException failure) {
            coveredIds = Set.of();
            failures++;
            node.problems()
                    .report(
                            SUBJECT,
                            "Cannot use the guide from " + source + ": " + failure.getMessage()
                                    + ". The last good guide is served meanwhile.");
        }
    }

    private boolean isDue(Attempt attempt, XmltvSource source) {
        if (last == null
                || !last.choice().equals(attempt.choice())
                || !last.fileStamp().equals(attempt.fileStamp())) {
            return true;
        }
        Duration since = Duration.ofNanos(attempt.atNanos() - last.atNanos());
        Duration pause =
                failures == 0 ? REFRESH : FIRST_RETRY.multipliedBy(1L << Math.min(failures - 1, RETRY_DOUBLINGS));
        boolean mayRepeat = source.file().isPresent() || since.compareTo(BETWEEN_DOWNLOADS) >= 0;
        return since.compareTo(pause) >= 0 || (mayRepeat && !last.channels().equals(attempt.channels()));
    }

    private void read(XmltvSource source, Choice choice, List<LineupEntry> listed) throws GuideException {
        Map<String, String> idsByNumber = new HashMap<>();
        choice.idsByNumber().forEach(pair -> idsByNumber.put(pair.getKey(), pair.getValue()));
        List<ListedChannel> channels =
                listed.stream().map(LineupEntry::asListed).toList();
        ImportedGuide guide = XmltvReader.read(source.open(), channels, idsByNumber);

        long tomorrowSeconds = clock.instant().plus(Duration.ofDays(1)).getEpochSecond();
        Set<Integer> covered = new HashSet<>();
        List<LineupEntry> missing = new ArrayList<>();
        for (LineupEntry entry : listed) {
            Optional<Listing> listing = guide.listingOf(entry.number());
            if (listing.isEmpty()) {
                missing.add(entry);
                continue;
            }
            shelf.put(entry.id(), StoredListing.of(choice.fingerprint(), listing.get()));
            if (listing.get().schedule().lastsBeyond(tomorrowSeconds)) {
                covered.add(entry.id());
            }
        }
        coveredIds = covered;
        // A channel that the same source drops for a day keeps its listing; one from other settings is wrong now.
        missing.stream()
                .filter(entry -> shelf.peek(entry.id())
                        .filter(stored -> !stored.origin().equals(choice.fingerprint()))
                        .isPresent())
                .filter(entry -> missing.size() < listed.size())
                .forEach(entry -> shelf.remove(entry.id()));
        shelf.save();
        onChange.run();
        report(source, guide, listed.size(), missing);
    }

    private void report(XmltvSource source, ImportedGuide guide, int channels, List<LineupEntry> missing) {
        String named = "The guide from " + source;
        if (guide.skippedProgrammes() > 0) {
            node.problems()
                    .report(
                            SUBJECT,
                            named + " was read without " + guide.skippedProgrammes() + " of its programmes: "
                                    + guide.firstSkipped() + ".");
        } else if (missing.size() == channels) {
            node.problems()
                    .report(
                            SUBJECT,
                            named + " has programmes for none of your channels. Give their ids in guide-channels.");
        } else {
            node.problems().clear(SUBJECT);
        }
        List<String> numbers = missing.stream()
                .limit(MAX_NAMED_CHANNELS)
                .map(LineupEntry::number)
                .toList();
        LOG.info(
                "{} covers {} of {} channels.{}",
                named,
                channels - missing.size(),
                channels,
                missing.isEmpty()
                        ? ""
                        : " Not found: " + String.join(", ", numbers)
                                + (missing.size() > numbers.size() ? ", ..." : "."));
    }

    private static String stampOf(Path path) {
        File file = path.toFile();
        return file.lastModified() + " " + file.length();
    }
}
