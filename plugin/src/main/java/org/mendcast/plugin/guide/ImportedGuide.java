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

/** What an XMLTV file has for the lineup. It is packed as it comes, because files mix their channels in any order. */
public final class ImportedGuide {
    /** Enough for two weeks of some 300 channels with full descriptions. */
    private static final int MAX_PACKED_BYTES = 24 << 20;

    private static final int MAX_LOOSE_CHARS = 2 << 20;
    private static final int MAX_CHARS_PER_CHANNEL = 6 << 20;

    private static final class Channel {
        final ByteArrayOutputStream packed = new ByteArrayOutputStream();
        final List<Programme> loose = new ArrayList<>();
        String iconUrl = "";
        int programmes;
        int chars;
    }

    private final ChannelMatcher matcher;
    private final Map<String, Channel> byId = new HashMap<>();
    private int looseChars;
    private int skipped;
    private String firstSkipped = "";

    ImportedGuide(ChannelMatcher matcher) {
        this.matcher = matcher;
    }

    /** Empty if the file has no programmes for the channel with this number. */
    public Optional<Listing> listingOf(String number) {
        return matcher.idOf(number)
                .map(byId::get)
                .map(channel -> new Listing(scheduleOf(channel), channel.iconUrl))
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

    void setIcon(String id, String url) {
        channel(id).iconUrl = url;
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

    /** A programme without a stop, which is held with its start there, lasts until the next. */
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
            long next = i + 1 < all.size() ? all.get(i + 1).start() : programme.stop();
            long stop = programme.stop() > programme.start() ? programme.stop() : next;
            if (next > programme.start()) {
                timed.add(programme.between(programme.start(), stop));
            }
        }
        return new Schedule(timed);
    }
}
