package org.mendcast.bridge.lineup;

import java.util.List;
import java.util.Objects;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.plugin.face.ListedChannel;

/**
 * One channel of the household.
 *
 * @param id never changes and is never given to another channel
 * @param number unique among the entries; it changes only when the household changes it
 * @param ownName the household's name for it, or empty for the tuner's
 * @param sources the preferred one first, and never none
 * @param present false for a channel that no tuner lists now, which is remembered in case it returns
 * @param joinedTo the id of the channel that took over this absent one's sources, and plays under its number; or 0
 */
public record LineupEntry(
        int id,
        String number,
        String ownName,
        boolean hidden,
        boolean favourite,
        List<Source> sources,
        boolean present,
        int joinedTo) {
    public LineupEntry {
        Objects.requireNonNull(ownName);
        sources = List.copyOf(sources);
        if (sources.isEmpty() || !ChannelNumbers.isValid(number)) {
            throw new IllegalArgumentException("Entry " + id + " needs a number and a source");
        }
    }

    /** One that was not joined to another. */
    public LineupEntry(
            int id,
            String number,
            String ownName,
            boolean hidden,
            boolean favourite,
            List<Source> sources,
            boolean present) {
        this(id, number, ownName, hidden, favourite, sources, present, 0);
    }

    /** The channel as its first tuner lists it. */
    public TunerChannel listing() {
        return sources.get(0).channel();
    }

    public String name() {
        return ownName.isEmpty() ? listing().name() : ownName;
    }

    /** The sources that will stream it. None, if it is copy-protected. */
    public List<Source> playableSources() {
        return sources.stream().filter(it -> !it.channel().copyProtected()).toList();
    }

    /** Whether media servers are told of it. */
    public boolean listed() {
        return present && !hidden && !playableSources().isEmpty();
    }

    public ListedChannel asListed() {
        TunerChannel listing = listing();
        return new ListedChannel(
                number,
                name(),
                listing.radio(),
                listing.highDefinition(),
                favourite,
                listing.videoCodec(),
                listing.audioCodec());
    }

    /** With no sources the entry is absent, and keeps its last ones to be known by. */
    LineupEntry withSources(List<Source> next) {
        return new LineupEntry(
                id,
                number,
                ownName,
                hidden,
                favourite,
                next.isEmpty() ? sources : next,
                !next.isEmpty(),
                next.isEmpty() ? joinedTo : 0);
    }

    LineupEntry withNumber(String next) {
        return new LineupEntry(id, next, ownName, hidden, favourite, sources, present, joinedTo);
    }

    LineupEntry asJoinedTo(int other) {
        return new LineupEntry(id, number, ownName, hidden, favourite, sources, false, other);
    }
}
