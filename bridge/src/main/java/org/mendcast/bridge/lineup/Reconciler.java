package org.mendcast.bridge.lineup;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.mendcast.engine.tuner.TunerChannel;

/**
 * Fits one device's new channel list into the lineup.
 *
 * <p>Media servers hang their timers on our numbers, so a channel must keep its entry when the broadcaster renames it,
 * renumbers it or moves it to another multiplex. Each listed channel therefore looks for its former self by ever weaker
 * likeness, and the stronger matches are all settled first. What is left joins the entry of another device that
 * carries the same channel, or becomes a new entry under the tuner's number.
 */
final class Reconciler {
    /** Entries that no tuner lists any more. Past this many, those with the lowest ids are forgotten. */
    static final int MAX_ABSENT = 2000;

    private static final List<BiPredicate<Source, Source>> FORMER_SELF = List.of(
            (was, is) -> was.channel().equals(is.channel()),
            (was, is) -> sameNumber(was, is) && sameName(was, is) && !was.contradicts(is),
            (was, is) -> sameService(was, is) && sameName(was, is),
            (was, is) -> sameNumber(was, is) && sameName(was, is),
            (was, is) -> sameService(was, is) && (sameNumber(was, is) || sameFrequency(was, is)),
            Reconciler::sameName,
            (was, is) -> sameNumber(was, is) && !was.contradicts(is));

    private final String tunerUrl;
    private final List<LineupEntry> entries;
    private final List<Source> unplaced;
    private final Map<Integer, Source> placed = new HashMap<>();
    private int nextId;
    private int forgotten;

    Reconciler(List<LineupEntry> entries, int nextId, String tunerUrl, List<TunerChannel> channels) {
        this.entries = new ArrayList<>(entries);
        this.nextId = nextId;
        this.tunerUrl = tunerUrl;
        unplaced = new ArrayList<>(channels.stream()
                .distinct()
                .map(channel -> new Source(tunerUrl, channel, null))
                .toList());
    }

    List<LineupEntry> reconcile() {
        for (BiPredicate<Source, Source> likeness : FORMER_SELF) {
            place((was, is) -> was.tunerUrl().equals(tunerUrl) && likeness.test(was, is));
        }
        place((other, is) -> sameNumber(other, is) && sameChannel(other, is));
        place(Reconciler::sameChannel);
        entries.replaceAll(this::withPlacedSource);
        addNewEntries();
        forgetOldest();
        entries.sort(Comparator.comparing(LineupEntry::number, ChannelNumbers.ORDER));
        return entries;
    }

    int nextId() {
        return nextId;
    }

    int forgotten() {
        return forgotten;
    }

    private void place(BiPredicate<Source, Source> likeness) {
        List<LineupEntry> presentFirst = entries.stream()
                .sorted(Comparator.comparing(entry -> !entry.present()))
                .toList();
        for (LineupEntry entry : presentFirst) {
            for (int i = 0; i < unplaced.size() && !placed.containsKey(entry.id()); i++) {
                for (Source known : entry.sources()) {
                    if (likeness.test(known, unplaced.get(i))) {
                        placed.put(entry.id(), unplaced.remove(i));
                        break;
                    }
                }
            }
        }
    }

    private LineupEntry withPlacedSource(LineupEntry entry) {
        Source fresh = placed.get(entry.id());
        List<Source> sources = new ArrayList<>();
        for (Source known : entry.present() ? entry.sources() : List.<Source>of()) {
            if (!known.tunerUrl().equals(tunerUrl)) {
                sources.add(known);
            } else if (fresh != null) {
                sources.add(known.channel().equals(fresh.channel()) ? known : fresh);
                fresh = null;
            }
        }
        if (fresh != null) {
            sources.add(fresh);
        }
        return entry.withSources(sources);
    }

    /** Every channel whose own number is free gets it before any other is given a spare one. */
    private void addNewEntries() {
        Set<String> taken = entries.stream()
                .filter(LineupEntry::present)
                .map(LineupEntry::number)
                .collect(Collectors.toCollection(HashSet::new));
        List<Source> displaced = new ArrayList<>();
        for (Source source : unplaced) {
            ChannelNumbers.read(source.channel().number())
                    .filter(taken::add)
                    .ifPresentOrElse(number -> add(number, source), () -> displaced.add(source));
        }
        Set<String> inUse = Set.copyOf(taken);
        entries.forEach(entry -> taken.add(entry.number()));
        for (Source source : displaced) {
            add(takeSpare(source.channel().number(), taken), source);
        }
        entries.replaceAll(entry -> !entry.present() && inUse.contains(entry.number())
                ? entry.withNumber(takeSpare(entry.number(), taken))
                : entry);
    }

    private static String takeSpare(String wanted, Set<String> taken) {
        String number = ChannelNumbers.spare(wanted, taken);
        taken.add(number);
        return number;
    }

    private void add(String number, Source source) {
        entries.add(new LineupEntry(nextId++, number, "", false, false, List.of(source), true));
    }

    private void forgetOldest() {
        Set<Integer> excess = entries.stream()
                .filter(entry -> !entry.present())
                .map(LineupEntry::id)
                .sorted(Comparator.reverseOrder())
                .skip(MAX_ABSENT)
                .collect(Collectors.toSet());
        entries.removeIf(entry -> excess.contains(entry.id()));
        forgotten = excess.size();
    }

    /** Small networks all call their stream 1, so a service key needs a second witness. */
    private static boolean sameChannel(Source one, Source other) {
        boolean sameProgram = one.channel().programNumber() != TunerChannel.UNKNOWN
                && one.channel().programNumber() == other.channel().programNumber();
        boolean alike = (sameName(one, other) && (sameNumber(one, other) || sameProgram))
                || (sameProgram && sameFrequency(one, other))
                || (sameNumber(one, other) && sameService(one, other));
        return alike && !one.contradicts(other);
    }

    private static boolean sameService(Source one, Source other) {
        return one.service().isPresent() && one.service().equals(other.service());
    }

    private static boolean sameNumber(Source one, Source other) {
        return one.channel().number().equals(other.channel().number());
    }

    private static boolean sameName(Source one, Source other) {
        return !one.channel().name().isEmpty()
                && one.channel().name().equalsIgnoreCase(other.channel().name());
    }

    /** Lists differ by a transmitter's offset of 167 kHz. */
    private static boolean sameFrequency(Source one, Source other) {
        long hertz = one.channel().frequencyHz();
        return hertz != 0 && Math.abs(hertz - other.channel().frequencyHz()) < 500_000;
    }
}
