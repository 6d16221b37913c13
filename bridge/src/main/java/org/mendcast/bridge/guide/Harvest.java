package org.mendcast.bridge.guide;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.pool.Receiver;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.si.DvbText;
import org.mendcast.engine.si.GuideCollector;
import org.mendcast.engine.si.GuideEvent;
import org.mendcast.engine.si.GuideListener;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;

/** Reads the guide of one tuned multiplex, for whoever it was tuned. Its state belongs to the engine lock. */
final class Harvest implements Receiver, GuideListener {
    /** DVB repeats the present event every 2 s. ATSC needs its tables of PIDs, channels and time first. */
    private static final long FIRST_EVENT_NANOS = TimeUnit.SECONDS.toNanos(6);
    /** A carousel brings news without pause until it has gone round, but a schedule's first day may take 30 s. */
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(35);
    /** Terrestrial networks may take 300 s over the later days (ETSI TS 101 211, 4.4.2). */
    private static final long LONGEST_NANOS = TimeUnit.MINUTES.toNanos(6);
    /** Two events may share a fingerprint, which at worst ends a visit a moment early. */
    private static final int FINGERPRINTS = 1 << 18;
    /** Several seconds of the richest multiplex. With more, the wait for its tables ends early. */
    private static final int MAX_PROVISIONAL_EVENTS = 4000;

    private final String tunerUrl;
    private final String multiplex;
    private final Inbox inbox;
    private final Map<Integer, List<Integer>> idsByOwnProgram = new HashMap<>();
    private final Map<ServiceKey, List<Integer>> idsByOtherService = new HashMap<>();
    private final Set<Integer> ownIds = new HashSet<>();
    private final BitSet heard = new BitSet();
    private final InstantSource clock;
    /** Events that the collector may yet withdraw. A programme that is filed at a wrong time would stay. */
    private final List<Map.Entry<Subject, GuideEvent>> provisional = new ArrayList<>();

    private GuideCollector collector;
    private boolean settled;
    private String tableName = "";
    private boolean started;
    private boolean ended;
    private boolean takenAway;
    private boolean fruitful;
    private long firstPacketNanos;
    private long lastPacketNanos;
    private long lastNewsNanos;
    private Instant earliestStop = Instant.MAX;
    private Instant latestStop = Instant.MIN;

    Harvest(String tunerUrl, TunerChannel channel, Inbox inbox, InstantSource clock) {
        this.tunerUrl = tunerUrl;
        this.multiplex = channel.multiplex();
        this.inbox = inbox;
        this.clock = clock;
        this.collector = new GuideCollector(DvbText.STANDARD, this, clock);
    }

    /** Works out whose events these are. Ids of streams mean something only within one device's network. */
    void adopt(List<LineupEntry> listed, List<Map.Entry<String, String>> tablesByNumber) {
        idsByOwnProgram.clear();
        idsByOtherService.clear();
        ownIds.clear();
        Set<String> ownNumbers = new HashSet<>();
        for (LineupEntry entry : listed) {
            for (Source source : entry.sources()) {
                if (carries(source)) {
                    ownIds.add(entry.id());
                    ownNumbers.add(entry.number());
                    int program = source.service()
                            .map(ServiceKey::programNumber)
                            .orElse(source.channel().programNumber());
                    addTo(idsByOwnProgram, program, entry);
                } else if (source.tunerUrl().equals(tunerUrl)) {
                    source.service().ifPresent(service -> addTo(idsByOtherService, service, entry));
                }
            }
        }
        String wanted = tableFor(ownNumbers, tablesByNumber)
                .or(() -> tableFor(Set.of(""), tablesByNumber))
                .orElse("");
        if (!wanted.equals(tableName)) {
            tableName = wanted;
            collector =
                    new GuideCollector(wanted.isEmpty() ? DvbText.STANDARD : DvbText.overriding(wanted), this, clock);
            settled = false;
            provisional.clear();
            started = false;
            heard.clear();
        }
    }

    boolean carries(Source source) {
        return source.tunerUrl().equals(tunerUrl)
                && source.channel().multiplex().equals(multiplex);
    }

    String tunerUrl() {
        return tunerUrl;
    }

    Set<Integer> ownIds() {
        return ownIds;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Whether it ended because others needed the tuner, which says nothing about the multiplex. */
    boolean wasTakenAway() {
        return takenAway;
    }

    boolean isFruitful() {
        return fruitful;
    }

    /** Whether listening longer would bring nothing more. Only time with a signal counts. */
    boolean isDone() {
        long listenedNanos = started ? lastPacketNanos - firstPacketNanos : 0;
        return fruitful
                ? started && (lastPacketNanos - lastNewsNanos > QUIET_NANOS || listenedNanos > LONGEST_NANOS)
                : listenedNanos > FIRST_EVENT_NANOS;
    }

    /** How far ahead the guide went. */
    Duration reach() {
        return fruitful ? Duration.between(earliestStop, latestStop) : Duration.ZERO;
    }

    long evictions() {
        return collector.evictions();
    }

    @Override
    public void onPacket(byte[] bytes, int offset, long nowNanos) {
        if (!started) {
            started = true;
            firstPacketNanos = nowNanos;
            lastNewsNanos = nowNanos;
        }
        lastPacketNanos = nowNanos;
        collector.onPacket(bytes, offset);
        if (!settled
                && (nowNanos - firstPacketNanos >= collector.settlingTime().toNanos()
                        || provisional.size() >= MAX_PROVISIONAL_EVENTS)) {
            settled = true;
            provisional.forEach(each -> deliver(each.getKey(), each.getValue()));
            provisional.clear();
        }
    }

    @Override
    public void onEnded(TunerException reason, long nowNanos) {
        ended = true;
        takenAway = reason.kind() == TunerException.Kind.BUSY;
    }

    @Override
    public boolean wants(Subject subject) {
        return !idsOf(subject).isEmpty();
    }

    @Override
    public void onEvent(Subject subject, GuideEvent event) {
        fruitful = true;
        // A section may change while its events do not, and a capture that loops changes back.
        int fingerprint = Math.floorMod(Objects.hash(subject, event), FINGERPRINTS);
        if (!heard.get(fingerprint)) {
            heard.set(fingerprint);
            lastNewsNanos = lastPacketNanos;
        }
        earliestStop = event.stop().isBefore(earliestStop) ? event.stop() : earliestStop;
        latestStop = event.stop().isAfter(latestStop) ? event.stop() : latestStop;
        if (settled) {
            deliver(subject, event);
        } else {
            provisional.add(Map.entry(subject, event));
        }
    }

    @Override
    public void onEventsWithdrawn() {
        provisional.clear();
    }

    private void deliver(Subject subject, GuideEvent event) {
        idsOf(subject).forEach(id -> inbox.add(id, event));
    }

    private List<Integer> idsOf(Subject subject) {
        return subject.inThisStream()
                ? idsByOwnProgram.getOrDefault(subject.programNumber(), List.of())
                : idsByOtherService.getOrDefault(
                        new ServiceKey(subject.transportStreamId(), subject.programNumber()), List.of());
    }

    private static <K> void addTo(Map<K, List<Integer>> ids, K key, LineupEntry entry) {
        ids.computeIfAbsent(key, unused -> new ArrayList<>()).add(entry.id());
    }

    private static Optional<String> tableFor(Set<String> numbers, List<Map.Entry<String, String>> tablesByNumber) {
        return tablesByNumber.stream()
                .filter(pair -> numbers.contains(pair.getKey()))
                .map(Map.Entry::getValue)
                .findFirst();
    }
}
