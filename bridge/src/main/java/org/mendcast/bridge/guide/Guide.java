package org.mendcast.bridge.guide;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.mendcast.bridge.guide.internal.GuideManagement;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.engine.si.GuideEvent;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.guide.Listing;
import org.mendcast.plugin.guide.Programme;
import org.mendcast.plugin.guide.Schedule;
import org.mendcast.plugin.guide.XmltvWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The household's programme guide. Any thread may call it; it may read the disk, so not under the engine lock. */
public final class Guide implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Guide.class);
    private static final Duration IMPORT_CHECK = Duration.ofSeconds(2);
    private static final Duration FILING = Duration.ofSeconds(15);
    private static final Duration PREPARING = Duration.ofSeconds(20);
    /** A channel's file is written at most this often once it exists, to spare a memory card. */
    private static final Duration SAVING = Duration.ofMinutes(30);
    /** Saving is quick for this long after a channel gets its first programmes. */
    private static final Duration FIRST_GATHERING = Duration.ofMinutes(2);

    private static final Duration KEEP_PAST = Duration.ofHours(12);
    private static final Duration KEEP_ORPHANS = Duration.ofDays(30);
    private static final Duration LOOKAHEAD_VALIDITY = Duration.ofMinutes(30);
    /** On the very first start, real programmes get this long to come before placeholders stand in. */
    private static final Duration FIRST_LOOK = Duration.ofSeconds(15);
    /** A guide that ended this long ago comes from a recording, or else the clock is wrong. */
    private static final Duration IMPLAUSIBLE_AGE = Duration.ofDays(365);

    /** A programme, for the page. */
    public record Showing(String title, Instant start, Instant stop) {}

    /**
     * Where a channel's programmes are kept.
     *
     * @param position that of its XMLTV source, or 0 for the broadcast
     */
    record Supply(int position, Shelf shelf, int id, Duration shift) {
        boolean isEmpty() {
            return shelf.summary(id).untilSeconds() == Shelf.Summary.NEVER;
        }

        long untilSeconds() {
            return shelf.summary(id).untilSeconds() + shift.toSeconds();
        }

        String channelMarkup() {
            return shelf.summary(id).channelMarkup();
        }

        Schedule schedule() {
            return shelf.get(id).schedule().shifted(shift);
        }
    }

    private record Lookahead(List<Showing> showings, Instant madeAt) {}

    private final Node node;
    private final Lineup lineup;
    private final Clock clock;
    private final Inbox inbox;
    private final Shelf broadcast;
    private final Importer importer;
    private final Logos logos;
    private final ChannelSettings channelSettings;
    private final XmltvCache cache;
    private final boolean isFirstStart;
    private final long startNanos;
    private final AtomicLong fullSchedules;
    private final AtomicLong revision = new AtomicLong();
    /** At most one for each channel; emptied at each save. */
    private final Map<Integer, Lookahead> lookaheads = new ConcurrentHashMap<>();
    /** Four threads, so that downloading guides, downloading logos, preparing and filing do not wait for each other. */
    private final ScheduledExecutorService chores = Executors.newScheduledThreadPool(4, Threads.named("guide"));

    private long saveAtOnceUntilNanos;

    public Guide(Node node, TunerPool pool, Lineup lineup, Clock clock) {
        this.node = node;
        this.lineup = lineup;
        this.clock = clock;
        Path folder = node.folder().path().resolve("guide");
        broadcast = new Shelf(folder.resolve("broadcast"), lineup.deviceId(), node.problems(), node.overflows());
        isFirstStart = createFolder(folder);
        inbox = new Inbox(node.overflows().counter("guide_events"));
        fullSchedules = node.overflows().counter("guide_programmes");
        cache = new XmltvCache(XmltvCache.MAX_BYTES, node.overflows().counter("guide_cached_channels"));
        channelSettings = new ChannelSettings(node, lineup, folder);
        importer = new Importer(node, lineup, channelSettings, folder, clock, this::onSourceChanged);
        logos = new Logos(node, lineup, importer, folder, clock, revision::incrementAndGet);
        startNanos = node.engine().nowNanos();
        saveAtOnceUntilNanos = startNanos;
        new Gatherer(node, pool, lineup, inbox, clock, importer::covers).start();
        node.settings().onChange(SettingTable.GUIDE_PLACEHOLDERS, on -> revision.incrementAndGet());
    }

    /** Serves {@code /xmltv.xml} and the logos, and begins to import and to save. */
    public void start(Routes routes) {
        routes.get(
                "/xmltv.xml",
                new XmltvRoute(this, lineup, routes.requests(), node.overflows().counter("guide_downloads")));
        routes.get(LogoRoute.PATHS, new LogoRoute(logos));
        repeat(IMPORT_CHECK, importer::importIfDue);
        repeat(IMPORT_CHECK, logos::copyDue);
        repeat(FILING, this::fileEvents);
        repeat(PREPARING, this::prepareXmltv);
        repeat(SAVING, this::saveAndTidy);
    }

    /** Gives the address of each present channel's logo, or an empty string. */
    public Function<ListedChannel, String> logoUrls(String baseUrl) {
        Map<String, String> urls = lineup.entries().stream()
                .collect(Collectors.toMap(LineupEntry::number, entry -> logos.urlOf(entry.id(), baseUrl)));
        return channel -> urls.getOrDefault(channel.number(), "");
    }

    /** For Mendcast's own API. */
    public GuideManagement management() {
        return new Manager(this, importer, channelSettings, logos);
    }

    /** What is on a channel now and what follows: two programmes at most, and the first may not have begun. */
    public List<Showing> nowAndNext(String number) {
        Instant now = clock.instant();
        return lineup.byNumber(number).stream()
                .flatMap(entry -> lookahead(entry, now).showings().stream())
                .filter(showing -> showing.stop().isAfter(now))
                .limit(2)
                .toList();
    }

    /** Grows whenever the guide changes. */
    public long revision() {
        return revision.get();
    }

    @Override
    public void close() {
        chores.shutdown();
        fileEvents();
        broadcast.save();
    }

    Importer importer() {
        return importer;
    }

    Logos logos() {
        return logos;
    }

    /** The first of the XMLTV sources and the broadcast that has not run out, or else the first that has anything. */
    Supply supplyOf(LineupEntry entry) {
        Duration shift = channelSettings.shiftOfAll().plus(channelSettings.shiftOf(entry));
        List<Supply> supplies = new ArrayList<>();
        for (Importer.Active each : importer.active()) {
            supplies.add(new Supply(
                    each.position(),
                    each.reader().shelf(),
                    entry.id(),
                    each.source().shift().plus(shift)));
        }
        Supply heard = new Supply(0, broadcast, entry.id(), Duration.ZERO);
        supplies.add(heard);
        long nowSeconds = clock.instant().getEpochSecond();
        return supplies.stream()
                .filter(supply -> !supply.isEmpty() && supply.untilSeconds() > nowSeconds)
                .findFirst()
                .or(() -> supplies.stream().filter(supply -> !supply.isEmpty()).findFirst())
                .orElse(heard);
    }

    /** After a restart they are there at once, since a server deletes the timers of programmes that it misses. */
    boolean needsPlaceholders(Supply supply) {
        boolean stillLooking = isFirstStart
                && (node.engine().nowNanos() - startNanos < FIRST_LOOK.toNanos() || !importer.hasTriedAll());
        return node.settings().get(SettingTable.GUIDE_PLACEHOLDERS)
                && !stillLooking
                && (supply.isEmpty() || hasRunOut(supply.untilSeconds(), Duration.ZERO));
    }

    /** The channel's part of the document. */
    String xmltvOf(LineupEntry entry) {
        Supply supply = supplyOf(entry);
        String programmes = cache.programmes(entry, supply);
        return needsPlaceholders(supply)
                ? programmes
                        + XmltvWriter.placeholders(
                                entry.asListed(),
                                supply.untilSeconds(),
                                clock.instant().getEpochSecond())
                : programmes;
    }

    /** Gives the elements that each present channel's XMLTV source has for it beyond the DTD's. */
    Function<ListedChannel, String> channelMarkup() {
        Map<String, String> markup = lineup.entries().stream()
                .collect(Collectors.toMap(
                        LineupEntry::number, entry -> supplyOf(entry).channelMarkup()));
        return channel -> markup.getOrDefault(channel.number(), "");
    }

    void prepareXmltv() {
        cache.prepare(lineup.entries().stream()
                .filter(LineupEntry::listed)
                .collect(Collectors.toMap(Function.identity(), this::supplyOf)));
    }

    synchronized void fileEvents() {
        inbox.take().forEach(this::file);
        if (node.engine().nowNanos() - saveAtOnceUntilNanos < 0) {
            broadcast.save();
        }
    }

    private void file(int id, List<GuideEvent> events) {
        Schedule former = broadcast.get(id).schedule();
        Schedule next =
                withoutThePast(former.with(events.stream().map(Programme::of).toList()));
        if (next.equals(former)) {
            return;
        }
        if (next.isFull()) {
            fullSchedules.incrementAndGet();
        }
        if (former.programmes().isEmpty()) {
            saveAtOnceUntilNanos = node.engine().nowNanos() + FIRST_GATHERING.toNanos();
        }
        broadcast.put(id, "", new Listing(next, ""));
        lookaheads.remove(id);
        revision.incrementAndGet();
    }

    /** Only a guide that agrees with the clock is trimmed by it: the clock may be unset, or the capture old. */
    private Schedule withoutThePast(Schedule schedule) {
        long now = clock.instant().getEpochSecond();
        boolean agrees =
                !schedule.within(now, now + KEEP_PAST.toSeconds()).programmes().isEmpty();
        return agrees ? schedule.within(now - KEEP_PAST.toSeconds(), Long.MAX_VALUE) : schedule;
    }

    private boolean hasRunOut(long untilSeconds, Duration atLeastAgo) {
        long ageSeconds = clock.instant().getEpochSecond() - untilSeconds;
        return ageSeconds >= atLeastAgo.toSeconds() && ageSeconds < IMPLAUSIBLE_AGE.toSeconds();
    }

    private Lookahead lookahead(LineupEntry entry, Instant now) {
        int id = entry.id();
        Lookahead held = lookaheads.get(id);
        if (held != null && Duration.between(held.madeAt(), now).abs().compareTo(LOOKAHEAD_VALIDITY) < 0) {
            return held;
        }
        long madeAtRevision = revision.get();
        long validUntil = now.plus(LOOKAHEAD_VALIDITY).getEpochSecond();
        List<Programme> coming = supplyOf(entry).schedule().listing().stream()
                .filter(programme -> programme.stop() > now.getEpochSecond())
                .toList();
        long endingMeanwhile = coming.stream()
                .filter(programme -> programme.stop() <= validUntil)
                .count();
        Lookahead made = new Lookahead(
                coming.stream()
                        .limit(endingMeanwhile + 2)
                        .map(programme -> new Showing(
                                programme.title(),
                                Instant.ofEpochSecond(programme.start()),
                                Instant.ofEpochSecond(programme.stop())))
                        .toList(),
                now);
        if (revision.get() == madeAtRevision) {
            lookaheads.put(id, made);
        }
        return made;
    }

    private void saveAndTidy() {
        Set<Integer> ids = lineup.entries().stream().map(LineupEntry::id).collect(Collectors.toSet());
        Instant old = clock.instant().minus(KEEP_ORPHANS);
        broadcast.save();
        broadcast.tidy(ids, old);
        ids.stream()
                .filter(id -> hasRunOut(broadcast.summary(id).untilSeconds(), KEEP_ORPHANS))
                .forEach(broadcast::remove);
        importer.saveAndTidy(ids, old);
        lookaheads.clear();
    }

    private void onSourceChanged() {
        revision.incrementAndGet();
        lookaheads.clear();
    }

    /** Returns whether it was not there. */
    private static boolean createFolder(Path folder) {
        boolean absent = !Files.exists(folder);
        try {
            Files.createDirectories(folder);
        } catch (IOException reportedWhenSaving) {
            LOG.debug("Cannot create {}", folder, reportedWhenSaving);
        }
        return absent;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the task reports its own failures
    private void repeat(Duration interval, Runnable chore) {
        Runnable guarded = () -> {
            try {
                chore.run();
            } catch (RuntimeException bug) {
                LOG.error("The guide failed, and carries on", bug);
            }
        };
        chores.scheduleWithFixedDelay(guarded, interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
    }
}
