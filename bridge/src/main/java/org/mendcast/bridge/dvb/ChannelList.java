package org.mendcast.bridge.dvb;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.mendcast.engine.tuner.TunerText;

/** What a channel list holds. Reading never fails: a line that cannot be used is noted, and the rest is kept. */
final class ChannelList {
    /** A list of every service on four satellites has about 8,000 entries and takes 3 MB as dvbv5. */
    static final int MAX_BYTES = 8 << 20;

    static final int MAX_ENTRIES = 20_000;
    static final int MAX_MULTIPLEXES = 2_000;
    static final int MAX_LINE_CHARS = 4_096;
    private static final int MAX_NOTED_LINES = 10;

    private static final Pattern DVBV5_KEY = Pattern.compile("(?i)(FREQUENCY|DELIVERY_SYSTEM)\\s*=.*");

    /** A line that was passed over, counted from 1, and why, as the end of a sentence. */
    record BadLine(int number, String reason) {}

    private final List<ListEntry> entries = new ArrayList<>();
    private final List<Tuning> multiplexes = new ArrayList<>();
    private final Map<Tuning, Tuning> multiplexBySpelling = new HashMap<>();
    private final List<BadLine> badLines = new ArrayList<>();
    private int badLineCount;

    private ChannelList() {}

    /**
     * Tells the format and the encoding from the content.
     *
     * @param satellites the positions, such as {@code 19.2E}, on the ports of a DiSEqC switch; empty if there is none
     */
    static ChannelList read(byte[] content, List<String> satellites) {
        String text = TunerText.decode(content);
        ChannelList list = new ChannelList();
        boolean dvbv5 =
                text.lines().anyMatch(line -> DVBV5_KEY.matcher(trim(line)).matches());
        ListFormat format = dvbv5 ? new Dvbv5Format(list) : new ColonFormats(list, satellites);
        int number = 0;
        for (String untrimmed : (Iterable<String>) text.lines()::iterator) {
            number++;
            String line = trim(untrimmed);
            if (line.length() > MAX_LINE_CHARS) {
                list.reject(number, "it is longer than " + MAX_LINE_CHARS + " characters");
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                try {
                    format.onLine(number, line);
                } catch (IllegalArgumentException bad) {
                    list.reject(number, String.valueOf(bad.getMessage()));
                }
            }
        }
        format.onEnd();
        list.badLines.sort(Comparator.comparingInt(BadLine::number));
        return list;
    }

    /** Joined files have byte order marks in the middle, web pages give hard spaces, and DOS ends with Ctrl-Z. */
    private static String trim(String line) {
        return line.replace('\uFEFF', ' ').replace('\u00A0', ' ').trim();
    }

    /** In the list's order. Entries of one multiplex have equal tunings, even if the list spells them differently. */
    List<ListEntry> entries() {
        return List.copyOf(entries);
    }

    List<Tuning> multiplexes() {
        return List.copyOf(multiplexes);
    }

    /** The first {@value #MAX_NOTED_LINES}. */
    List<BadLine> badLines() {
        return List.copyOf(badLines);
    }

    /** The bad lines in words, or an empty string if there are none. */
    String complaint() {
        String noted = badLines.stream()
                .map(bad -> "line " + bad.number + ": " + bad.reason)
                .collect(Collectors.joining("; "));
        return badLineCount > badLines.size() ? noted + "; and " + (badLineCount - badLines.size()) + " more" : noted;
    }

    void add(ListEntry entry) {
        if (entries.size() == MAX_ENTRIES) {
            throw new IllegalArgumentException("the list has more than " + MAX_ENTRIES + " entries");
        }
        entries.add(entry.withTuning(multiplexBySpelling.computeIfAbsent(entry.tuning(), this::multiplexOf)));
    }

    void reject(int lineNumber, String reason) {
        if (badLineCount++ < MAX_NOTED_LINES) {
            badLines.add(new BadLine(lineNumber, reason));
        }
    }

    /** The delivery system must agree too: a list that is partly out of date has DVB-T and DVB-T2 on one frequency. */
    private Tuning multiplexOf(Tuning tuning) {
        for (Tuning known : multiplexes) {
            if (known.system().equals(tuning.system()) && known.isSameMultiplex(tuning)) {
                return known;
            }
        }
        if (multiplexes.size() == MAX_MULTIPLEXES) {
            throw new IllegalArgumentException("the list has more than " + MAX_MULTIPLEXES + " multiplexes");
        }
        multiplexes.add(tuning);
        return tuning;
    }
}
