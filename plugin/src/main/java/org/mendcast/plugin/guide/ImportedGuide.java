package org.mendcast.plugin.guide;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mendcast.plugin.guide.internal.ChannelMatcher;

/** What an XMLTV file has for the lineup. It is packed as it comes, because files mix their channels in any order. */
public final class ImportedGuide {
    /** Enough for two weeks of some 300 channels with full descriptions. */
    private static final int MAX_PACKED_BYTES = 24 << 20;

    private static final int MAX_LOOSE_CHARS = 2 << 20;
    private static final int MAX_CHARS_PER_CHANNEL = 6 << 20;
    private static final int MAX_CHANNEL_MARKUP_CHARS = 2000;
    /** For a programme with no stop time and no length, that nothing follows. */
    private static final long ASSUMED_SECONDS = 3600;
    /** A programme with no stop time is not taken to last until one that is further off than this. */
    private static final long LONGEST_SECONDS = 12 * 3600;

    private static final Map<String, Integer> SECONDS_PER_UNIT = Map.of("seconds", 1, "minutes", 60, "hours", 3600);

    private static final class Channel {
        final ByteArrayOutputStream packed = new ByteArrayOutputStream();
        final List<Programme> loose = new ArrayList<>();
        String iconUrl = "";
        String markup = "";
        int programmes;
        int chars;
    }

    private final ChannelMatcher matcher;
    private final Map<String, Channel> byId = new HashMap<>();
    private int looseChars;
    private int skipped;
    private String firstSkipped = "";
    private int otherFlaws;
    private String firstOtherFlaw = "";

    ImportedGuide(ChannelMatcher matcher) {
        this.matcher = matcher;
    }

    /** Empty if the file has no programmes for the channel with this number. */
    public Optional<Listing> listingOf(String number) {
        return Optional.of(matcher.matchOf(number).id())
                .map(byId::get)
                .map(channel -> new Listing(scheduleOf(channel), channel.iconUrl, channel.markup))
                .filter(listing -> !listing.schedule().programmes().isEmpty());
    }

    /** Programmes of the lineup's channels that could not be used. */
    public int skippedProgrammes() {
        return skipped;
    }

    /** A clause such as "the one at line 12 has no title"; empty if none was skipped. */
    public String firstSkipped() {
        return firstSkipped;
    }

    /** Flaws that cost no programme of their own: those that were mended, and other entries that could not be read. */
    public int otherFlaws() {
        return otherFlaws;
    }

    /** A clause such as "the entry at line 12 has a bare &amp;"; empty if there was none. */
    public String firstOtherFlaw() {
        return firstOtherFlaw;
    }

    ChannelMatcher matcher() {
        return matcher;
    }

    void noteFlaw(int line, String fault) {
        if (otherFlaws++ == 0) {
            firstOtherFlaw = "the entry at line " + line + " " + fault;
        }
    }

    void setIcon(String id, String url) {
        channel(id).iconUrl = url;
    }

    void setChannelMarkup(String id, String markup, int line) {
        if (markup.length() > MAX_CHANNEL_MARKUP_CHARS) {
            noteFlaw(line, "has more elements outside the DTD than are passed on for a channel");
        } else if (!markup.isEmpty()) {
            channel(id).markup = markup;
        }
    }

    void skip(int line, String fault) {
        if (skipped++ == 0) {
            firstSkipped = "the one at line " + line + " " + fault;
        }
    }

    void add(String id, Programme programme, int line) throws GuideException {
        Channel channel = channel(id);
        if (channel.programmes >= Schedule.MAX_PROGRAMMES || channel.chars > MAX_CHARS_PER_CHANNEL) {
            skip(line, "is more than one channel may have");
            return;
        }
        channel.programmes++;
        channel.chars += programme.markup().length();
        channel.loose.add(programme);
        looseChars += programme.markup().length();
        if (looseChars > MAX_LOOSE_CHARS) {
            packAll();
        }
    }

    private Channel channel(String id) {
        return byId.computeIfAbsent(id, unused -> new Channel());
    }

    private void packAll() throws GuideException {
        int packedBytes = 0;
        for (Channel channel : byId.values()) {
            if (!channel.loose.isEmpty()) {
                channel.packed.writeBytes(Packing.pack(channel.loose));
                channel.loose.clear();
            }
            packedBytes += channel.packed.size();
        }
        looseChars = 0;
        if (packedBytes > MAX_PACKED_BYTES) {
            throw new GuideException("it has more for your channels than fits in memory. Use one with fewer days");
        }
    }

    private static Schedule scheduleOf(Channel channel) {
        List<Programme> all = new ArrayList<>();
        try {
            all.addAll(channel.packed.size() == 0 ? List.of() : Packing.unpack(channel.packed.toByteArray()));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        all.addAll(channel.loose);
        all.sort(Comparator.comparingLong(Programme::start));
        List<Programme> timed = new ArrayList<>();
        for (int i = 0; i < all.size(); i++) {
            Programme programme = all.get(i);
            long next = i + 1 < all.size() ? all.get(i + 1).start() : Long.MAX_VALUE;
            if (next > programme.start()) {
                timed.add(programme.between(programme.start(), stopOf(programme, next)));
            }
        }
        return new Schedule(timed);
    }

    /**
     * A programme with no stop is held with its start there. It lasts until the next, since a stated length leaves out
     * the advertisements; but for its length, if the next is so far off that the station closes in between.
     */
    private static long stopOf(Programme programme, long nextStart) {
        if (programme.stop() > programme.start()) {
            return programme.stop();
        }
        Optional<Long> seconds = XmlParser.parse(programme.markup()).stream()
                .filter(part -> part.name().equals("length") && part.text().matches("0*[1-9]\\d{0,4}"))
                .map(part -> Long.parseLong(part.text()) * SECONDS_PER_UNIT.getOrDefault(part.attribute("units"), 60))
                .findFirst();
        long longest = seconds.map(length -> 2 * length + ASSUMED_SECONDS).orElse(LONGEST_SECONDS);
        return nextStart <= programme.start() + longest
                ? nextStart
                : programme.start() + seconds.orElse(ASSUMED_SECONDS);
    }
}
