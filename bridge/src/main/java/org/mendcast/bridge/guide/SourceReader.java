package org.mendcast.bridge.guide;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.internal.GuideManagement.SourceView;
import org.mendcast.bridge.node.Node;
import org.mendcast.plugin.guide.GuideException;
import org.mendcast.plugin.guide.ImportedGuide;
import org.mendcast.plugin.guide.Listing;
import org.mendcast.plugin.guide.XmltvReader;
import org.mendcast.plugin.guide.XmltvSource;
import org.mendcast.plugin.guide.internal.ChannelMatch;
import org.mendcast.plugin.guide.internal.ChannelMatch.Reason;
import org.mendcast.plugin.guide.internal.ChannelMatcher;
import org.mendcast.plugin.guide.internal.WantedChannel;
import org.mendcast.plugin.guide.internal.XmltvChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the XMLTV source at one position of the list when it, the settings or the lineup change. A failure leaves the
 * last good guide. One thread reads, and any may ask for the outcome.
 */
final class SourceReader {
    private static final Logger LOG = LoggerFactory.getLogger(SourceReader.class);
    private static final Duration REFRESH = Duration.ofHours(6);
    private static final Duration FIRST_RETRY = Duration.ofMinutes(1);
    private static final int RETRY_DOUBLINGS = 6;
    /** Editing the lineup channel by channel must not download the guide each time. */
    private static final Duration BETWEEN_DOWNLOADS = Duration.ofMinutes(5);

    /** {@code source} is its text without the shift, which is applied when the guide is served. */
    private record Attempt(String source, Map<Integer, WantedChannel> channels, String fileStamp, long atNanos) {
        List<String> choices() {
            return channels.values().stream()
                    .filter(channel -> !channel.chosenId().isEmpty())
                    .map(channel -> channel.key() + "=" + channel.chosenId())
                    .toList();
        }

        String originOf(WantedChannel channel) {
            String origin = source + channel.names() + channel.chosenId();
            return UUID.nameUUIDFromBytes(origin.getBytes(StandardCharsets.UTF_8))
                    .toString();
        }
    }

    /** The last reading that succeeded. {@code until} is the end of the last programme for any of our channels. */
    private record Outcome(
            @Nullable Instant readAt,
            @Nullable Instant until,
            Map<Integer, ChannelMatch> matches,
            List<XmltvChannel> channels,
            int skipped,
            int flaws,
            String firstFlaw) {
        static final Outcome NONE = new Outcome(null, null, Map.of(), List.of(), 0, 0, "");
    }

    private final Node node;
    private final int position;
    private final Shelf shelf;
    private final Clock clock;
    private @Nullable Attempt last;
    private int failures;
    private volatile String failure = "";
    private volatile Outcome outcome = Outcome.NONE;
    private volatile Set<Integer> coveredIds = Set.of();

    SourceReader(Node node, int position, Shelf shelf, Clock clock) {
        this.node = node;
        this.position = position;
        this.shelf = shelf;
        this.clock = clock;
    }

    int position() {
        return position;
    }

    Shelf shelf() {
        return shelf;
    }

    /** Whether the latest reading has days to come for a channel, so that no tuner need visit it. */
    boolean covers(int lineupId) {
        return coveredIds.contains(lineupId);
    }

    boolean hasTried() {
        return outcome.readAt() != null || !failure.isEmpty();
    }

    Optional<ChannelMatch> matchOf(int lineupId) {
        return Optional.ofNullable(outcome.matches().get(lineupId));
    }

    List<XmltvChannel> channels() {
        return outcome.channels();
    }

    SourceView view(XmltvSource source) {
        Outcome seen = outcome;
        return new SourceView(
                position,
                source.toString(),
                (int) source.shift().toMinutes(),
                source.zone().map(ZoneId::getId).orElse(""),
                seen.readAt(),
                seen.until() == null ? null : seen.until().plus(source.shift()),
                (int) seen.matches().values().stream()
                        .filter(match -> !match.id().isEmpty())
                        .count(),
                seen.flaws(),
                seen.firstFlaw(),
                problem(source));
    }

    /** What the household should put right, or an empty string. */
    String problem(XmltvSource source) {
        Outcome seen = outcome;
        String named = "The guide from " + source;
        if (!failure.isEmpty()) {
            return "Cannot use the guide from " + source + ": " + failure
                    + ". The last good guide is served meanwhile.";
        } else if (seen.until() != null && seen.until().plus(source.shift()).isBefore(clock.instant())) {
            return named + " has run out: its last programme ended at "
                    + seen.until().plus(source.shift()) + ". Check that whatever makes it still runs.";
        } else if (seen.skipped() > 0) {
            return named + " was read without " + seen.skipped() + " of its programmes: " + seen.firstFlaw() + ".";
        } else if (seen.readAt() != null && seen.until() == null) {
            return named + " has programmes for none of your channels. Give their ids in guide-channels.";
        }
        return "";
    }

    /** The list has no source at this position. */
    void forget() {
        last = null;
        failure = "";
        outcome = Outcome.NONE;
        coveredIds = Set.of();
    }

    /** Blocks while it reads. Returns whether it read. */
    boolean readIfDue(XmltvSource source, Map<Integer, WantedChannel> channels) {
        Attempt attempt = new Attempt(
                source.withShift(Duration.ZERO).text(),
                channels,
                source.file().map(SourceReader::stampOf).orElse(""),
                node.engine().nowNanos());
        if (channels.isEmpty() || !isDue(attempt, source)) {
            return false;
        }
        if (last != null && !last.source().equals(attempt.source())) {
            forget();
        }
        last = attempt;
        try {
            read(source, attempt);
            failure = "";
            failures = 0;
            return true;
        } catch (GuideException refused) {
            coveredIds = Set.of();
            failure = refused.getMessage();
            failures++;
            return false;
        }
    }

    private boolean isDue(Attempt attempt, XmltvSource source) {
        if (last == null
                || !last.source().equals(attempt.source())
                || !last.choices().equals(attempt.choices())
                || !last.fileStamp().equals(attempt.fileStamp())) {
            return true;
        }
        Duration since = Duration.ofNanos(attempt.atNanos() - last.atNanos());
        Duration pause =
                failures == 0 ? REFRESH : FIRST_RETRY.multipliedBy(1L << Math.min(failures - 1, RETRY_DOUBLINGS));
        boolean mayRepeat = source.file().isPresent() || since.compareTo(BETWEEN_DOWNLOADS) >= 0;
        return since.compareTo(pause) >= 0 || (mayRepeat && !last.channels().equals(attempt.channels()));
    }

    private void read(XmltvSource source, Attempt attempt) throws GuideException {
        ChannelMatcher matcher =
                new ChannelMatcher(List.copyOf(attempt.channels().values()));
        ImportedGuide guide = XmltvReader.read(source.open(), matcher, source.zone());
        List<XmltvChannel> offered = matcher.channels();
        boolean hasProgrammes = offered.stream().anyMatch(channel -> channel.programmes() > 0);
        long tomorrowSeconds = clock.instant().plus(Duration.ofDays(1)).getEpochSecond();
        long untilSeconds = Long.MIN_VALUE;
        Set<Integer> covered = new HashSet<>();
        Map<Integer, ChannelMatch> matches = new HashMap<>();
        for (Map.Entry<Integer, WantedChannel> each : attempt.channels().entrySet()) {
            int id = each.getKey();
            String origin = attempt.originOf(each.getValue());
            ChannelMatch match = matcher.matchOf(each.getValue().key());
            matches.put(id, match);
            Optional<Listing> listing = guide.listingOf(each.getValue().key());
            if (listing.isPresent()) {
                shelf.put(id, origin, listing.get());
                untilSeconds = Math.max(untilSeconds, shelf.summary(id).untilSeconds());
                if (listing.get().schedule().lastsBeyond(tomorrowSeconds)) {
                    covered.add(id);
                }
            } else if (hasProgrammes && isDisproved(id, origin, match)) {
                shelf.remove(id);
            }
        }
        shelf.save();
        node.overflows().counter("guide_xmltv_channels").addAndGet(matcher.leftOut());
        coveredIds = covered;
        outcome = new Outcome(
                clock.instant(),
                untilSeconds == Long.MIN_VALUE ? null : Instant.ofEpochSecond(untilSeconds),
                matches,
                offered,
                guide.skippedProgrammes(),
                guide.skippedProgrammes() + guide.otherFlaws(),
                guide.skippedProgrammes() > 0 ? guide.firstSkipped() : guide.firstOtherFlaw());
        log(source, attempt, guide);
    }

    /**
     * A channel that the same source drops for a day keeps its listing. One in doubt, or of other settings, does not.
     */
    private boolean isDisproved(int id, String origin, ChannelMatch match) {
        return shelf.peek(id)
                .filter(stored -> !stored.origin().equals(origin)
                        || match.reason() == Reason.AMBIGUOUS
                        || match.reason() == Reason.CONTRADICTED)
                .isPresent();
    }

    private void log(XmltvSource source, Attempt attempt, ImportedGuide guide) {
        List<String> missing = attempt.channels().entrySet().stream()
                .filter(each -> matchOf(each.getKey())
                        .filter(match -> match.id().isEmpty())
                        .isPresent())
                .map(each -> each.getValue().key())
                .toList();
        LOG.info(
                "The guide from {} covers {} of {} channels.{}",
                source,
                attempt.channels().size() - missing.size(),
                attempt.channels().size(),
                missing.isEmpty() ? "" : " No match: " + Importer.some(missing) + ".");
        if (guide.otherFlaws() > 0) {
            LOG.info(
                    "The guide from {} was read despite flaws in {} of its entries: {}.",
                    source,
                    guide.otherFlaws(),
                    guide.firstOtherFlaw());
        }
    }

    private static String stampOf(Path path) {
        File file = path.toFile();
        return file.lastModified() + " " + file.length();
    }
}
