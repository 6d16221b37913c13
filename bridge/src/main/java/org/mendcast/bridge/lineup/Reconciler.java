package org.mendcast.bridge.lineup;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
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
 * likeness, and the stronger matches are all settled first. What is left joins an entry that has the same
 * channel from another source, or becomes a new entry under the tuner's number.
 */
final class Reconciler {
    /** Entries that no tuner lists any more. Past this many, those with the lowest ids are forgotten. */
    static final int MAX_ABSENT = 2000;

    private static final List<BiPredicate<Source, Source>> FORMER_SELF = List.of(
            (was, is) -> was.channel().equals(is.channel()),
            (was, is) -> sameNumber(was, is) && sameName(was, is) && !was.contradicts(is),
            (was, is) -> sameService(was, is) && sameName(was, is),
            (was, is) -> sameNumber(was, is) && sameName(was, is),
            (was, is) -> sameService(was, is) && (sameNumber(was, is) || was.isOnFrequencyOf(is)),
            Reconciler::sameName,
            (was, is) -> sameNumber(was, is) && !was.contradicts(is));

    private final String tunerUrl;
    private final List<LineupEntry> entries;
    private final List<Source> unplaced;

    /** By entry id: what has become of its sources on this device, and which sources it gains. */
    private final Map<Integer, Map<Source, Source>> successors = new HashMap<>();

    private final Map<Integer, List<Source>> gained = new HashMap<>();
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
            findSuccessors(likeness);
        }
        join(Reconciler::sameListing);
        join((other, is) -> sameNumber(other, is) && sameChannel(other, is));
        join(Reconciler::sameChannel);
        entries.replaceAll(this::withPlacedSources);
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

    private List<LineupEntry> presentFirst() {
        return entries.stream()
                .sorted(Comparator.comparing(entry -> !entry.present()))
                .toList();
    }

    private void findSuccessors(BiPredicate<Source, Source> likeness) {
        for (LineupEntry entry : presentFirst()) {
            Map<Source, Source> found = successors.computeIfAbsent(entry.id(), unused -> new HashMap<>());
            for (Source was : entry.sources()) {
                boolean sought = was.tunerUrl().equals(tunerUrl) && !found.containsKey(was);
                for (int i = 0; sought && i < unplaced.size(); i++) {
                    if (likeness.test(was, unplaced.get(i))) {
                        Source is = unplaced.remove(i);
                        found.put(was, was.channel().equals(is.channel()) ? was : is);
                        if (entry.joinedTo() != 0) {
                            gainedBy(entry).add(is);
                        }
                        break;
                    }
                }
            }
        }
    }

    /** Only equal name and number put a second source of one device into an entry. */
    private void join(BiPredicate<Source, Source> likeness) {
        for (LineupEntry entry : presentFirst()) {
            for (int i = 0; i < unplaced.size(); i++) {
                for (Source known : entry.sources()) {
                    Source is = unplaced.get(i);
                    if (likeness.test(known, is) && (sameListing(known, is) || !hasThisDevice(entry))) {
                        gainedBy(entry).add(unplaced.remove(i--));
                        break;
                    }
                }
            }
        }
    }

    private boolean hasThisDevice(LineupEntry entry) {
        return !successors.getOrDefault(entry.id(), Map.of()).isEmpty()
                || !gainedBy(entry).isEmpty();
    }

    /** What a joined channel would get goes to the one that it was joined to. */
    private List<Source> gainedBy(LineupEntry entry) {
        return gained.computeIfAbsent(
                entry.joinedTo() == 0 ? entry.id() : entry.joinedTo(), unused -> new ArrayList<>());
    }

    private LineupEntry withPlacedSources(LineupEntry entry) {
        if (entry.joinedTo() != 0) {
            return entry;
        }
        Map<Source, Source> found = successors.getOrDefault(entry.id(), Map.of());
        List<Source> sources = new ArrayList<>();
        for (Source known : entry.sources()) {
            if (found.containsKey(known)) {
                sources.add(found.get(known));
            } else if (entry.present() && !known.tunerUrl().equals(tunerUrl)) {
                sources.add(known);
            }
        }
        sources.addAll(gainedBy(entry));
        return entry.withSources(sources);
    }

    /** Every channel whose own number is free gets it before any other is given a spare one. */
    private void addNewEntries() {
        Set<String> taken = entries.stream()
                .filter(entry -> entry.present() || entry.joinedTo() != 0)
                .map(LineupEntry::number)
                .collect(Collectors.toCollection(HashSet::new));
        Map<Object, List<Source>> channels = new LinkedHashMap<>();
        for (Source source : unplaced) {
            Object listing = source.channel().name().isEmpty()
                    ? source
                    : List.of(plainNumber(source), source.channel().name().toLowerCase(Locale.ROOT));
            channels.computeIfAbsent(listing, unused -> new ArrayList<>()).add(source);
        }
        List<List<Source>> displaced = new ArrayList<>();
        for (List<Source> sources : channels.values()) {
            ChannelNumbers.read(sources.get(0).channel().number())
                    .filter(taken::add)
                    .ifPresentOrElse(number -> add(number, sources), () -> displaced.add(sources));
        }
        Set<String> inUse = Set.copyOf(taken);
        entries.forEach(entry -> taken.add(entry.number()));
        for (List<Source> sources : displaced) {
            add(takeSpare(sources.get(0).channel().number(), taken), sources);
        }
        entries.replaceAll(entry -> !entry.present() && entry.joinedTo() == 0 && inUse.contains(entry.number())
                ? entry.withNumber(takeSpare(entry.number(), taken))
                : entry);
    }

    private static String takeSpare(String wanted, Set<String> taken) {
        String number = ChannelNumbers.spare(wanted, taken);
        taken.add(number);
        return number;
    }

    private void add(String number, List<Source> sources) {
        entries.add(new LineupEntry(nextId++, number, "", false, false, sources, true));
    }

    private void forgetOldest() {
        Set<Integer> excess = entries.stream()
                .filter(entry -> !entry.present() && entry.joinedTo() == 0)
                .map(LineupEntry::id)
                .sorted(Comparator.reverseOrder())
                .skip(MAX_ABSENT)
                .collect(Collectors.toSet());
        entries.removeIf(entry -> excess.contains(entry.id()) || excess.contains(entry.joinedTo()));
        forgotten = excess.size();
    }

    /** Whatever carries it: an aerial, another transmitter or cable. */
    private static boolean sameListing(Source one, Source other) {
        return sameName(one, other) && plainNumber(one).equals(plainNumber(other));
    }

    private static String plainNumber(Source source) {
        return ChannelNumbers.read(source.channel().number())
                .orElse(source.channel().number());
    }

    /** Small networks all call their stream 1, so a service key needs a second witness. */
    private static boolean sameChannel(Source one, Source other) {
        boolean sameProgram = one.channel().programNumber() != TunerChannel.UNKNOWN
                && one.channel().programNumber() == other.channel().programNumber();
        boolean alike = (sameName(one, other) && sameProgram)
                || (sameProgram && one.isOnFrequencyOf(other))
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
}
