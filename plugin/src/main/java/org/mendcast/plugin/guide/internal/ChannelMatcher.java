package org.mendcast.plugin.guide.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.plugin.guide.internal.ChannelDirectory.Entry;
import org.mendcast.plugin.guide.internal.ChannelMatch.Reason;
import org.mendcast.plugin.guide.internal.ChannelName.Likeness;

/** Finds each channel of the lineup among those of one XMLTV file, as the file is read. */
public final class ChannelMatcher {
    /*
     * A wrong guide is worse than none, because it looks right and records the wrong programmes. So every channel of
     * the file that shares a name or a number with one of ours is only a candidate, and its evidence is ranked:
     *
     * - A two-part number, such as 45.2, is the station's own and the same everywhere. It outranks a name.
     * - A plain number belongs to a platform, and the file may be for another. It ranks below a name, and counts for
     *   nothing where the names tell against it.
     * - A name that several of our channels bear says little about which of them is meant, and ranks last.
     *
     * The best candidate that has programmes wins, if it is alone in its rank. Programmes are many and come after the
     * channels, so whether to keep a channel's is decided at its first, by whether it then wins.
     */
    private static final int MAX_CANDIDATES = 100;
    private static final int MAX_ID_CHARS = 300;
    private static final int MAX_LISTED_CANDIDATES = 10;

    private enum Rank {
        CHOSEN,
        NAME_AND_NUMBER,
        TWO_PART_NUMBER,
        NAME,
        SIMILAR_NAME,
        PLAIN_NUMBER,
        SHARED_NAME,
        CONTRADICTED
    }

    private static final class Seeker {
        final WantedChannel channel;
        final List<ChannelName> names;
        final Set<Entry> candidates = new LinkedHashSet<>();

        Seeker(WantedChannel channel) {
            this.channel = channel;
            this.names = channel.names().stream().map(ChannelName::of).toList();
        }

        Likeness likeness(Entry entry) {
            Likeness best = Likeness.NONE;
            for (ChannelName name : names) {
                for (ChannelName other : entry.names) {
                    Likeness likeness = name.likeness(other);
                    best = likeness.compareTo(best) > 0 ? likeness : best;
                }
            }
            return best;
        }

        boolean hasNumberOf(Entry entry) {
            return !Collections.disjoint(channel.numbers(), entry.numbers);
        }

        boolean chose(Entry entry) {
            return !channel.chosenId().isEmpty() && channel.chosenId().equalsIgnoreCase(entry.id);
        }
    }

    private final Map<String, Seeker> seekers = new LinkedHashMap<>();
    /** By each name, number and chosen id. */
    private final Map<String, List<Seeker>> seekersByClue = new HashMap<>();

    private final Map<Entry, Set<Seeker>> seekersByCandidate = new HashMap<>();
    private final Map<Entry, Boolean> kept = new HashMap<>();
    private final ChannelDirectory directory = new ChannelDirectory();
    private @Nullable Boolean sameNumbering;
    private long candidatesLeftOut;

    public ChannelMatcher(List<WantedChannel> lineup) {
        for (WantedChannel channel : lineup) {
            Seeker seeker = new Seeker(channel);
            seekers.put(channel.key(), seeker);
            clues(seeker.names, channel.numbers(), channel.chosenId())
                    .forEach(clue -> seekersByClue
                            .computeIfAbsent(clue, unused -> new ArrayList<>())
                            .add(seeker));
        }
    }

    /** Returns whether the channel may be one of the lineup's. */
    public boolean onChannel(String id, List<String> displayNames) {
        if (id.length() > MAX_ID_CHARS) {
            candidatesLeftOut++;
            return false;
        }
        Entry known = directory.get(id);
        Entry entry = known == null ? new Entry(id) : known;
        entry.describe(displayNames);
        List<Seeker> interested = clues(entry.names, entry.numbers, id)
                .flatMap(clue -> seekersByClue.getOrDefault(clue, List.of()).stream())
                .filter(seeker ->
                        seeker.chose(entry) || seeker.hasNumberOf(entry) || seeker.likeness(entry) != Likeness.NONE)
                .toList();
        if (known == null && !directory.add(entry, !interested.isEmpty())) {
            return false;
        }
        for (Seeker seeker : interested) {
            if (seeker.candidates.size() < MAX_CANDIDATES || seeker.chose(entry)) {
                seeker.candidates.add(entry);
                seekersByCandidate
                        .computeIfAbsent(entry, unused -> new LinkedHashSet<>())
                        .add(seeker);
                kept.remove(entry);
                sameNumbering = null;
            } else {
                candidatesLeftOut++;
            }
        }
        return seekersByCandidate.containsKey(entry);
    }

    /** Counts a programme, and returns whether it is needed. */
    public boolean onProgramme(String id) {
        if (directory.get(id) == null) {
            onChannel(id, List.of()); // some files have no channel elements
        }
        Entry entry = directory.get(id);
        if (entry == null) {
            return false;
        }
        entry.programmes++;
        return kept.computeIfAbsent(
                entry,
                unused -> seekersOf(entry).anyMatch(seeker -> leaders(seeker).equals(List.of(entry))));
    }

    /** Call it once the file has been read. */
    public ChannelMatch matchOf(String key) {
        Seeker seeker = seekers.get(key);
        if (seeker == null) {
            return new ChannelMatch("", Reason.NOT_FOUND, List.of());
        }
        List<XmltvChannel> candidates = Stream.concat(
                        seeker.candidates.stream().sorted(Comparator.comparing(entry -> rank(seeker, entry))),
                        seeker.names.stream().flatMap(directory::resembling))
                .distinct()
                .limit(MAX_LISTED_CANDIDATES)
                .map(Entry::view)
                .toList();
        List<Entry> leaders = leaders(seeker);
        return leaders.size() == 1
                ? new ChannelMatch(leaders.get(0).id, reasonFor(seeker, leaders.get(0)), candidates)
                : new ChannelMatch("", leaders.isEmpty() ? reasonForNone(seeker) : Reason.AMBIGUOUS, candidates);
    }

    /** The file's channels, for choosing by hand. */
    public List<XmltvChannel> channels() {
        return directory.entries().stream().map(Entry::view).toList();
    }

    /** Channels and candidates that were past a limit. */
    public long leftOut() {
        return directory.leftOut() + candidatesLeftOut;
    }

    /** The candidates with programmes that no other outranks. */
    private List<Entry> leaders(Seeker seeker) {
        Rank best = seeker.channel.chosenId().isEmpty() ? Rank.SHARED_NAME : Rank.CHOSEN;
        List<Entry> leaders = new ArrayList<>();
        for (Entry entry : seeker.candidates) {
            Rank rank = entry.programmes == 0 ? Rank.CONTRADICTED : rank(seeker, entry);
            if (rank.compareTo(best) < 0) {
                best = rank;
                leaders.clear();
            }
            if (rank == best) {
                leaders.add(entry);
            }
        }
        return narrowed(seeker, leaders);
    }

    /** Of equals, the one whose id or name is exactly right. */
    private static List<Entry> narrowed(Seeker seeker, List<Entry> leaders) {
        List<Entry> exact = leaders.stream()
                .filter(entry -> seeker.chose(entry)
                        ? entry.id.equals(seeker.channel.chosenId())
                        : seeker.likeness(entry) == Likeness.WHOLE)
                .toList();
        return exact.isEmpty() ? leaders : exact;
    }

    private Rank rank(Seeker seeker, Entry entry) {
        if (seeker.chose(entry)) {
            return Rank.CHOSEN;
        }
        boolean named = seeker.likeness(entry) != Likeness.NONE;
        if (!seeker.hasNumberOf(entry)) {
            return named ? rankOfName(seeker, entry) : Rank.CONTRADICTED;
        }
        return named ? Rank.NAME_AND_NUMBER : rankOfNumber(seeker, entry);
    }

    private Rank rankOfName(Seeker seeker, Entry entry) {
        Set<String> numbers = seeker.channel.numbers();
        List<Seeker> namesakes = namesakes(seeker, entry);
        if (areOtherSubchannels(numbers, entry.numbers)
                || namesakes.stream()
                        .anyMatch(other ->
                                other.hasNumberOf(entry) || areOtherSubchannels(numbers, other.channel.numbers()))) {
            return Rank.CONTRADICTED;
        }
        if (!namesakes.isEmpty()) {
            return Rank.SHARED_NAME;
        }
        return seeker.likeness(entry) == Likeness.WHOLE ? Rank.NAME : Rank.SIMILAR_NAME;
    }

    private Rank rankOfNumber(Seeker seeker, Entry entry) {
        boolean twoPart = seeker.channel.numbers().stream()
                .anyMatch(number -> number.contains(".") && entry.numbers.contains(number));
        List<Seeker> others = seekersOf(entry).filter(other -> other != seeker).toList();
        if (others.stream().anyMatch(other -> other.hasNumberOf(entry) && !haveSameName(seeker, other))) {
            return Rank.CONTRADICTED;
        }
        if (twoPart) {
            return Rank.TWO_PART_NUMBER;
        }
        boolean namedOtherwise = others.stream().anyMatch(other -> other.likeness(entry) != Likeness.NONE)
                || seeker.candidates.stream().anyMatch(other -> hasOwnName(seeker, other));
        return namedOtherwise || !hasSameNumbering() ? Rank.CONTRADICTED : Rank.PLAIN_NUMBER;
    }

    /** Our channels with other numbers that the candidate's name fits at least as well. */
    private List<Seeker> namesakes(Seeker seeker, Entry entry) {
        Likeness own = seeker.likeness(entry);
        return seekersOf(entry)
                .filter(other -> !other.channel.numbers().isEmpty()
                        && !seeker.channel.numbers().isEmpty()
                        && Collections.disjoint(other.channel.numbers(), seeker.channel.numbers())
                        && other.likeness(entry).compareTo(own) >= 0)
                .toList();
    }

    private boolean hasOwnName(Seeker seeker, Entry entry) {
        return seeker.likeness(entry) != Likeness.NONE
                && namesakes(seeker, entry).isEmpty();
    }

    /** Whether the channels that are known by name mostly have our numbers too. */
    private boolean hasSameNumbering() {
        if (sameNumbering == null) {
            int balance = 0;
            for (Seeker seeker : seekers.values()) {
                List<Entry> named = seeker.candidates.stream()
                        .filter(entry -> !entry.numbers.isEmpty() && hasOwnName(seeker, entry))
                        .toList();
                if (!named.isEmpty() && !seeker.channel.numbers().isEmpty()) {
                    balance += named.stream().anyMatch(seeker::hasNumberOf) ? 1 : -1;
                }
            }
            sameNumbering = balance >= 0;
        }
        return sameNumbering;
    }

    private Reason reasonFor(Seeker seeker, Entry entry) {
        return switch (rank(seeker, entry)) {
            case CHOSEN -> Reason.CHOSEN;
            case NAME_AND_NUMBER -> Reason.NAME_AND_NUMBER;
            case TWO_PART_NUMBER, PLAIN_NUMBER -> Reason.NUMBER;
            default -> seeker.likeness(entry) == Likeness.WHOLE ? Reason.NAME : Reason.SIMILAR_NAME;
        };
    }

    private Reason reasonForNone(Seeker seeker) {
        String chosenId = seeker.channel.chosenId();
        if (chosenId.equals(WantedChannel.NO_XMLTV)) {
            return Reason.DECLINED;
        }
        if (!chosenId.isEmpty()) {
            return seeker.candidates.stream().anyMatch(seeker::chose) ? Reason.NO_PROGRAMMES : Reason.CHOSEN_NOT_FOUND;
        }
        if (seeker.candidates.isEmpty()) {
            return Reason.NOT_FOUND;
        }
        return seeker.candidates.stream().allMatch(entry -> rank(seeker, entry) == Rank.CONTRADICTED)
                ? Reason.CONTRADICTED
                : Reason.NO_PROGRAMMES;
    }

    private Stream<Seeker> seekersOf(Entry entry) {
        return seekersByCandidate.getOrDefault(entry, Set.of()).stream();
    }

    private static boolean haveSameName(Seeker one, Seeker other) {
        return one.names.stream()
                .anyMatch(name -> other.names.stream().anyMatch(each -> name.likeness(each) != Likeness.NONE));
    }

    /** A translator relays 7.1 as 31.1, so only the part after the dot tells programmes apart. */
    private static boolean areOtherSubchannels(Set<String> numbers, Set<String> others) {
        List<String> ours = minors(numbers);
        List<String> theirs = minors(others);
        return !ours.isEmpty() && !theirs.isEmpty() && Collections.disjoint(ours, theirs);
    }

    private static List<String> minors(Set<String> numbers) {
        return numbers.stream()
                .filter(number -> number.contains("."))
                .map(number -> number.substring(number.indexOf('.')))
                .toList();
    }

    private static Stream<String> clues(List<ChannelName> names, Set<String> numbers, String id) {
        return Stream.of(
                        names.stream().flatMap(name -> Stream.of(name.whole(), name.stem())),
                        numbers.stream(),
                        Stream.of(id.toLowerCase(Locale.ROOT)))
                .flatMap(clues -> clues)
                .filter(clue -> !clue.isEmpty())
                .distinct();
    }
}
