package org.mendcast.bridge.guide;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.engine.si.GuideEvent;
import org.mendcast.plugin.guide.Listing;
import org.mendcast.plugin.guide.Programme;
import org.mendcast.plugin.guide.Schedule;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The household's programme guide. Any thread may call it; it may read the disk, so not under the engine lock. */
public final class Guide implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Guide.class);
    private static final Duration IMPORT_CHECK = Duration.ofSeconds(2);
    private static final Duration FILING = Duration.ofSeconds(15);
    /** A channel's file is written at most this often once it exists, to spare a memory card. */
    private static final Duration SAVING = Duration.ofMinutes(30);
    /** Saving is quick for this long after a channel gets its first programmes. */
    private static final Duration FIRST_GATHERING = Duration.ofMinutes(2);

    private static final Duration KEEP_PAST = Duration.ofHours(12);
    private static final Duration KEEP_ORPHANS = Duration.ofDays(30);
    private static final Duration LOOKAHEAD_VALIDITY = Duration.ofMinutes(30);

    /** A programme, for the page. */
    public record Showing(String title, Instant start, Instant stop) {}

    private record Lookahead(List<Showing> showings, Instant madeAt) {}

    private final Node node;
    private final Lineup lineup;
    private final Clock clock;
    private final Inbox inbox;
    private final Shelf broadcast;
    private final Shelf imported;
    private final Importer importer;
    private final AtomicLong fullSchedules;
    private final AtomicLong revision = new AtomicLong();
    /** At most one for each channel; emptied at each save. */
    private final Map<Integer, Lookahead> lookaheads = new ConcurrentHashMap<>();
    /** Two threads, so that a slow download does not hold up filing. */
    private final ScheduledExecutorService chores = Executors.newScheduledThreadPool(2, Threads.named("guide"));

    private long saveAtOnceUntilNanos;

    public Guide(Node node, TunerPool pool, Lineup lineup, Clock clock) {
        this.node = node;
        this.lineup = lineup;
        this.clock = clock;
        Path folder = node.folder().path().resolve("guide");
        broadcast = new Shelf(folder.resolve("broadcast"), lineup.deviceId(), node.problems(), node.overflows());
        imported = new Shelf(folder.resolve("xmltv"), lineup.deviceId(), node.problems(), node.overflows());
        inbox = new Inbox(node.overflows().counter("guide_events"));
        fullSchedules = node.overflows().counter("guide_programmes");
        importer = new Importer(node, lineup, imported, clock, this::onSourceChanged);
        saveAtOnceUntilNanos = node.engine().nowNanos();
        new Gatherer(node, pool, lineup, inbox, importer::covers).start();
        node.settings().onChange(SettingTable.GUIDE_XMLTV, source -> onSourceChanged());
    }

    /** Serves {@code /xmltv.xml}, and begins to import and to save. */
    public void start(Routes routes) {
        routes.get("/xmltv.xml", new XmltvRoute(this, lineup, node.overflows().counter("guide_downloads")));
        repeat(IMPORT_CHECK, importer::importIfDue);
        repeat(FILING, this::fileEvents);
        repeat(SAVING, this::saveAndTidy);
    }

    /** What is on a channel now and what follows: two programmes at most, and the first may not have begun. */
    public List<Showing> nowAndNext(String number) {
        Instant now = clock.instant();
        return lineup.byNumber(number).stream()
                .flatMap(entry -> lookahead(entry.id(), now).showings().stream())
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

    /** The household's XMLTV where it has the channel, unless it has run out and the broadcast's has not. */
    Schedule scheduleOf(int id) {
        Schedule own = importsXmltv() ? imported.get(id).schedule() : Schedule.EMPTY;
        long nowSeconds = clock.instant().getEpochSecond();
        if (own.lastsBeyond(nowSeconds)) {
            return own;
        }
        Schedule heard = broadcast.get(id).schedule();
        return own.programmes().isEmpty() || heard.lastsBeyond(nowSeconds) ? heard : own;
    }

    String iconUrlOf(int id) {
        return importsXmltv() ? imported.peek(id).map(StoredListing::iconUrl).orElse("") : "";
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
        broadcast.put(id, StoredListing.of("", new Listing(next, "")));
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

    private Lookahead lookahead(int id, Instant now) {
        Lookahead held = lookaheads.get(id);
        if (held != null && Duration.between(held.madeAt(), now).abs().compareTo(LOOKAHEAD_VALIDITY) < 0) {
            return held;
        }
        long madeAtRevision = revision.get();
        long validUntil = now.plus(LOOKAHEAD_VALIDITY).getEpochSecond();
        List<Programme> coming = scheduleOf(id).listing().stream()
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
        imported.save();
        imported.tidy(importsXmltv() ? ids : Set.of(), old);
        lookaheads.clear();
    }

    private void onSourceChanged() {
        revision.incrementAndGet();
        lookaheads.clear();
    }

    private boolean importsXmltv() {
        return !node.settings().get(SettingTable.GUIDE_XMLTV).isEmpty();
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
