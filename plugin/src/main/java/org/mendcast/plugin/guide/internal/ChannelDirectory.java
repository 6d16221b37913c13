package org.mendcast.plugin.guide.internal;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The channels of one XMLTV file, with the names and numbers that it gives them. */
final class ChannelDirectory {
    /** A country has some 2,000. Past this, only those that may be the lineup's are kept, up to twice as many. */
    static final int MAX_CHANNELS = 20_000;

    private static final int MAX_LABELS = 12;
    private static final int MAX_LABEL_CHARS = 100;
    private static final int SHORTEST_PREFIX = 3;
    private static final Pattern NUMBER = Pattern.compile("0*([1-9]\\d{0,6})(?:[._-]0*(\\d{1,4})(?: +(.+))?)?");
    private static final Pattern DOMAIN = Pattern.compile("\\.[a-zA-Z.]+$");

    /** One channel, which a file may declare twice or not at all. */
    static final class Entry {
        final String id;
        final Set<String> labels = new LinkedHashSet<>(2);
        final List<ChannelName> names = new ArrayList<>(2);
        final Set<String> numbers = new HashSet<>(2);
        int programmes;

        Entry(String id) {
            this.id = id;
        }

        /**
         * An id stands in only for what the labels lack: many are serial numbers, so a plain one beside a name is none.
         */
        void describe(List<String> displayNames) {
            displayNames.stream()
                    .filter(label -> !label.isEmpty() && label.length() <= MAX_LABEL_CHARS)
                    .limit(MAX_LABELS - labels.size())
                    .forEach(labels::add);
            names.clear();
            numbers.clear();
            labels.forEach(this::take);
            if (!NUMBER.matcher(id).matches()) {
                if (names.isEmpty()) {
                    names.add(ChannelName.of(DOMAIN.matcher(id).replaceFirst("")));
                }
            } else if (numbers.isEmpty() && (names.isEmpty() || id.contains("."))) {
                take(id);
            }
        }

        XmltvChannel view() {
            return new XmltvChannel(id, String.join(", ", labels), programmes);
        }

        private void take(String label) {
            Matcher number = NUMBER.matcher(label);
            if (!number.matches()) {
                names.add(ChannelName.of(label));
                return;
            }
            numbers.add(number.group(1) + (number.group(2) == null ? "" : "." + number.group(2)));
            if (number.group(3) != null) {
                names.add(ChannelName.of(number.group(3)));
                names.add(ChannelName.of(label)); // "98.5 FM"
            }
        }
    }

    private final Map<String, Entry> byId = new LinkedHashMap<>();
    private final NavigableMap<String, List<Entry>> byStem = new TreeMap<>();
    private long leftOut;

    @Nullable
    Entry get(String id) {
        return byId.get(id);
    }

    /** Returns whether there was room. */
    boolean add(Entry entry, boolean isCandidate) {
        if (byId.size() >= (isCandidate ? 2 : 1) * MAX_CHANNELS) {
            leftOut++;
            return false;
        }
        byId.put(entry.id, entry);
        return true;
    }

    Collection<Entry> entries() {
        return byId.values();
    }

    long leftOut() {
        return leftOut;
    }

    /** The channels whose name begins with this one, or is its beginning. Call it once the file has been read. */
    Stream<Entry> resembling(ChannelName name) {
        if (byStem.isEmpty()) {
            byId.values()
                    .forEach(entry -> entry.names.forEach(
                            each -> byStem.computeIfAbsent(each.stem(), unused -> new ArrayList<>(1))
                                    .add(entry)));
        }
        String stem = name.stem();
        if (stem.length() < SHORTEST_PREFIX) {
            return Stream.empty();
        }
        Stream<List<Entry>> longer = byStem.subMap(stem, stem + Character.MAX_VALUE).values().stream();
        Stream<List<Entry>> shorter = IntStream.iterate(
                        stem.length() - 1, end -> end >= SHORTEST_PREFIX, end -> end - 1)
                .mapToObj(end -> byStem.getOrDefault(stem.substring(0, end), List.of()));
        return Stream.concat(longer, shorter).flatMap(List::stream);
    }
}
